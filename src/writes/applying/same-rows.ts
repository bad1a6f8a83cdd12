import { BULK } from '../../base/memory.ts';
import { type Steps, WORK } from '../../base/steps.ts';
import { RowFinder, type SortedRows } from '../../dataset/row-finder.ts';
import { type Runs, Spans } from '../../dataset/spans.ts';
import { Finger } from '../../tree/search/finger.ts';
import { PlacedRows, spansAt, visitLeaves } from './positions.ts';

/** Listing a row takes about this many bits, and marking takes one for each row of the dataset. */
const BITS_PER_LISTED_ROW = 512;
/** A search costs about as much as reading so many arrival numbers. */
const ARRIVALS_PER_SEARCH = 64;
const ROWS_PER_BATCH = 65_536;

/** Where some rows of one order stand in another. It takes a few bits for each row of the dataset, at most. */
export function* sameRows(rows: Runs, from: SortedRows, to: SortedRows, nextArrival: number): Steps<Runs> {
  const { count } = to.tree;
  if (rows.count === 0 || rows.count === count) return firstRows(rows.count);
  if (rows.count * BITS_PER_LISTED_ROW < count) {
    const listed = new PlacedRows(rows.count);
    yield* searchEach(rows, from, to, (position) => listed.add(listed.length, position));
    yield* listed.sort();
    return yield* spansAt(listed.positions, null);
  }
  const marks = new Bits(count);
  if (nextArrival > rows.count * ARRIVALS_PER_SEARCH) {
    yield* searchEach(rows, from, to, (position) => marks.add(position));
    return new MarkedRuns(marks, rows.count);
  }
  // No two rows have one arrival number, whatever its sign.
  const arrivals = new Bits(nextArrival);
  yield* visitLeaves(from.tree, rows, (leaf, start, end) => {
    for (let row = start; row < end; row++) arrivals.add(Math.abs(leaf.arrivalAt(row)));
  });
  yield* visitLeaves(to.tree, firstRows(count), (leaf, _start, end, position) => {
    for (let row = 0; row < end; row++) if (arrivals.has(Math.abs(leaf.arrivalAt(row)))) marks.add(position + row);
  });
  return new MarkedRuns(marks, rows.count);
}

function firstRows(count: number): Spans {
  const spans = new Spans(1);
  if (count > 0) spans.add(0, count);
  return spans;
}

function searchEach(rows: Runs, from: SortedRows, to: SortedRows, found: (position: number) => void): Steps {
  const [finger, finder] = [new Finger(from.tree), RowFinder.between(from.definition, to)];
  return visitLeaves(
    from.tree,
    rows,
    (_leaf, start, end, position) => {
      for (let row = 0; row < end - start; row++) found(finder.positionOf(finger.moveTo(position + row)));
    },
    WORK.search,
  );
}

/** A set of the whole numbers below `end`, which may be past 2^32. */
class Bits {
  readonly end: number;
  readonly #bytes: Uint8Array;

  constructor(end: number) {
    this.end = end;
    this.#bytes = BULK.bytes(Math.ceil(end / 8));
  }

  add(number: number): void {
    this.#bytes[Math.floor(number / 8)] |= 1 << (number & 7);
  }

  has(number: number): boolean {
    return (this.#bytes[Math.floor(number / 8)] & (1 << (number & 7))) !== 0;
  }
}

class MarkedRuns implements Runs {
  readonly count: number;
  /** They are taken to be scattered. */
  readonly length: number;
  readonly #marks: Bits;

  constructor(marks: Bits, count: number) {
    this.count = this.length = count;
    this.#marks = marks;
  }

  *batches(step: 1 | -1): Iterable<Spans> {
    const marks = this.#marks;
    const batches = Math.ceil(marks.end / ROWS_PER_BATCH);
    for (let turn = 0; turn < batches; turn++) {
      const start = (step === 1 ? turn : batches - 1 - turn) * ROWS_PER_BATCH;
      const end = Math.min(marks.end, start + ROWS_PER_BATCH);
      const spans = new Spans(1);
      for (let position = start; position < end; position++)
        if (marks.has(position)) spans.extend(position, position + 1);
      yield spans;
    }
  }
}
