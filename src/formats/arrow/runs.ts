import type { Vector } from '../../base/vector.ts';
import type { RowSource, TableColumn } from '../../dataset/table.ts';

/** Above this a native copy beats a loop. */
const LONG_RUN = 16;

/**
 * Where a block of an answer's rows is stored, found once for all the columns of a source.
 * Finding first and copying afterwards lets the cache misses of scattered rows overlap.
 */
export class Runs {
  readonly #source: RowSource;
  /** By run: its leaf's vectors or null, its first row there, and where in the block it ends. */
  readonly #leaves: (readonly Vector[] | null)[] = [];
  readonly #rows: Int32Array;
  readonly #ends: Int32Array;

  constructor(source: RowSource, capacity: number) {
    this.#source = source;
    this.#rows = new Int32Array(capacity);
    this.#ends = new Int32Array(capacity);
  }

  find(first: number, count: number): void {
    const source = this.#source;
    let run = 0;
    for (let done = 0; done < count; run++) {
      done = Math.min(count, done + source.seek(first + done));
      this.#leaves[run] = source.chunk === null ? null : source.chunk.vectors;
      this.#rows[run] = source.row;
      this.#ends[run] = done;
    }
  }

  /** Copies the words and flags of the block's first `count` rows. False when no row has a flag. */
  gather({ type, slot, fallback }: TableColumn, count: number, words: Int32Array, flags: Uint8Array): boolean {
    const { width } = type.storage;
    let hasFlags = false;
    for (let run = 0, at = 0; at < count; run++) {
      const leaf = this.#leaves[run];
      const vector = leaf === null ? fallback : leaf[slot];
      const step = leaf === null ? 0 : this.#source.step;
      const first = leaf === null ? 0 : this.#rows[run];
      const end = Math.min(count, this.#ends[run]);
      const source = vector.words;
      if (vector.flags !== null) {
        if (!hasFlags) flags.fill(0, 0, count);
        hasFlags = true;
        for (let to = at, row = first; to < end; to++, row += step) flags[to] = vector.flags[row];
      }
      if (step === 1 && end - at > LONG_RUN) {
        words.set(source.subarray(first * width, (first + end - at) * width), at * width);
      } else {
        for (let to = at, row = first; to < end; to++, row += step) {
          for (let word = 0; word < width; word++) words[to * width + word] = source[row * width + word];
        }
      }
      at = end;
    }
    return hasFlags;
  }

  /** Calls `visit` with each value among the block's first `count` rows that is not null. */
  each({ slot, fallback }: TableColumn, count: number, visit: (vector: Vector, row: number, at: number) => void): void {
    for (let run = 0, at = 0; at < count; run++) {
      const leaf = this.#leaves[run];
      const vector = leaf === null ? fallback : leaf[slot];
      const step = leaf === null ? 0 : this.#source.step;
      const end = Math.min(count, this.#ends[run]);
      for (let row = leaf === null ? 0 : this.#rows[run]; at < end; at++, row += step) {
        if (!vector.isNull(row)) visit(vector, row, at);
      }
    }
  }
}
