import { endsStep, type Steps, WORK } from '../base/steps.ts';
import { Dictionary } from '../columns/dictionary.ts';
import type { TextHeap } from '../columns/text-heap.ts';
import type { Vector } from '../columns/vector.ts';
import type { Dataset } from '../dataset/dataset.ts';
import type { Definition } from '../dataset/definition.ts';
import { pageOf } from '../dataset/page.ts';
import type { Leaf } from '../tree/leaves/leaf.ts';
import type { Tree } from '../tree/tree.ts';
import { isColumn, type Mapping, redefinitionOf } from './column-mapping.ts';
import {
  type Change,
  changesTakenIds,
  type Delete,
  type Insert,
  type PatchSelection,
  type Redefine,
} from './command.ts';
import { measureTexts } from './conversion.ts';
import { doomedRows } from './delete.ts';
import { pick } from './draft.ts';
import { gatheredColumns, mappingsOf } from './redefine.ts';
import {
  answeredTextBytes,
  changesKey,
  columnsByTree,
  isSmallDelete,
  isSmallInsert,
  isSmallPatch,
  keptTexts,
  mayHaveFullDictionary,
  rowsPerRound,
  scatteredBytes,
  storedTextBytes,
  textBytesOf,
  weighTargets,
} from './scale.ts';
import { inStoredOrder, type Stretches, visitLeaves } from './stretches.ts';

// What applying a command will take in memory, worked out before anything is changed.

/** In place of a rough figure, for a command whose cost only the rows can tell. */
const UNKNOWN = Number.POSITIVE_INFINITY;
/** Sorting takes a row number and a digit, twice over. */
const SORT_BYTES_PER_ROW = 16;
/** Finding ids that are taken, and sorting the rows that they replace. */
const PLAN_BYTES_PER_ROW = 32;
/** Listing positions, and sorting them. */
const POSITION_BYTES = 48;
const SPAN_BYTES = 32;
/** Headers of leaves, branches, and the ends of slabs. */
const TREE_OVERHEAD = 1.1;
/** A heap that grows is there twice for a moment, the second time half as large again. */
const HEAP_GROWTH = 2.5;
/** A row's arrival number, the same as a key to sort by, and its place in the order. */
const ARRIVAL_BYTES = 16;
const PACKED_COLUMN_BYTES = 64;
const EMPTY_COLUMN_BYTES = 1024;
const EMPTY_DICTIONARY = new Dictionary();

/**
 * The most that the command will allocate beyond itself, while the version before it is still there.
 * Unless `isExact` it reads no row, and so takes every row to land in another leaf, or answers infinity.
 */
export function* bytesToApply(dataset: Dataset | null, change: Change, isExact: boolean): Steps<number> {
  if (change.kind === 'create') return dataset === null ? change.definition.columns.length * EMPTY_COLUMN_BYTES : 0;
  if (change.kind === 'insert') return yield* bytesToInsert(dataset, change, isExact);
  if (change.kind === 'redefine') return dataset === null ? 0 : yield* bytesToRedefine(dataset, change, isExact);
  if (change.kind === 'patch') return 2 * textBytesOf(change.set.map(({ value }) => value));
  if (change.kind === 'drop' || change.kind === 'deleteId' || change.target !== dataset?.definedAt) return 0;
  // One run is cut out in place.
  if (change.kind === 'deleteSelection' && change.selection.across === undefined) return 0;
  if (!isExact) return UNKNOWN;
  return Math.ceil(
    yield* change.kind === 'patchSelection' ? bytesToPatch(dataset, change) : bytesToDelete(dataset, change),
  );
}

function* bytesToInsert(dataset: Dataset | null, change: Insert, isExact: boolean): Steps<number> {
  const { target } = change;
  const { vectors, count } = change.rows;
  const definition = typeof target === 'number' ? dataset?.definition : target;
  const isStale =
    typeof target === 'number' ? target !== dataset?.definedAt : dataset?.definition.equals(target) === false;
  // Replacing all rows with none is a delete, and those must work when memory is full.
  if (definition === undefined || isStale || count === 0) return 0;
  if (!isExact && change.returning && keptTexts(definition, dataset?.rows, change).length > 0) return UNKNOWN;
  const trees = dataset === null || change.replaceAll ? [] : dataset.trees;
  // A small write replaces its leaves one by one.
  const copies = dataset !== null && !(isExact && (yield* isSmallInsert(dataset, change)));
  const newBytes: number[] = [];
  let treeBytes = 0;
  for (const [index, columns] of columnsByTree(definition).entries()) {
    const tree = trees.at(index);
    const batch = pick(vectors, columns);
    newBytes.push((yield* newRowBytes(batch, count, tree)) * TREE_OVERHEAD);
    treeBytes += newBytes[index];
    if (tree === undefined || !copies) continue;
    // A replaced row leaves a leaf that only a search for its id would find.
    const isKnown = isExact && !(index === 0 && changesTakenIds(change) && trees.length > 1);
    treeBytes += isKnown
      ? yield* weighTargets(tree, batch, change, (leaf) => leaf.memoryBytes)
      : scatteredBytes(tree, count);
  }
  const sortBytes = count * SORT_BYTES_PER_ROW;
  let bytes =
    definition.id.length === 0
      ? Math.max(sortBytes, treeBytes + count * 4)
      : treeBytes + sortBytes + (change.onConflict === 'error' ? 0 : count * PLAN_BYTES_PER_ROW);
  if (change.wantsPositions || change.returning) bytes += count * 8;
  if (change.returning) {
    bytes += newBytes[0] + count * SPAN_BYTES + (yield* answeredTextBytes(definition, dataset, change)) * TREE_OVERHEAD;
  }
  if (change.update !== undefined) bytes += yield* bytesToMerge(definition, dataset, change, isExact);
  return Math.ceil(bytes);
}

/** The merged rows, and the text that they take along when they move. */
function* bytesToMerge(
  definition: Definition,
  dataset: Dataset | null,
  change: Insert,
  isExact: boolean,
): Steps<number> {
  const { vectors, count } = change.rows;
  const wordBytes = vectors.reduce((sum, { width }) => sum + count * (width * 4 + 1), 0);
  const others = definition.columns.filter((column) => !definition.id.includes(column));
  let keptBytes = 0;
  if (dataset !== null && keptTexts(definition, dataset.rows, change).length > 0) {
    const { rawBytes, leafCount } = dataset.rows.root;
    keptBytes = Math.min(rawBytes, isExact ? yield* storedTextBytes(dataset, change) : (count * rawBytes) / leafCount);
  }
  return wordBytes + (textBytesOf(pick(vectors, others)) + keptBytes) * HEAP_GROWTH + keptBytes * TREE_OVERHEAD;
}

function* bytesToDelete(dataset: Dataset, change: Delete): Steps<number> {
  const { stored, listed } = yield* doomedRows(dataset, change);
  const planBytes = (change.kind === 'deleteIds' ? change.ids.count * POSITION_BYTES : 0) + stored.length * SPAN_BYTES;
  const copiedBytes = isSmallDelete(dataset, stored) ? 0 : scatteredBytes(dataset.rows, stored.length) * TREE_OVERHEAD;
  return planBytes + copiedBytes + (change.returning ? (yield* weighRows(dataset.rows, listed)).rawBytes : 0);
}

function* bytesToPatch(dataset: Dataset, change: PatchSelection): Steps<number> {
  const { definition, rows } = dataset;
  const { rows: spans } = yield* pageOf(rows, change.selection, change.paging);
  const { count } = spans;
  if (count === 0) return 0;
  const { rawBytes, leafBytes } = yield* weighRows(rows, inStoredOrder(spans));
  const sharesText = (column: number, { heap }: Vector): boolean =>
    rows.shape.layout.dictionaries[definition.columns[column].slot]?.hasRoomFor(heap as TextHeap) === true;
  // A value that is the same in every row packs to little, but a sum or a text need not.
  let newBytes = 0;
  for (const { column } of change.add) newBytes += count * definition.columns[column].type.storage.width * 4;
  for (const { column, value } of change.set) newBytes += value.valueBytes(0) * (sharesText(column, value) ? 1 : count);
  const wordBytes = count * rows.shape.rowBytes;
  const unpackedBytes = 2 * wordBytes + Math.max(0, rawBytes - wordBytes) * HEAP_GROWTH + count * POSITION_BYTES;
  const isSmall = isSmallPatch(dataset, change, count);
  let bytes =
    spans.length * SPAN_BYTES + (unpackedBytes * (isSmall ? count : rowsPerRound(dataset, change, count))) / count;
  bytes += (newBytes + (isSmall ? 0 : leafBytes) + (change.returning ? rawBytes + newBytes : 0)) * TREE_OVERHEAD;
  if (isSmall || !changesKey(definition, change)) return bytes;
  for (const tree of dataset.trees) bytes += scatteredBytes(tree, count) * TREE_OVERHEAD + count * SORT_BYTES_PER_ROW;
  return bytes + rawBytes;
}

/** It also throws what would refuse the command before any row is read. */
function* bytesToRedefine(
  { definition, rows, count, version }: Dataset,
  change: Redefine,
  isExact: boolean,
): Steps<number> {
  const plan = redefinitionOf(definition, count, change, version + 1);
  const gathered = mappingsOf(plan, gatheredColumns(plan));
  const isNew = (mapping: Mapping): boolean =>
    !isColumn(mapping.source) || mapping.source.type.name !== mapping.column.type.name;
  const rewritten = plan.keepsRows || plan.reorders ? [] : plan.mappings.filter(isNew);
  const texts = [...new Set([...gathered, ...rewritten])].filter((mapping) => holdsOwnTexts(mapping, rows));
  if (!isExact && texts.length > 0) return UNKNOWN;
  const textBytes = yield* measureTexts(rows, texts, change);
  const unpackedBytes = (mappings: readonly Mapping[]): number =>
    mappings.reduce(
      (sum, mapping) => sum + count * (mapping.column.type.storage.width * 4 + 1) + (textBytes.get(mapping) ?? 0),
      0,
    );
  let treeBytes = plan.reorders ? unpackedBytes(gathered) + count * 4 : 0;
  if (!plan.keepsRows && !plan.reorders) {
    // A default packs to next to nothing, unless it is text.
    const varying = rewritten.filter((mapping) => isColumn(mapping.source) || textBytes.has(mapping));
    treeBytes +=
      rows.root.memoryBytes + unpackedBytes(varying) + rewritten.length * rows.root.leafCount * PACKED_COLUMN_BYTES;
  }
  const { indexed } = plan.definition;
  if (!plan.keepsIds && indexed !== null) treeBytes += unpackedBytes(mappingsOf(plan, indexed)) + count * 4;
  if (treeBytes > 0) treeBytes += 3 * rows.shape.layout.memoryBytes;
  const sortBytes = gathered.length === 0 ? 0 : unpackedBytes(gathered) + count * (ARRIVAL_BYTES + SORT_BYTES_PER_ROW);
  return Math.ceil(treeBytes * TREE_OVERHEAD + sortBytes) + change.add.length * EMPTY_COLUMN_BYTES;
}

/** False for a category whose texts are sure to fit one dictionary. */
function holdsOwnTexts({ column, source }: Mapping, rows: Tree): boolean {
  const { kind } = column.type.storage;
  if (kind !== 'dictionary') return kind === 'text';
  return isColumn(source) && (source.type.storage.kind !== 'dictionary' || mayHaveFullDictionary(rows));
}

/** About what the rows take unpacked, and what the leaves that they are in take now. */
function* weighRows(tree: Tree, rows: Stretches): Steps<{ rawBytes: number; leafBytes: number }> {
  let [rawBytes, leafBytes] = [0, 0];
  let last: Leaf | null = null;
  yield* visitLeaves(tree, rows, (leaf, from, to) => {
    rawBytes += (leaf.rawBytes * (to - from)) / leaf.length;
    if (leaf !== last) leafBytes += leaf.memoryBytes;
    last = leaf;
  });
  return { rawBytes, leafBytes };
}

/** As if nothing could be packed. */
function* newRowBytes(batch: readonly Vector[], count: number, tree: Tree | undefined): Steps<number> {
  let bytes = count * 4;
  for (const [slot, vector] of batch.entries()) {
    const { heap } = vector;
    bytes += count * (vector.width * 4 + Number(vector.flags !== null)) + (heap?.length ?? 0);
    if (vector.storage.kind !== 'dictionary') continue;
    if ((tree?.shape.layout.dictionaries[slot] ?? EMPTY_DICTIONARY).hasRoomFor(heap as TextHeap)) continue;
    // Then each leaf has its own copy of each of its texts.
    for (let row = 0; row < count; row++) {
      bytes += vector.valueBytes(row);
      if (endsStep(row + 1, WORK.word)) yield;
    }
  }
  return bytes;
}
