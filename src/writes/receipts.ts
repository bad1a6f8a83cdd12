import type { Steps } from '../base/steps.ts';
import type { Chunk } from '../tree/leaves/chunk.ts';
import type { Leaf } from '../tree/leaves/leaf.ts';
import type { Outcome } from './command.ts';

/** A write that had an idempotency key, and what it did. */
export interface Receipt {
  readonly key: string;
  readonly fingerprint: string;
  readonly outcome: Outcome;
}

export interface Remembered {
  /** Of a bare key, only its start. */
  readonly fingerprint: string;
  readonly version: number;
  /** Null for a bare key. Its result is null if there was no room for the rows or positions. */
  readonly outcome: (() => Steps<Outcome | null>) | null;
}

/**
 * The latest receipts of one dataset name: `REMEMBERED_KEYS` of them, or fewer if they weigh more than
 * `REMEMBERED_ANSWER_BYTES`, but always the last. Before them come *bare keys*, which have no answer, up to `keepKeys`
 * keys in all. Which keys those are depends on nothing but the log.
 */
export interface Receipts {
  readonly length: number;
  readonly bareKeys: number;
  /** When this process learnt of the oldest key, by the clock that the store was given. */
  readonly oldestAddedAt: number;
  keep(keepKeys: number | undefined): void;
  find(key: string): Remembered | undefined;
  /** `find` and `copy` have the receipt as soon as this returns. The steps must end before the next is added. */
  add(receipt: Receipt): Steps;
  /** These receipts as they are now. Only one of the two may be added to afterwards. */
  copy(): Receipts;
}

/** Holds the receipts of all names. */
export interface ReceiptStore {
  readonly memoryBytes: number;
  create(): Receipts;
}

/** Some of an answer's positions or rows. */
export type AnswerPart = Float64Array | Leaf;

/** Counts the values, not how they are held, so that every replica and every release forgets the same keys. */
export function weigh(part: Float64Array | Chunk): number {
  if (part instanceof Float64Array) return part.byteLength;
  const { vectors, length } = part;
  let bytes = 0;
  for (const vector of vectors) {
    bytes += length * vector.width * 4;
    if (vector.heap !== null) for (let row = 0; row < length; row++) bytes += vector.valueBytes(row);
  }
  return bytes;
}
