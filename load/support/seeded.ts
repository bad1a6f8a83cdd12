/** A one-to-one mix of 32-bit numbers: counting through it gives values that look random and never repeat. */
export function scramble(index: number): number {
  let bits = (index + 0x9e3779b9) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** The whole number below `bound` that belongs to `index`, unrelated to `scramble(index)`. */
export function pick(index: number, bound: number): number {
  return Math.floor((scramble(scramble(index) ^ 0x5bd1e995) / 2 ** 32) * bound);
}

export function listOf<Item>(count: number, itemAt: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => itemAt(index));
}

/** The texts of `from` up to `to`, joined. Built in pieces, as the whole may be longer than a string can be. */
export function joinedBytes(from: number, to: number, textAt: (index: number) => string): Buffer {
  const pieces: Buffer[] = [];
  let text = '';
  for (let index = from; index < to; index++) {
    text += textAt(index);
    if (text.length < 65_536) continue;
    pieces.push(Buffer.from(text));
    text = '';
  }
  return Buffer.concat([...pieces, Buffer.from(text)]);
}
