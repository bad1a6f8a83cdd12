import { Chunk } from './chunk.ts';

/** A leaf of one row with too much text to copy without a pause. It never changes, and packing would save nothing. */
export class HugeRow extends Chunk {
  override readonly isOpen = false;
}
