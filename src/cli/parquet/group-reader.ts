import { type Field, Table, tableFromIPC, tableToIPC } from '@uwdata/flechette';
import { ParquetFile, type RecordBatch } from 'parquet-wasm';
import { extentOf, movedGroup, pagesOf, printFooter, rowsOf, type Seekable } from './footer.ts';
import {
  ARROW_SCHEMA_KEY,
  Codec,
  ElementField,
  EntryField,
  FileField,
  MAGIC,
  PagesField,
  SizesField,
} from './format.ts';
import { asBytes } from './int96.ts';
import type { FileColumn } from './schema.ts';
import { i32, Struct, structs, text } from './thrift.ts';

const BATCH_BYTES = 4 * 1024 * 1024;
const MAX_BATCH_ROWS = 32_768;
/** The library has 4 GiB of memory in all, and takes positions in a file as 32-bit integers. */
const MAX_GROUP_BYTES = 2 ** 31 - 2 ** 24;

/** An Arrow stream of these fields, with no rows. */
export function emptyStream(fields: Field[]): Uint8Array {
  return tableToIPC(new Table({ fields }, []), { format: 'stream' }) as Uint8Array;
}

/** The library panics at a page that it cannot decode. That is thrown from a task of its own, and leaves its promise pending for good. */
function guarded<Result>(work: Promise<Result>): Promise<Result> {
  const name = 'uncaughtException';
  return new Promise((resolve, reject) => {
    const fail = (cause: Error): void =>
      reject(new Error('its pages are damaged, too large, or in an unknown encoding', { cause }));
    process.once(name, fail);
    work.then(resolve, reject).finally(() => process.off(name, fail));
  });
}

/**
 * Decodes some of a file's columns into Arrow.
 *
 * The library is shown each row group as a file by itself, with a footer that holds only what it needs. That bounds its
 * memory, leaves other columns unread, and spares it the counts and extra fields that some writers get wrong.
 */
export class GroupReader {
  readonly #file: Seekable;
  readonly #columns: readonly FileColumn[];
  readonly #footer: Struct;

  /** `declared` are the Arrow fields that the file's writer recorded for these columns. */
  constructor(file: Seekable, footer: Struct, columns: readonly FileColumn[], declared: Field[] | null) {
    this.#file = file;
    this.#columns = columns;
    const root = footer.structs(FileField.schema)[0].with({ [ElementField.children]: i32(columns.length) });
    const elements = columns.flatMap((column) => column.elements.map((each) => asBytes(each, ElementField)));
    const entries = (declared === null ? [] : [Buffer.from(emptyStream(declared)).toString('base64')]).map(
      (schema) => new Struct({ [EntryField.key]: text(ARROW_SCHEMA_KEY), [EntryField.value]: text(schema) }),
    );
    this.#footer = footer
      .only([FileField.version])
      .with({ [FileField.schema]: structs([root, ...elements]), [FileField.metadata]: structs(entries) });
  }

  async fields(): Promise<Field[]> {
    const opened = await this.#open([], 0, 0);
    const { fields } = tableFromIPC(opened.schema().intoIPCStream()).schema;
    opened.free();
    // Flechette drops a byte-order mark that starts a name.
    return fields.map((field, index) => ({ ...field, name: this.#columns[index].name }));
  }

  /** The group's rows, a few megabytes at a time. Each piece is a whole Arrow stream of one batch. */
  async *batches(group: Struct): AsyncGenerator<{ stream: Uint8Array; rows: number }> {
    const expected = rowsOf([group]);
    if (expected === 0) return;
    const all = pagesOf(group);
    const columns = this.#columns.flatMap(({ leaves }) => leaves.map(({ index }) => all[index] ?? new Struct()));
    const { start, end } = extentOf(columns);
    if (!(start >= MAGIC.length && end <= this.#file.size)) throw new Error('its pages lie outside the file');
    if (end - start > MAX_GROUP_BYTES) throw new Error('it is over 2 GiB; write the file with smaller row groups');
    if (columns.some((pages) => pages.number(PagesField.codec) === Codec.lzo)) {
      throw new Error('it is compressed with LZO; write the file with Snappy, gzip, Brotli, LZ4 or Zstandard');
    }
    const retyped = columns.map((pages) => asBytes(pages, PagesField));
    const opened = await this.#open([movedGroup(group, retyped, -start)], start, end);
    const stream: ReadableStream<RecordBatch> = await guarded(
      opened.stream({ batchSize: batchRows(columns, expected) }),
    );
    const reader = stream.getReader();
    let found = 0;
    for (let next = await guarded(reader.read()); !next.done; next = await guarded(reader.read())) {
      const rows = next.value.numRows;
      found += rows;
      yield { stream: next.value.intoIPCStream(), rows };
    }
    opened.free();
    if (found !== expected) throw new Error(`it declares ${expected} rows and holds ${found}`);
  }

  /** Opens the bytes from `start` to `end`, followed by a footer for `groups`. */
  #open(groups: readonly Struct[], start: number, end: number): Promise<ParquetFile> {
    const footer = printFooter(this.#footer, groups);
    const pageBytes = end - start;
    const read = async (from: number, to: number): Promise<ArrayBufferLike> => {
      if (to <= pageBytes) return (await this.#file.read(start + from, start + to)).buffer;
      if (from < pageBytes) throw new Error('A read runs into the footer.');
      return Uint8Array.from(footer.subarray(from - pageBytes, to - pageBytes)).buffer;
    };
    // All of a Blob that the library uses. A real one would hold two more copies of the group.
    const blob = {
      size: pageBytes + footer.length,
      slice: (from: number, to: number) => ({ arrayBuffer: () => read(from, to) }),
    };
    return guarded(ParquetFile.fromFile(blob as unknown as Blob));
  }
}

function batchRows(columns: readonly Struct[], rows: number): number {
  // Long texts that repeat take far more once they are out of their dictionary.
  const bytesOf = (pages: Struct): number =>
    Math.max(pages.number(PagesField.bytes) ?? 0, pages.struct(PagesField.sizes)?.number(SizesField.textBytes) ?? 0);
  const rowBytes = columns.reduce((sum, pages) => sum + 8 + bytesOf(pages) / rows, 0);
  return Math.max(1, Math.min(MAX_BATCH_ROWS, Math.floor(BATCH_BYTES / rowBytes)));
}
