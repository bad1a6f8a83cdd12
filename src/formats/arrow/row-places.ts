import { BRIEF } from '../../base/memory.ts';
import type { Vector } from '../../columns/vector.ts';
import type { RowSource, TableColumn } from '../../dataset/table.ts';
import type { Rows } from '../../tree/leaves/window.ts';

/** Above this a native copy beats a loop. */
const LONG_RUN = 16;

/**
 * Where a batch of an answer's rows is stored, found once for all the columns of a source.
 * Finding first and copying afterwards lets the cache misses of scattered rows overlap.
 */
export interface RowPlaces {
  readonly source: RowSource;
  /** By run: its rows or null, its first row there, and where in the batch it ends. */
  readonly leaves: (Rows | null)[];
  readonly rows: Int32Array;
  readonly ends: Int32Array;
}

export function placesOf(source: RowSource, first: number, count: number): RowPlaces {
  const leaves: (Rows | null)[] = [];
  const [rows, ends] = [BRIEF.words(count), BRIEF.words(count)];
  for (let run = 0, done = 0; done < count; run++) {
    done = Math.min(count, done + source.seek(first + done, count - done));
    leaves[run] = source.rows;
    rows[run] = source.rows === null ? 0 : source.row;
    ends[run] = done;
  }
  return { source, leaves, rows, ends };
}

/** Copies the words and flags of the batch's first `count` rows. False when no row has a flag. */
export function gather(
  places: RowPlaces,
  column: TableColumn,
  count: number,
  words: Int32Array,
  flags: Uint8Array,
): boolean {
  const { leaves, rows, ends } = places;
  const { slot, fallback } = column;
  const { width } = column.type.storage;
  flags.fill(0, 0, count);
  if (width === 2 && isScattered(ends, count)) {
    return gatherScattered(places, slot, fallback, count, words, flags);
  }
  let hasFlags = false;
  for (let run = 0, at = 0; at < count; run++) {
    const leaf = leaves[run];
    const vector = leaf === null ? fallback : leaf.column(slot);
    const step = leaf === null ? 0 : places.source.step;
    const first = rows[run];
    const end = Math.min(count, ends[run]);
    const source = vector.words;
    if (vector.flags !== null) {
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

/** Whether each of the first `count` runs is one row. */
function isScattered(ends: Int32Array, count: number): boolean {
  for (let run = 0; run < count; run++) if (ends[run] !== run + 1) return false;
  return true;
}

/** The shorter the loop, the more of its cache misses the processor has under way at once. */
function gatherScattered(
  { leaves, rows }: RowPlaces,
  slot: number,
  fallback: Vector,
  count: number,
  words: Int32Array,
  flags: Uint8Array,
): boolean {
  let hasFlags = false;
  for (let at = 0; at < count; at++) {
    const leaf = leaves[at];
    const vector = leaf === null ? fallback : leaf.column(slot);
    const row = rows[at];
    words[at * 2] = vector.words[row * 2];
    words[at * 2 + 1] = vector.words[row * 2 + 1];
    if (vector.flags === null) continue;
    flags[at] = vector.flags[row];
    hasFlags = true;
  }
  return hasFlags;
}

/** Returns what gives the bytes of the column's value in each row of the batch in turn, unpacking none beyond it. */
export function valueSizes(
  { source, leaves, rows, ends }: RowPlaces,
  { slot, fallback }: TableColumn,
): (at: number) => number {
  let run = 0;
  return (at) => {
    if (at === ends[run]) run++;
    const leaf = leaves[run];
    if (leaf === null) return fallback.isNull(0) ? 0 : fallback.valueBytes(0);
    return leaf.column(slot).valueBytes(rows[run] + (at - (run === 0 ? 0 : ends[run - 1])) * source.step);
  };
}

/** Calls `visit` with each value among the batch's first `count` rows that is not null. */
export function eachValue(
  { source, leaves, rows, ends }: RowPlaces,
  { slot, fallback }: TableColumn,
  count: number,
  visit: (vector: Vector, row: number, at: number) => void,
): void {
  for (let run = 0, at = 0; at < count; run++) {
    const leaf = leaves[run];
    const vector = leaf === null ? fallback : leaf.column(slot);
    const step = leaf === null ? 0 : source.step;
    const end = Math.min(count, ends[run]);
    for (let row = rows[run]; at < end; at++, row += step) if (!vector.isNull(row)) visit(vector, row, at);
  }
}
