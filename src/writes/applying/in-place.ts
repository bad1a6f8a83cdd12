import { endsStep, type Steps, WORK } from '../../base/steps.ts';
import type { Vector } from '../../columns/vector.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import type { Runs } from '../../dataset/spans.ts';
import type { Leaf } from '../../tree/leaves/leaf.ts';
import { Finger } from '../../tree/search/finger.ts';
import type { Tree } from '../../tree/tree.ts';
import { type Plan, pick } from './plan.ts';

// A small write is done in place without a pause; a larger one works on copies while readers go on. That decides how
// it is applied, and never what it comes to.

/** Scattered rows each cost the copy of a leaf, so up to here the copying and its garbage would delay readers more. */
const SMALL_WRITE_VALUES = 24_576;
/** Finding or entering an id costs about as much as inserting this many values. */
const VALUES_PER_ID = 8;
/** And taking a long span out of a tree, as this many. */
const VALUES_PER_SPAN = 256;
const SMALL_WRITE_TEXT_BYTES = 1024 * 1024;
/** A write that must open or copy more than this is not small, however few its rows. */
export const MOST_UNPAUSED_BYTES = 2 * 1024 * 1024;
/** With more text than this, adding to an open leaf may well copy its heap or cut it. */
const LIGHT_TEXT_BYTES = 32 * 1024;

/** Whether the id index can lose so many entries without a pause. */
export function areFewIds(dataset: Dataset, count: number): boolean {
  if (dataset.ids === null || count === dataset.count) return true;
  return count * VALUES_PER_ID <= SMALL_WRITE_VALUES && isQuickToScatter(dataset, count);
}

/** As far as the trees of rows go. In named orders, any but all of the rows are scattered. */
export function isSmallDelete(dataset: Dataset, { length, count }: Runs): boolean {
  const scattered = count === dataset.count ? 0 : count * dataset.orders.length;
  const values = Math.min(length * VALUES_PER_SPAN, count * VALUES_PER_ID) + scattered * VALUES_PER_ID;
  const places = scattered > 0 ? count : length;
  return places <= 1 || (values <= SMALL_WRITE_VALUES && isQuickToScatter(dataset, places));
}

export function* isSmallPlan(dataset: Dataset, plan: Plan): Steps<boolean> {
  const { definition, rows, ids, orders } = dataset;
  const { vectors, count } = plan;
  const copies = 1 + orders.length;
  const values = copies * count * (vectors.length + (definition.id.length > 0 ? VALUES_PER_ID : 0));
  if (values > SMALL_WRITE_VALUES || copies * textBytesOf(vectors) > SMALL_WRITE_TEXT_BYTES) return false;
  if (isQuickToScatter(dataset, count)) return true;
  // These very rows may all go to a few leaves, or to those that are open.
  if ((ids !== null || copies > 1) && plan.staying.length + plan.moving.length > 0) return false;
  if (!(yield* goesToLightLeaves(dataset, rows, pick(vectors, definition.key), plan))) return false;
  for (const [at, { key }] of definition.orders.entries())
    if (!(yield* goesToLightLeaves(dataset, orders[at], pick(vectors, key), plan))) return false;
  return ids === null || (yield* goesToLightLeaves(dataset, ids, pick(vectors, definition.id), plan));
}

/** Without the texts that they share with a dataset. */
export function textBytesOf(vectors: readonly Vector[]): number {
  let bytes = 0;
  for (const { heap } of vectors) if (heap !== null && !heap.isShared) bytes += heap.length;
  return bytes;
}

/** Whether changing so many rows, scattered over the dataset, would copy little enough to need no pause. */
function isQuickToScatter(dataset: Dataset, count: number): boolean {
  if (count <= 1) return true;
  return dataset.trees.every(({ root, shape }) => {
    const isLight = root.rawBytes / root.leafCount <= 2 * shape.leafCapacity * shape.rowBytes + LIGHT_TEXT_BYTES;
    const copiedBytes = isLight && !dataset.isPinned ? root.rawBytes - root.openBytes : root.rawBytes;
    return Math.min(1, count / root.leafCount) * copiedBytes <= MOST_UNPAUSED_BYTES;
  });
}

function* goesToLightLeaves(dataset: Dataset, tree: Tree, keys: readonly Vector[], plan: Plan): Steps<boolean> {
  const finger = new Finger(tree);
  const probe = { vectors: keys, row: 0, length: keys.length, tiebreak: 0 };
  const targets = new Set<Leaf>();
  let bytes = 0;
  for (; probe.row < plan.count && bytes <= MOST_UNPAUSED_BYTES; probe.row++) {
    probe.tiebreak = plan.arrivalOf(probe.row);
    const leaf = finger.descend(probe);
    const isLight = leaf.isOpen && !dataset.isPinned && leaf.textBytes <= LIGHT_TEXT_BYTES;
    if (!isLight && !targets.has(leaf)) bytes += leaf.rawBytes;
    targets.add(leaf);
    if (endsStep(probe.row + 1, WORK.search)) yield;
  }
  return bytes <= MOST_UNPAUSED_BYTES;
}
