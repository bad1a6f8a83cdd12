import { ByteWriter } from '../../base/byte-writer.ts';
import { BRIEF } from '../../base/memory.ts';
import { FLAG_NULL, type Vector } from '../../columns/vector.ts';
import type { RowSource, Table, TableColumn } from '../../dataset/table.ts';
import { type ColumnType, holdsAddresses } from '../../types/column-type.ts';
import { typeNamed } from '../../types/registry.ts';
import { isFull, type Printing } from '../printing.ts';
import { printFixed, printPositions } from './print-fixed.ts';
import { printBatch, printEnd, printSchema } from './print-messages.ts';
import { RecordBody } from './record-body.ts';
import { eachValue, gather, placesOf, type RowPlaces, valueSizes } from './row-places.ts';
import { TextList } from './text-list.ts';

type Leading = readonly { readonly name: string; readonly values: Float64Array }[];

export interface ArrowExtras {
  /** Goes in the schema. */
  readonly metadata: Record<string, string>;
  /** int64 columns that come first, where -1 stands for null. A name that the table has gets underscores before it. */
  readonly positions?: Leading;
}

// Batches are cut by these and by the values alone, so an answer's bytes never depend on the shape of the tree.
const MAX_BATCH_ROWS = 16_384;
/** For the fixed-size values of a batch, and again for its texts. One row may take it past this. */
const BATCH_BYTES = 512 * 1024;
/** An address counts for more than its text, being slow to print. */
const IP_BYTES = 128;
const MOST_KEPT_BYTES = 8 * BATCH_BYTES;

/** Prints a table as an IPC stream. */
export function* printArrow(table: Table, { metadata, positions = [] }: ArrowExtras, out: ByteWriter): Printing {
  const leading = positions.map(({ name }) => ({ name: freeName(name, table), type: INT64, nullable: true }));
  const fields = [...leading, ...table.columns];
  printSchema(fields, metadata, out);
  const rowBytes = fields.reduce((sum, { type }) => sum + fixedBytes(type), 0);
  const capacity = Math.max(1, Math.min(table.count, MAX_BATCH_ROWS, Math.floor(BATCH_BYTES / rowBytes)));
  let first = 0;
  let wanted = capacity;
  // An empty answer has a batch too, as some readers need one to make a table.
  do {
    const count = printRows(table, positions, first, Math.min(wanted, table.count - first), out);
    first += count;
    // Where long texts cut batches short, few rows are looked up in vain.
    wanted = Math.min(capacity, count * 2);
    if (first < table.count || isFull(out)) yield;
  } while (first < table.count);
  printEnd(out);
}

const INT64 = typeNamed('int64');

function freeName(name: string, table: Table): string {
  return table.columns.some((column) => column.name === name) ? freeName(`_${name}`, table) : name;
}

function fixedBytes(type: ColumnType): number {
  return holdsAddresses(type) ? IP_BYTES : type.family === 'decimal' ? 16 : type.storage.width * 4;
}

/** Batches are put together here, so that an answer holds none of it while it waits for its reader. */
const newScratch = () => ({ body: new RecordBody(), dictionary: new RecordBody(), text: new ByteWriter() });
let scratch = newScratch();

/** Prints a batch of at most `wanted` rows, after the dictionaries that it needs. Returns how many it holds. */
function printRows({ columns }: Table, positions: Leading, first: number, wanted: number, out: ByteWriter): number {
  const { body } = scratch;
  const bySource = new Map<RowSource, RowPlaces>();
  for (const { source } of columns) if (!bySource.has(source)) bySource.set(source, placesOf(source, first, wanted));
  const places = columns.map(({ source }) => bySource.get(source) as RowPlaces);
  const count = rowsThatFit(columns, places, wanted);
  const words = BRIEF.words(count * Math.max(1, ...columns.map(({ type }) => type.storage.width)));
  const flags = BRIEF.bytes(count);
  let texts: TextList | undefined;
  body.clear();
  for (const { values } of positions) printPositions(values.subarray(first, first + count), flags, body);
  for (const [index, column] of columns.entries()) {
    const { type } = column;
    if (type.storage.kind === 'fixed' && !holdsAddresses(type)) {
      printFixed(type, words, gather(places[index], column, count, words, flags) ? flags : null, count, body);
      continue;
    }
    texts ??= new TextList(count, scratch.text);
    texts.clear();
    flags.fill(FLAG_NULL);
    if (type.name !== 'category') printText(places[index], column, flags, texts);
    else {
      printCategory(places[index], column, flags, texts, words.fill(0, 0, count));
      printBatch(scratch.dictionary, texts.count, positions.length + index, out);
    }
  }
  printBatch(body, count, null, out);
  if (out.length > MOST_KEPT_BYTES) scratch = newScratch();
  return count;
}

function rowsThatFit(columns: readonly TableColumn[], places: readonly RowPlaces[], wanted: number): number {
  const sizes = columns.flatMap((column, at) =>
    column.type.storage.kind === 'fixed' ? [] : valueSizes(places[at], column),
  );
  if (sizes.length === 0) return wanted;
  let count = 0;
  for (let bytes = 0; count < wanted && bytes < BATCH_BYTES; count++) {
    for (const sizeAt of sizes) bytes += sizeAt(count);
  }
  return count;
}

/** `flags` has one for each row, all null so far. */
function printText(places: RowPlaces, column: TableColumn, flags: Uint8Array, texts: TextList): void {
  eachValue(places, column, flags.length, (vector, row, at) => {
    texts.padTo(at);
    texts.add(column.type, vector, row);
    flags[at] = 0;
  });
  texts.padTo(flags.length);
  texts.print(flags, scratch.body);
}

/** Each batch has a dictionary of its own, so that none grows with the answer. */
function printCategory(
  places: RowPlaces,
  column: TableColumn,
  flags: Uint8Array,
  texts: TextList,
  entries: Int32Array,
): void {
  const count = flags.length;
  let lastVector: Vector | null = null;
  let lastWord = 0;
  let entry = 0;
  eachValue(places, column, count, (vector, row, at) => {
    if (vector !== lastVector || vector.words[row] !== lastWord) entry = texts.intern(column.type, vector, row);
    lastVector = vector;
    lastWord = vector.words[row];
    entries[at] = entry;
    flags[at] = 0;
  });
  scratch.body.startColumn(count, flags);
  scratch.body.words(count).set(entries.subarray(0, count));
  scratch.dictionary.clear();
  texts.print(null, scratch.dictionary);
}
