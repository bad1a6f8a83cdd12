import { BRIEF, BULK } from '../../base/memory.ts';
import type { Meter } from '../../base/meter.ts';
import { type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import type { Vector } from '../../columns/vector.ts';
import type { SortedRows } from '../../dataset/row-finder.ts';
import { Chunk } from '../../tree/leaves/chunk.ts';
import type { Leaf } from '../../tree/leaves/leaf.ts';
import { type Rows, Window } from '../../tree/leaves/window.ts';
import { Finger } from '../../tree/search/finger.ts';
import { rowNumbers, sortRows } from '../../tree/sorting/sort.ts';
import type { Shape, Tree } from '../../tree/tree.ts';
import { addLeaves, treeOverLeaves } from '../../tree/writing/build.ts';
import { Incoming } from '../../tree/writing/incoming.ts';
import { asKeys } from '../applying/positions.ts';

// Unpacked and with their sort, all rows take several times what an order does. Where there is no room for that, they are
// cut into parts by their keys, and one part at a time is gathered, sorted and packed. No answer depends on the cuts.

const SORT_BYTES_PER_ROW = 32;
/** Each part is a pass over the rows, so lack of room makes no more than this, and none of only a few leaves. */
const MOST_CRAMPED_PARTS = 16;
const LEAST_PART_LEAVES = 8;
/** A part's texts must fit one heap, and its number a byte. */
const MOST_PART_BYTES = 1024 * 1024 * 1024;
const MOST_PARTS = 256;
const SAMPLES_PER_PART = 64;
/** Its multiples spread evenly, and keep step with no period in the rows. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Builds the trees of named orders from the dataset's rows, in the shapes of the empty trees that they come with. */
export function* buildOrders(main: SortedRows, orders: readonly SortedRows[], meter: Meter | null): Steps<Tree[]> {
  const { tree } = main;
  const bytes = tree.root.rawBytes + tree.count * SORT_BYTES_PER_ROW;
  const wanted = bytes / Math.max(1, tree.shape.store.openRoom());
  const cramped = Math.min(wanted, MOST_CRAMPED_PARTS, tree.root.leafCount / LEAST_PART_LEAVES);
  const parts = Math.min(MOST_PARTS, Math.ceil(Math.max(cramped, bytes / MOST_PART_BYTES)));
  const trees: Tree[] = [];
  /** A lone part serves every order. */
  let whole: Chunk | null = null;
  for (const {
    definition,
    tree: { shape },
  } of orders) {
    const slots = definition.stored.map(({ index }) => main.definition.columns[index].slot);
    const partOf = BULK.bytes(parts === 1 ? 0 : tree.count);
    const sizes =
      parts === 1 ? [tree.count] : yield* divide(tree, slots, shape, yield* cutsOf(tree, slots, shape, parts), partOf);
    const leaves: Leaf[] = [];
    for (const [part, size] of sizes.entries()) {
      if (size === 0) continue;
      if (whole === null) meter?.expect((bytes * size) / tree.count);
      const rows: Chunk = whole ?? (yield* gather(tree, partOf, part, size));
      const { arrivals } = rows;
      const vectors = slots.map((slot) => rows.vectors[slot]);
      const order = yield* sorted(vectors, arrivals, shape);
      yield* addLeaves(leaves, shape, new Incoming(vectors, order, (row) => arrivals[row]));
      if (parts === 1) whole = rows;
      else meter?.endRound(Number.POSITIVE_INFINITY);
    }
    trees.push(yield* treeOverLeaves(shape, leaves));
  }
  return trees;
}

function* sorted(vectors: readonly Vector[], arrivals: ArrayLike<number>, { signs }: Shape): Steps<Uint32Array> {
  const order = yield* rowNumbers(arrivals.length);
  yield* sortRows(order, [...vectors.slice(0, signs.length), yield* asKeys(arrivals)], [...signs, 1]);
  return order;
}

/** The last key of each part but the last, going by a sample. */
function* cutsOf(tree: Tree, slots: readonly number[], shape: Shape, parts: number): Steps<Chunk> {
  const sample = Chunk.empty(shape.keyStorages, parts * SAMPLES_PER_PART, 0, BULK);
  const finger = new Finger(tree);
  for (; sample.length < sample.capacity; sample.length++) {
    finger.moveTo(Math.floor(((sample.length * GOLDEN_RATIO) % 1) * tree.count));
    const key = sample.vectors.map((_, slot) => finger.value(slots[slot]));
    sample.setRow(sample.length, key, 0, finger.arrival);
    if (sample.length % SAMPLES_PER_PART === 0) yield;
  }
  const order = yield* sorted(sample.vectors, sample.arrivals, shape);
  const cuts = Chunk.empty(shape.keyStorages, parts - 1, 0, BRIEF);
  for (; cuts.length < cuts.capacity; cuts.length++) {
    const row = order[(cuts.length + 1) * SAMPLES_PER_PART];
    cuts.setRow(cuts.length, sample.vectors, row, sample.arrivalAt(row));
  }
  return cuts;
}

/** Notes each row's part by its position, and returns the parts' sizes. */
function* divide(
  tree: Tree,
  slots: readonly number[],
  { signs }: Shape,
  cuts: Chunk,
  partOf: Uint8Array,
): Steps<number[]> {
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

/** The `size` rows of one part, with the tree's own slots. */
function* gather(tree: Tree, partOf: Uint8Array, part: number, size: number): Steps<Chunk> {
  const { shape, root, count } = tree;
  const all = shape.layout.newChunk(size, 0, BULK);
  // A heap that grew as it went would be copied again and again, each time without a pause.
  const textBytes = Math.ceil(((root.rawBytes / count - shape.rowBytes) * size) / shape.layout.textColumns);
  for (const { storage, heap } of all.vectors)
    if (storage.kind === 'text') heap?.reserve(Math.min(textBytes, MOST_PART_BYTES));
  let [position, work] = [0, 0];
  for (const leaf of tree.leaves()) {
    const before = all.length;
    if (size === count) all.insertRows(before, leaf, 0, leaf.length);
    else appendPart(all, leaf, partOf.subarray(position, position + leaf.length), part);
    position += leaf.length;
    work += leaf.length * WORK.word + ((all.length - before) * leaf.rawBytes * WORK.word) / leaf.length;
    if (work < WORK_PER_STEP) continue;
    work = 0;
    yield;
  }
  return all;
}

function appendPart(all: Chunk, leaf: Leaf, partOf: Uint8Array, part: number): void {
  for (let start = partOf.indexOf(part), end = 0; start >= 0; start = partOf.indexOf(part, end)) {
    for (end = start + 1; end < partOf.length && partOf[end] === part; ) end++;
    all.insertRows(all.length, leaf, start, end);
  }
}
