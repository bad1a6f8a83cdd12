import { textEnd } from '../columns/text-heap.ts';
import type { Vector } from '../columns/vector.ts';
import type { Dataset } from '../dataset/dataset.ts';
import type { Definition } from '../dataset/definition.ts';
import type { Filter } from '../dataset/filter.ts';
import { Order } from '../dataset/order.ts';
import { spanOf } from '../dataset/selection.ts';
import { MOST_UNPAUSED_BYTES, textBytesOf } from './applying/in-place.ts';
import { type Change, type ChosenRows, changesKey, type Insert } from './command.ts';

// A generous bound on a command's memory, which reads no row. It only ever lets a write through: one that it does not
// fit is priced exactly, by `Catalog.prepare`.

/** A value may be held in the plan, whose heaps grow by copying, in an open leaf, packed, and in the answer. */
const COPIES = 6;
/** Sorting, planning and listing positions. */
const LIST_BYTES_PER_ROW = 128;
/** The summaries of one column that is tested; or a count and a mask. */
const SCAN_BYTES_PER_LEAF = 320;
const EMPTY_COLUMN_BYTES = 1024;
/** A longer heap is not searched for its longest text. */
const MOST_SEARCHED_BYTES = 1024 * 1024;
const LONG_TEXT_BYTES = 256;

/** What writes may bring to a dataset. */
export interface Influx {
  /** Those that arrive, new or moved. */
  readonly rows: number;
  readonly bytes: number;
}

export interface Footprint extends Influx {
  /** The most that applying it allocates. */
  readonly mostBytes: number;
}

const NONE: Footprint = { rows: 0, bytes: 0, mostBytes: 0 };

/** It holds whichever of the `earlier` writes are applied first. */
export function footprintOf(dataset: Dataset | null, change: Change, earlier: Influx): Footprint {
  if (change.kind === 'create') return { ...NONE, mostBytes: emptyBytesOf(change.definition) };
  if (change.kind === 'redefine') return { ...NONE, mostBytes: Number.POSITIVE_INFINITY };
  if (change.kind === 'insert') return footprintOfInsert(dataset, change, earlier);
  // A write for another definition is refused.
  if (change.kind === 'drop' || change.kind === 'deleteId' || change.target !== dataset?.definedAt) return NONE;
  const where = 'selection' in change ? change.where : undefined;
  const copies = 1 + dataset.orders.length;
  // One span is cut out in place.
  if (change.kind === 'deleteSelection' && change.selection.across === undefined && where === undefined && copies === 1)
    return NONE;
  const scanBytes = where === undefined ? 0 : scanBytesOf(dataset, where);
  const count =
    change.kind === 'patch' ? 1 : change.kind === 'deleteIds' ? change.ids.count : mostChosen(dataset, change, earlier);
  if (change.kind === 'deleteIds' || change.kind === 'deleteSelection')
    return { ...NONE, mostBytes: scanBytes + mostBytesOf(dataset, copies, count, 0, earlier) };
  const bytes = count * (dataset.rows.shape.rowBytes + textBytesOf(change.set.map(({ value }) => value)));
  const rows = copies > 1 || changesKey(dataset.definition, change) ? count : 0;
  return { rows, bytes, mostBytes: scanBytes + mostBytesOf(dataset, copies, count, bytes, earlier) };
}

function emptyBytesOf({ columns, orders }: Definition): number {
  return columns.length * (1 + orders.length) * EMPTY_COLUMN_BYTES;
}

function scanBytesOf({ trees }: Dataset, where: Filter): number {
  let bytes = (where.length + 1) * Math.max(...trees.map(({ root }) => root.leafCount)) * SCAN_BYTES_PER_LEAF;
  for (const { passes } of where) bytes += passes.count * LIST_BYTES_PER_ROW;
  return bytes;
}

function footprintOfInsert(dataset: Dataset | null, change: Insert, earlier: Influx): Footprint {
  const { vectors, count } = change.rows;
  let bytes = count * 4;
  for (const vector of vectors) bytes += count * (vector.width * 4 + 1) + spreadTextBytes(vector, count);
  const copies = 1 + (dataset?.orders.length ?? 0);
  let mostBytes = mostBytesOf(change.replaceAll ? null : dataset, copies, count, bytes, earlier);
  if (typeof change.target !== 'number') mostBytes += emptyBytesOf(change.target);
  if (change.returning && change.onConflict !== 'error' && mayKeepText(dataset)) {
    // Each mention of an id shows all the text that its row has come to.
    mostBytes += 2 * count * ((dataset?.rows.root.heaviestLeafBytes ?? 0) + earlier.bytes + textBytesOf(vectors));
  }
  return { rows: count, bytes, mostBytes };
}

/** For a change of so many rows, which brings so many bytes to each of the dataset's `copies` of its rows. */
function mostBytesOf(dataset: Dataset | null, copies: number, count: number, bytes: number, earlier: Influx): number {
  let leafBytes = count === 0 ? 0 : copies * earlier.bytes;
  for (const { root } of dataset?.trees ?? []) leafBytes += Math.min(root.rawBytes, 2 * count * root.heaviestLeafBytes);
  // A small write replaces its leaves one by one, within the share that open leaves have.
  return (
    COPIES * (copies * bytes + (leafBytes > MOST_UNPAUSED_BYTES ? leafBytes : 0)) + copies * count * LIST_BYTES_PER_ROW
  );
}

/** Earlier writes may shift any row to the selection's positions, and bring more within its bounds. */
function mostChosen(dataset: Dataset, { order, selection, paging }: ChosenRows, earlier: Influx): number {
  const { tree } = new Order(dataset, order);
  const { start, end } = spanOf(tree, { ...selection, start: 0, end: tree.count });
  return Math.min(paging.limit, Math.max(0, selection.end - selection.start), end - start + earlier.rows);
}

/** Once a dictionary is full, each leaf has its own copy of each of its texts. */
function spreadTextBytes(vector: Vector, count: number): number {
  const { heap } = vector;
  if (heap === null || vector.storage.kind === 'text') return heap?.length ?? 0;
  let longest = heap.length > MOST_SEARCHED_BYTES ? heap.length : 0;
  for (let entry = 0, end = 0; entry + longest < heap.length; entry = end) {
    end = textEnd(heap.bytes, entry);
    longest = Math.max(longest, end - entry);
  }
  return count * longest;
}

function mayKeepText(dataset: Dataset | null): boolean {
  if (dataset === null) return true;
  const { columns, id } = dataset.definition;
  return columns.some((column) => column.type.storage.kind !== 'fixed' && !id.includes(column));
}

/**
 * The text that the command may give each row, if that makes a row cost far more than the write that brought it was
 * priced at. Otherwise 0: rows that overtake it then cost it little more than they have paid for.
 */
export function repeatedBytesOf(dataset: Dataset | null, change: Change): number {
  let bytes = 0;
  if (change.kind === 'patchSelection') {
    bytes = textBytesOf(change.set.map(({ value }) => value));
    if (bytes * change.paging.limit <= MOST_UNPAUSED_BYTES) return 0;
  } else if (change.kind === 'redefine') {
    bytes = textBytesOf(change.add.map(({ value }) => value));
    const retypes = change.change.some(({ type }) => type !== undefined);
    // A category's text is held once, and as another type in each row.
    if (retypes && dataset?.definition.columns.some(({ type }) => type.storage.kind === 'dictionary'))
      bytes += LONG_TEXT_BYTES;
  }
  return bytes >= LONG_TEXT_BYTES ? bytes : 0;
}
