import { compareValues, type Storage } from '../../columns/vector.ts';
import { Extremes } from '../../tree/summaries/extremes.ts';
import type { ValueReader } from '../../tree/summaries/value-reader.ts';

const LONGEST_JUMP = 255;

/**
 * The least and the greatest end of a node's intervals, each the last among equals. A leaf's has jumps too: reading
 * all its rows for the one that reaches a point took three times as long as the rest of a lookup.
 */
export class EndSummary extends Extremes {
  /** For each row, a character whose code is how far to go on if it ends too early. None in between ends later. */
  #jumps = '';
  readonly #step: 1 | -1;

  /** `step` leads toward the intervals that start earlier. */
  constructor(storage: Storage, step: 1 | -1) {
    super(storage, -1);
    this.#step = step;
  }

  override get bytes(): number {
    return super.bytes + 32 + this.#jumps.length;
  }

  /** The next row to try after this one. It may be past the leaf. */
  after(row: number): number {
    return row + this.#step * this.#jumps.charCodeAt(row);
  }

  /** It is only ever given a whole leaf. */
  override addRows(reader: ValueReader, from: number, to: number): void {
    super.addRows(reader, from, to);
    const ends = reader.vector;
    const step = this.#step;
    const jumps = Buffer.allocUnsafe(to);
    const endsLater = (other: number, row: number): boolean =>
      !ends.isNull(other) && (ends.isNull(row) || compareValues(ends, other, ends, row, 1) > 0);
    // The rows so far that end later than all between them and the current one.
    const outlasting: number[] = [];
    for (let row = step === -1 ? 0 : to - 1; row >= 0 && row < to; row -= step) {
      while (outlasting.length > 0 && !endsLater(outlasting[outlasting.length - 1], row)) outlasting.pop();
      jumps[row] = Math.min(LONGEST_JUMP, Math.abs((outlasting.at(-1) ?? Infinity) - row));
      outlasting.push(row);
    }
    this.#jumps = jumps.toString('latin1');
  }
}
