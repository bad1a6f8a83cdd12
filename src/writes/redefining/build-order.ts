import { BRIEF, BULK } from '../../base/memory.ts';
import type { Meter } from '../../base/meter.ts';
import { type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import type { Definition } from '../../dataset/definition.ts';
import type { SortedRows } from '../../dataset/row-finder.ts';
import { Chunk } from '../../tree/leaves/chunk.ts';
import type { Leaf } from '../../tree/leaves/leaf.ts';
import { pickColumn } from '../../tree/leaves/pick.ts';
import { type Rows, Window } from '../../tree/leaves/window.ts';
import { Finger } from '../../tree/search/finger.ts';
import { rowNumbers, sortRows } from '../../tree/sorting/sort.ts';
import type { Shape, Tree } from '../../tree/tree.ts';
import { addLeaves, treeOverLeaves } from '../../tree/writing/build.ts';
import { Incoming } from '../../tree/writing/incoming.ts';
import { asKeys } from '../applying/positions.ts';

// Unpacked and with their sort, all rows would take several times what the order does. So they are cut into parts by
// their keys, and one part at a time is gathered, sorted and packed. No answer depends on where the cuts are.

const SORT_BYTES_PER_ROW = 32;
/** Each part is a pass over the rows, so there are no more than this unless they would be very large. */
const USUAL_PARTS = 16;
const MOST_PARTS = 256;
const LEAST_PART_LEAVES = 256;
const MOST_PART_BYTES = 256 * 1024 * 1024;
const SAMPLES_PER_PART = 64;
/** Its multiples spread evenly, and keep step with no period in the rows. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The tree that the rows come from, and its slot for each of the order's. */
interface Source {
  readonly tree: Tree;
  readonly slots: readonly number[];
}

/** Builds the tree of a named order from the dataset's rows. */
export function* buildOrder(main: SortedRows, order: Definition, shape: Shape, meter: Meter | null): Steps<Tree> {
  const { tree } = main;
  const source = { tree, slots: order.stored.map(({ index }) => main.definition.columns[index].slot) };
  const bytes = tree.root.rawBytes + tree.count * SORT_BYTES_PER_ROW;
  const usual = Math.min(USUAL_PARTS, tree.root.leafCount / LEAST_PART_LEAVES);
  const parts = Math.min(MOST_PARTS, Math.ceil(Math.max(usual, bytes / MOST_PART_BYTES)));
  const partOf = BULK.bytes(tree.count);
  const sizes = parts === 1 ? [tree.count] : yield* divide(source, shape, yield* cutsOf(source, shape, parts), partOf);
  const leaves: Leaf[] = [];
  for (const [part, size] of sizes.entries()) {
    if (size === 0) continue;
    meter?.expect((bytes * size) / tree.count);
    const rows = yield* gather(source, shape, partOf, part, size);
    const { arrivals } = rows;
    yield* addLeaves(leaves, shape, new Incoming(rows.vectors, yield* sorted(rows, shape), (row) => arrivals[row]));
    meter?.endRound(Number.POSITIVE_INFINITY);
  }
  return yield* treeOverLeaves(shape, leaves);
}

function* sorted({ vectors, arrivals, length }: Chunk, { signs }: Shape): Steps<Uint32Array> {
  const order = yield* rowNumbers(length);
  yield* sortRows(order, [...vectors.slice(0, signs.length), yield* asKeys(arrivals)], [...signs, 1]);
  return order;
}

/** The last key of each part but the last, going by a sample. */
function* cutsOf({ tree, slots }: Source, shape: Shape, parts: number): Steps<Chunk> {
  const sample = Chunk.empty(shape.keyStorages, parts * SAMPLES_PER_PART, 0, BULK);
  const finger = new Finger(tree);
  for (; sample.length < sample.capacity; sample.length++) {
    finger.moveTo(Math.floor(((sample.length * GOLDEN_RATIO) % 1) * tree.count));
    const key = sample.vectors.map((_, slot) => finger.value(slots[slot]));
    sample.setRow(sample.length, key, 0, finger.arrival);
    if (sample.length % SAMPLES_PER_PART === 0) yield;
  }
  const order = yield* sorted(sample, shape);
  const cuts = Chunk.empty(shape.keyStorages, parts - 1, 0, BRIEF);
  for (; cuts.length < cuts.capacity; cuts.length++) {
    const row = order[(cuts.length + 1) * SAMPLES_PER_PART];
    cuts.setRow(cuts.length, sample.vectors, row, sample.arrivalAt(row));
  }
  return cuts;
}

/** Notes each row's part by its position, and returns the parts' sizes. */
function* divide({ tree, slots }: Source, { signs }: Shape, cuts: Chunk, partOf: Uint8Array): Steps<number[]> {
  const sizes = Array<number>(cuts.length + 1).fill(0);
  const window = new Window();
  let position = 0;
  for (const leaf of tree.leaves()) {
    window.show(leaf, 0, leaf.length, 1);
    const vectors = signs.map((_, slot) => (window.rows as Rows).column(slots[slot]));
    for (const probe = { vectors, row: 0, length: signs.length, tiebreak: 0 }; probe.row < leaf.length; probe.row++) {
      probe.tiebreak = leaf.arrivalAt(probe.row);
      partOf[position] = cuts.partition(probe, signs);
      sizes[partOf[position++]]++;
    }
    yield;
  }
  return sizes;
}

function* gather({ tree, slots }: Source, shape: Shape, partOf: Uint8Array, part: number, size: number): Steps<Chunk> {
  const all = shape.layout.newChunk(size, 0, BULK);
  const rows = new Uint32Array(tree.shape.leafCapacity);
  let [position, work] = [0, 0];
  for (const leaf of tree.leaves()) {
    let count = 0;
    for (let row = 0; row < leaf.length; row++) if (partOf[position++] === part) rows[count++] = row;
    if (count > 0) {
      for (const [slot, vector] of all.vectors.entries())
        vector.copyRange(all.length, pickColumn(leaf, slots[slot], rows, count), 0, count);
      for (let at = 0; at < count; at++) all.setArrival(all.length++, leaf.arrivalAt(rows[at]));
    }
    work += leaf.length * WORK.word + count * (slots.length * WORK.value + leaf.textBytes / leaf.length);
    if (work < WORK_PER_STEP) continue;
    work = 0;
    yield;
  }
  return all;
}
