import type { ByteWriter } from '../base/byte-writer.ts';

/**
 * An answer being written. It pauses whenever `out` holds a piece's worth, for the caller to take those bytes,
 * so no answer is ever whole in memory unless it is small. It may also pause with less, after a stretch of work.
 */
export type Printing = Generator<void, void, void>;

export const PIECE_BYTES = 64 * 1024;

export function isFull(out: ByteWriter): boolean {
  return out.length >= PIECE_BYTES;
}
