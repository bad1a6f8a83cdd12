// A Parquet file's footer, and the row groups that it places.
import { ChunkField, ENCRYPTED_MAGIC, FileField, GroupField, MAGIC, PagesField, TRAILER_BYTES } from './format.ts';
import { i64, Struct, struct, structs } from './thrift.ts';

export interface Seekable {
  readonly size: number;
  read(start: number, end: number): Promise<Buffer>;
}

/** What it takes to find and decode a column's pages. */
const PAGE_FIELDS = [
  PagesField.type,
  PagesField.encodings,
  PagesField.path,
  PagesField.codec,
  PagesField.values,
  PagesField.bytes,
  PagesField.storedBytes,
];

export async function readFooter(file: Seekable): Promise<Struct> {
  const end = file.size - TRAILER_BYTES;
  const trailer = await file.read(Math.max(0, end), file.size);
  if (trailer.subarray(4).equals(ENCRYPTED_MAGIC)) throw new Error('it is encrypted');
  if (!trailer.subarray(4).equals(MAGIC)) throw new Error('it is cut short, or of another format');
  const start = end - trailer.readUInt32LE(0);
  if (start < MAGIC.length) throw new Error('its footer is longer than the file');
  const footer = Struct.parse(await file.read(start, end));
  if (footer.struct(FileField.encryption) !== undefined) throw new Error('it is encrypted');
  const groups = footer.structs(FileField.groups);
  // Some writers leave the file's own count at 0. One that is too great means that groups are missing.
  if (!(rowsOf(groups) >= (footer.number(FileField.rows) ?? 0)))
    throw new Error('its row groups lack some of its rows');
  return footer;
}

/** All that follows the pages in a file of these row groups. */
export function printFooter(footer: Struct, groups: readonly Struct[]): Buffer {
  const bytes = footer.with({ [FileField.rows]: i64(rowsOf(groups)), [FileField.groups]: structs(groups) }).toBytes();
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return Buffer.concat([bytes, length, MAGIC]);
}

export function rowsOf(groups: readonly Struct[]): number {
  return groups.reduce((sum, group) => sum + (group.number(GroupField.rows) ?? Number.NaN), 0);
}

/** For each column of a row group, what is known of its pages. */
export function pagesOf(group: Struct): Struct[] {
  return group.structs(GroupField.chunks).map((chunk) => {
    if (chunk.text(ChunkField.file)) throw new Error('its rows are in other files');
    return chunk.struct(ChunkField.pages) ?? new Struct();
  });
}

/** Some writers give 0 for a dictionary that is not there. */
function dictionaryOffsetOf(pages: Struct): number | undefined {
  return pages.number(PagesField.dictionaryOffset) || undefined;
}

/** Where in the file these pages lie. */
export function extentOf(columns: readonly Struct[]): { start: number; end: number } {
  const starts = columns.map((pages) => dictionaryOffsetOf(pages) ?? pages.number(PagesField.dataOffset) ?? Number.NaN);
  const ends = columns.map((pages, index) => starts[index] + (pages.number(PagesField.storedBytes) ?? Number.NaN));
  return { start: Math.min(...starts), end: Math.max(...ends) };
}

/** The row group with these pages, `distance` bytes further on. Of the fields that it can do without, it has `kept`. */
export function movedGroup(
  group: Struct,
  columns: readonly Struct[],
  distance: number,
  kept: readonly number[] = [],
): Struct {
  const chunks = columns.map((pages) => {
    const dictionaryOffset = dictionaryOffsetOf(pages);
    const moved = pages.only([...PAGE_FIELDS, ...kept]).with({
      [PagesField.dataOffset]: i64((pages.number(PagesField.dataOffset) ?? 0) + distance),
      [PagesField.dictionaryOffset]: dictionaryOffset === undefined ? undefined : i64(dictionaryOffset + distance),
    });
    return new Struct({ [ChunkField.offset]: i64(0), [ChunkField.pages]: struct(moved) });
  });
  return group.only([GroupField.bytes, GroupField.rows]).with({ [GroupField.chunks]: structs(chunks) });
}
