import type { ByteWriter } from '../../base/byte-writer.ts';
import { FLAG_NULL, type Vector } from '../../columns/vector.ts';
import type { RowSource, Table, TableColumn } from '../../dataset/table.ts';
import { type ColumnType, holdsAddresses } from '../../types/column-type.ts';
import { typeNamed } from '../../types/registry.ts';
import { isFull, type Printing } from '../printing.ts';
import { printFixed, printPositions } from './print-fixed.ts';
import { printBatch, printEnd, printSchema } from './print-messages.ts';
import { RecordBody } from './record-body.ts';
import { eachValue, emptyPlaces, findPlaces, gather, type RowPlaces, valueSizes } from './row-places.ts';
import { TextList } from './text-list.ts';

export interface ArrowExtras {
  /** Goes in the schema. */
  readonly metadata: Record<string, string>;
  /** int64 columns that come first, where -1 stands for null. A name that the table has gets underscores before it. */
  readonly positions?: readonly { readonly name: string; readonly values: Float64Array }[];
}

// Batches are cut by these and by the values alone, so an answer's bytes never depend on the shape of the tree.
const MAX_BATCH_ROWS = 16_384;
/** For the fixed-size values of a batch, and again for its texts. One row may take it past this. */
const BATCH_BYTES = 512 * 1024;
/** An address counts for more than its text, being slow to print. */
const IP_BYTES = 128;

/** Prints a table as an IPC stream. */
export function* printArrow(table: Table, { metadata, positions = [] }: ArrowExtras, out: ByteWriter): Printing {
  const leading = positions.map(({ name }) => ({ name: freeName(name, table), type: INT64, nullable: true }));
  const fields = [...leading, ...table.columns];
  printSchema(fields, metadata, out);
  const rowBytes = fields.reduce((sum, { type }) => sum + fixedBytes(type), 0);
  const capacity = Math.max(1, Math.min(table.count, MAX_BATCH_ROWS, Math.floor(BATCH_BYTES / rowBytes)));
  const printer = new BatchPrinter(table, positions, capacity);
  let first = 0;
  let wanted = capacity;
  // An empty answer has a batch too, as some readers need one to make a table.
  do {
    const count = printer.print(first, Math.min(wanted, table.count - first), out);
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

class BatchPrinter {
  readonly #columns: readonly TableColumn[];
  readonly #positions: readonly Float64Array[];
  readonly #places = new Map<RowSource, RowPlaces>();
  readonly #body = new RecordBody();
  readonly #dictionaryBody = new RecordBody();
  readonly #words: Int32Array;
  readonly #flags: Uint8Array;
  #texts: TextList | undefined;

  constructor({ columns }: Table, positions: NonNullable<ArrowExtras['positions']>, capacity: number) {
    this.#columns = columns;
    this.#positions = positions.map(({ values }) => values);
    for (const { source } of columns)
      if (!this.#places.has(source)) this.#places.set(source, emptyPlaces(source, capacity));
    this.#words = new Int32Array(capacity * Math.max(1, ...columns.map(({ type }) => type.storage.width)));
    this.#flags = new Uint8Array(capacity);
  }

  /** Prints a batch of at most `wanted` rows, after the dictionaries that it needs. Returns how many it holds. */
  print(first: number, wanted: number, out: ByteWriter): number {
    const body = this.#body;
    for (const places of this.#places.values()) findPlaces(places, first, wanted);
    const count = this.#rowsThatFit(wanted);
    body.clear();
    for (const positions of this.#positions)
      printPositions(positions.subarray(first, first + count), this.#flags, body);
    for (const [index, column] of this.#columns.entries()) {
      const { type } = column;
      if (type.name === 'category') {
        this.#printCategory(column, count, this.#positions.length + index, out);
      } else if (type.storage.kind === 'text' || holdsAddresses(type)) {
        this.#printText(column, count);
      } else {
        const hasFlags = gather(this.#placesOf(column), column, count, this.#words, this.#flags);
        printFixed(type, this.#words, hasFlags ? this.#flags : null, count, body);
      }
    }
    printBatch(body, count, null, out);
    return count;
  }

  #rowsThatFit(wanted: number): number {
    const texts = this.#columns.filter(({ type }) => type.storage.kind !== 'fixed');
    if (texts.length === 0) return wanted;
    const sizes = texts.map((column) => valueSizes(this.#placesOf(column), column));
    let count = 0;
    for (let bytes = 0; count < wanted && bytes < BATCH_BYTES; count++) {
      for (const sizeAt of sizes) bytes += sizeAt(count);
    }
    return count;
  }

  #printText(column: TableColumn, count: number): void {
    const texts = this.#emptyTexts();
    const flags = this.#flags.fill(FLAG_NULL, 0, count);
    eachValue(this.#placesOf(column), column, count, (vector, row, at) => {
      texts.padTo(at);
      texts.add(column.type, vector, row);
      flags[at] = 0;
    });
    texts.padTo(count);
    texts.print(flags, this.#body);
  }

  /** Each batch has a dictionary of its own, so that none grows with the answer. */
  #printCategory(column: TableColumn, count: number, id: number, out: ByteWriter): void {
    const texts = this.#emptyTexts();
    const flags = this.#flags.fill(FLAG_NULL, 0, count);
    const entries = this.#words.fill(0, 0, count);
    let lastVector: Vector | null = null;
    let lastWord = 0;
    let entry = 0;
    eachValue(this.#placesOf(column), column, count, (vector, row, at) => {
      if (vector !== lastVector || vector.words[row] !== lastWord) entry = texts.intern(column.type, vector, row);
      lastVector = vector;
      lastWord = vector.words[row];
      entries[at] = entry;
      flags[at] = 0;
    });
    this.#body.startColumn(count, flags);
    this.#body.words(count).set(entries.subarray(0, count));
    this.#dictionaryBody.clear();
    texts.print(null, this.#dictionaryBody);
    printBatch(this.#dictionaryBody, texts.count, id, out);
  }

  #emptyTexts(): TextList {
    this.#texts ??= new TextList(this.#flags.length);
    this.#texts.clear();
    return this.#texts;
  }

  #placesOf({ source }: TableColumn): RowPlaces {
    return this.#places.get(source) as RowPlaces;
  }
}
