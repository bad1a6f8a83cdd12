// Turns an export in Arrow into a Parquet file, a row group at a time.
import { type Field, TimeUnit, Type, tableFromIPC } from '@uwdata/flechette';
import { Compression, EnabledStatistics, Table, WriterPropertiesBuilder, writeParquet } from 'parquet-wasm';
import { TYPE_KEY } from '../../formats/arrow/format.ts';
import { isInSeconds } from './arrow-fields.ts';
import { arrowParts } from './arrow-parts.ts';
import { extentOf, movedGroup, pagesOf, printFooter, readFooter, rowsOf } from './footer.ts';
import { ANNOTATIONS, ElementField, FileField, MAGIC, PagesField, TimestampField, Unit } from './format.ts';
import { flag, i32, Struct, struct, structs } from './thrift.ts';

const GROUP_BYTES = 16 * 1024 * 1024;
const GROUP_ROWS = 1024 * 1024;

/**
 * The library writes each group as a file, and their pages are joined under one footer. That comes last, so the output
 * of an export that is cut short is no Parquet file. `report` is told how many rows are written, and of how many.
 */
export async function* printParquet(
  arrow: AsyncIterable<Uint8Array>,
  report: (rows: number, total: number) => void,
): AsyncGenerator<Uint8Array> {
  yield MAGIC;
  const groups: Struct[] = [];
  let position = MAGIC.length;
  let footer = new Struct();
  for await (const part of arrowParts(arrow, { bytes: GROUP_BYTES, rows: GROUP_ROWS })) {
    const { schema, children } = tableFromIPC(part);
    for (const column of children.filter(({ type }) => isInSeconds(type))) {
      for (const { values } of column.data) toMilliseconds(values as BigInt64Array);
    }
    const file = encode(part);
    footer = annotated(
      await readFooter({ size: file.length, read: async (start, end) => file.subarray(start, end) }),
      schema.fields,
    );
    for (const group of footer.structs(FileField.groups)) {
      const columns = pagesOf(group);
      const { start, end } = extentOf(columns);
      groups.push(movedGroup(group, columns, position - start, [PagesField.statistics, PagesField.sizes]));
      position += end - start;
      yield file.subarray(start, end);
    }
    report(rowsOf(groups), Number(schema.metadata?.get('count')));
  }
  yield printFooter(footer, groups);
}

/** Parquet has no unit of seconds, and other programs would read them as plain integers. */
function toMilliseconds(seconds: BigInt64Array): void {
  for (let row = 0; row < seconds.length; row++) seconds[row] *= 1000n;
}

function encode(arrow: Uint8Array): Buffer {
  const properties = new WriterPropertiesBuilder()
    .setCompression(Compression.SNAPPY)
    .setStatisticsEnabled(EnabledStatistics.Chunk)
    .setMaxRowGroupSize(2 * GROUP_ROWS);
  const { buffer, byteOffset, length } = writeParquet(Table.fromIPCStream(arrow), properties.build());
  return Buffer.from(buffer, byteOffset, length);
}

/** The footer, with the types that other programs go by. The Arrow schema in it keeps the dataset's own. */
function annotated(footer: Struct, fields: readonly Field[]): Struct {
  const [root, ...elements] = footer.structs(FileField.schema);
  const annotate = (element: Struct, index: number): Struct => {
    const { type, metadata } = fields[index];
    if (metadata?.get(TYPE_KEY) === 'json') {
      const { logical, converted } = ANNOTATIONS.JSON;
      return element.with({ [ElementField.converted]: i32(converted), [ElementField.logical]: choice(logical) });
    }
    if (type.typeId !== Type.Timestamp) return element;
    if (type.unit === TimeUnit.SECOND) return asTimestamp(element, Unit.ms, true);
    // DuckDB cuts nanoseconds that are marked as UTC down to microseconds.
    return type.unit === TimeUnit.NANOSECOND ? asTimestamp(element, Unit.ns, false) : element;
  };
  return footer.with({ [FileField.schema]: structs([root, ...elements.map(annotate)]) });
}

function asTimestamp(element: Struct, unit: number, isUtc: boolean): Struct {
  const traits = new Struct({ [TimestampField.isUtc]: flag(isUtc), [TimestampField.unit]: choice(unit) });
  return element.with({ [ElementField.logical]: choice(ANNOTATIONS.TIMESTAMP.logical, traits) });
}

/** A Thrift union. */
function choice(id: number, traits = new Struct()): ReturnType<typeof struct> {
  return struct(new Struct({ [id]: struct(traits) }));
}
