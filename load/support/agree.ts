import { isDeepStrictEqual } from 'node:util';

/** Fails unless the answer is the expected one. For lists it names the first place where they part. */
export function agree(subject: string, answer: unknown, expected: unknown): void {
  if (isDeepStrictEqual(answer, expected)) return;
  if (Array.isArray(answer) && Array.isArray(expected)) {
    agree(`${subject}, in length,`, answer.length, expected.length);
    for (const [index, item] of answer.entries()) agree(`${subject}, at ${index},`, item, expected[index]);
  }
  throw new Error(`${subject} gave ${JSON.stringify(answer)}, but ${JSON.stringify(expected)} is right.`);
}
