import { endsStep, type Steps, WORK } from '../base/steps.ts';
import type { Vector } from '../columns/vector.ts';
import type { Dataset } from '../dataset/dataset.ts';
import type { Column, Definition } from '../dataset/definition.ts';
import { IdLookup, NOT_FOUND } from '../dataset/id-lookup.ts';
import { AFTER_EQUALS, BEFORE_EQUALS } from '../tree/leaves/chunk.ts';
import type { Leaf } from '../tree/leaves/leaf.ts';
import { Finger } from '../tree/search/finger.ts';
import type { Tree } from '../tree/tree.ts';
import { changesTakenIds, type Insert, type PatchSelection } from './command.ts';
import { areEqual, rowsById } from './conflicts.ts';
import { pick } from './draft.ts';
import type { Stretches } from './stretches.ts';

// How large a write is, which decides how it is applied and never what it comes to.

/**
 * A small write is done in place without a pause; a larger one works on copies while readers go on. Scattered rows each
 * cost the copy of a leaf, so for these the copying and its garbage would delay readers more.
 */
const SMALL_WRITE_VALUES = 24_576;
/** Finding or entering an id costs about as much as inserting this many values. */
const VALUES_PER_ID = 8;
/** And taking a long run out of a tree, as this many. */
const VALUES_PER_RUN = 256;
const SMALL_WRITE_TEXT_BYTES = 1024 * 1024;
/** A write that must open or copy leaves of more than this is not small, however few its rows. */
const MOST_UNPAUSED_BYTES = 2 * 1024 * 1024;
/** With more text than this, adding to an open leaf may well copy its heap or cut it. */
const LIGHT_TEXT_BYTES = 32 * 1024;
/** So few stored rows are copied without first being weighed. */
const MOST_UNWEIGHED_ROWS = 4;
/** Dictionaries of less than this cannot be full, so no leaf holds their texts itself. */
const ROOMY_DICTIONARY_BYTES = 256 * 1024;
const BYTES_PER_ROUND = 4 * 1024 * 1024;

/** Whether the id index can lose so many entries without a pause. */
export function areFewIds(dataset: Dataset, count: number): boolean {
  if (dataset.ids === null || count === dataset.count) return true;
  return count * VALUES_PER_ID <= SMALL_WRITE_VALUES && isQuickToScatter(dataset, count);
}

/** As far as the rows' own tree goes. */
export function isSmallDelete(dataset: Dataset, { length, count }: Stretches): boolean {
  const values = Math.min(length * VALUES_PER_RUN, count * VALUES_PER_ID);
  return length <= 1 || (values <= SMALL_WRITE_VALUES && isQuickToScatter(dataset, length));
}

export function isSmallPatch(dataset: Dataset, command: PatchSelection, count: number): boolean {
  const values = count * (dataset.definition.columns.length + VALUES_PER_ID);
  const isLight = count <= 1 || count * patchedRowBytes(dataset, command) <= SMALL_WRITE_TEXT_BYTES;
  return values <= SMALL_WRITE_VALUES && isLight && isQuickToScatter(dataset, count);
}

/** How many rows a patch holds unpacked at once. Rows that may move are taken together, as they shift the others. */
export function rowsPerRound(dataset: Dataset, command: PatchSelection, count: number): number {
  if (changesKey(dataset.definition, command)) return count;
  return Math.min(count, Math.ceil(BYTES_PER_ROUND / patchedRowBytes(dataset, command)));
}

export function changesKey({ columns, key }: Definition, { set, add }: PatchSelection): boolean {
  return [...set, ...add].some(({ column }) => columns[column].slot < key.length);
}

function patchedRowBytes({ rows, count }: Dataset, { set }: PatchSelection): number {
  return rows.root.rawBytes / Math.max(1, count) + textBytesOf(set.map(({ value }) => value));
}

export function textBytesOf(vectors: readonly Vector[]): number {
  return vectors.reduce((sum, { heap }) => sum + (heap?.length ?? 0), 0);
}

/** The leaves that so many changes would copy, if each fell in another. */
export function scatteredBytes({ root }: Tree, count: number): number {
  return Math.min(root.memoryBytes, (2 * count * root.memoryBytes) / root.leafCount);
}

/** Whether changing so many rows, scattered over the dataset, would copy little enough to need no pause. */
function isQuickToScatter(dataset: Dataset, count: number): boolean {
  return dataset.trees.every(({ root, shape }) => {
    const isLight = root.rawBytes / root.leafCount <= 2 * shape.leafCapacity * shape.rowBytes + LIGHT_TEXT_BYTES;
    const copiedBytes = isLight && !dataset.isPinned ? root.rawBytes - root.openBytes : root.rawBytes;
    return count === 1 || Math.min(1, count / root.leafCount) * copiedBytes <= MOST_UNPAUSED_BYTES;
  });
}

export function* isSmallInsert(dataset: Dataset, command: Insert): Steps<boolean> {
  const { vectors, count } = command.rows;
  const valuesPerRow = vectors.length + (dataset.definition.id.length > 0 ? VALUES_PER_ID : 0);
  if (count * valuesPerRow > SMALL_WRITE_VALUES || textBytesOf(vectors) > SMALL_WRITE_TEXT_BYTES) return false;
  if (command.returning && (yield* answeredTextBytes(dataset.definition, dataset, command)) > MOST_UNPAUSED_BYTES)
    return false;
  if (isQuickToScatter(dataset, count)) return true;
  // These very rows may all go to a few leaves, or to those that are open.
  if (changesTakenIds(command) && dataset.ids !== null) return false;
  const { isPinned, definition } = dataset;
  const weigh = (leaf: Leaf): number =>
    leaf.isOpen && !isPinned && leaf.textBytes <= LIGHT_TEXT_BYTES ? 0 : leaf.rawBytes;
  for (const [index, columns] of columnsByTree(definition).entries()) {
    const batch = pick(vectors, columns);
    const bytes = yield* weighTargets(dataset.trees[index], batch, command, weigh, MOST_UNPAUSED_BYTES);
    if (bytes > MOST_UNPAUSED_BYTES) return false;
  }
  return true;
}

export function columnsByTree({ stored, indexed }: Definition): (readonly Column[])[] {
  return indexed === null ? [stored] : [stored, indexed];
}

export function mayHaveFullDictionary({ shape }: Tree): boolean {
  return shape.layout.memoryBytes >= ROOMY_DICTIONARY_BYTES;
}

/** The columns in which a row that meets a taken id may come to have far more text than it was given. */
export function keptTexts(
  definition: Definition,
  rows: Tree | undefined,
  { onConflict, rows: given }: Insert,
): Column[] {
  if (onConflict === 'error' || given.count <= MOST_UNWEIGHED_ROWS) return [];
  const mayBeFull = rows !== undefined && mayHaveFullDictionary(rows);
  return definition.columns.filter((column) => {
    const { kind } = column.type.storage;
    return (kind === 'text' || (kind === 'dictionary' && mayBeFull)) && !definition.id.includes(column);
  });
}

/** For each row given, the text of the stored row with its id. */
export function* storedTextBytes(dataset: Dataset, command: Insert): Steps<number> {
  const { definition, rows } = dataset;
  const columns = keptTexts(definition, rows, command);
  if (columns.length === 0 || command.replaceAll) return 0;
  const lookup = new IdLookup(definition, dataset, pick(command.rows.vectors, definition.id));
  const finger = new Finger(rows);
  let bytes = 0;
  for (let row = 0, pauseAt = LIGHT_TEXT_BYTES; row < command.rows.count; row++) {
    const position = lookup.position(row);
    if (position !== NOT_FOUND)
      for (const { slot } of columns) bytes += finger.moveTo(position).value(slot).valueBytes(0);
    if (bytes < pauseAt && !endsStep(row + 1, WORK.search)) continue;
    pauseAt = bytes + SMALL_WRITE_TEXT_BYTES;
    yield;
  }
  return bytes;
}

/** The text that `returning` may show beyond the batch's own: a row's is shown once for each mention of its id. */
export function* answeredTextBytes(definition: Definition, dataset: Dataset | null, command: Insert): Steps<number> {
  const columns = keptTexts(definition, dataset?.rows, command);
  if (columns.length === 0) return 0;
  const storedBytes = dataset === null ? 0 : yield* storedTextBytes(dataset, command);
  return storedBytes + (yield* repeatedTextBytes(definition, columns, command));
}

/** As if each row of an id came to have the longest texts that any of them is given. */
function* repeatedTextBytes(definition: Definition, columns: readonly Column[], { rows }: Insert): Steps<number> {
  const texts = pick(rows.vectors, columns);
  const most = textBytesOf(texts) * rows.count;
  if (most <= SMALL_WRITE_TEXT_BYTES) return most;
  const ids = pick(rows.vectors, definition.id);
  const byId = yield* rowsById(ids, rows.count);
  const longest = texts.map(() => 0);
  let bytes = 0;
  for (let at = 0, first = 0; at < rows.count; at++) {
    for (const [index, text] of texts.entries()) longest[index] = Math.max(longest[index], text.valueBytes(byId[at]));
    if (endsStep(at + 1, WORK.search)) yield;
    if (at + 1 < rows.count && areEqual(ids, byId[at], ids, byId[at + 1])) continue;
    for (const length of longest) bytes += length * (at - first);
    longest.fill(0);
    first = at + 1;
  }
  return bytes;
}

/** Adds up the leaves that the rows would go to. It stops once it is past `enough`. */
export function* weighTargets(
  tree: Tree,
  vectors: readonly Vector[],
  { rows, ties }: Insert,
  weigh: (leaf: Leaf) => number,
  enough = Number.POSITIVE_INFINITY,
): Steps<number> {
  const finger = new Finger(tree);
  const probe = {
    vectors,
    row: 0,
    length: tree.shape.signs.length,
    tiebreak: ties === 'last' ? AFTER_EQUALS : BEFORE_EQUALS,
  };
  const targets = new Set<Leaf>();
  let bytes = 0;
  for (; probe.row < rows.count && bytes <= enough && targets.size < tree.root.leafCount; probe.row++) {
    const leaf = finger.descend(probe);
    if (!targets.has(leaf)) bytes += weigh(leaf);
    targets.add(leaf);
    if (endsStep(probe.row + 1, WORK.search)) yield;
  }
  return bytes;
}
