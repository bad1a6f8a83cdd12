import { Builder } from 'flatbuffers';
import type { ByteWriter } from '../../base/byte-writer.ts';
import { type ColumnType, holdsAddresses } from '../../types/column-type.ts';
import { DecimalType } from '../../types/decimal-type.ts';
import { FloatType } from '../../types/float-type.ts';
import { IntegerType } from '../../types/integer-type.ts';
import { TimestampType } from '../../types/timestamp-type.ts';
import { CONTINUATION, MessageKind, TIME_UNITS, TYPE_KEY, TypeId, VERSION_5 } from './format.ts';
import type { RecordBody } from './record-body.ts';

// Flechette writes only whole streams from whole tables, so messages are put together here, one at a time.

export interface PrintedField {
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
}

/** A field of a FlatBuffers table: an integer of so many bytes, or the offset of something built before. */
type Slot = readonly [size: 1 | 2 | 4 | 8 | 'offset', value: number] | null;

/** A category's dictionary has the index of its field as its id. */
export function printSchema(fields: readonly PrintedField[], metadata: Record<string, string>, out: ByteWriter): void {
  const builder = new Builder();
  const built = fields.map((field, id) => buildField(builder, field, id));
  const header = table(builder, [null, offsets(builder, built), keyValues(builder, metadata)]);
  printMessage(builder, MessageKind.schema, header, 0, out);
}

/** Prints a record batch or, given an id, the dictionary that replaces any before it. */
export function printBatch(body: RecordBody, length: number, dictionaryId: number | null, out: ByteWriter): void {
  const builder = new Builder();
  const records = table(builder, [[8, length], pairs(builder, body.nodes), pairs(builder, body.regions)]);
  if (dictionaryId === null) {
    printMessage(builder, MessageKind.records, records, body.bytes.length, out);
  } else {
    const id: Slot = [8, dictionaryId];
    printMessage(builder, MessageKind.dictionary, table(builder, [id, ['offset', records]]), body.bytes.length, out);
  }
  out.bytes(body.bytes.buffer, 0, body.bytes.length);
}

export function printEnd(out: ByteWriter): void {
  printPrefix(0, out);
}

function printPrefix(metadataBytes: number, out: ByteWriter): void {
  const buffer = out.reserve(8);
  out.length = buffer.writeInt32LE(metadataBytes, buffer.writeInt32LE(CONTINUATION, out.length));
}

function printMessage(builder: Builder, kind: number, header: number, bodyBytes: number, out: ByteWriter): void {
  const version: Slot = [2, VERSION_5];
  builder.finish(table(builder, [version, [1, kind], ['offset', header], [8, bodyBytes]]));
  const metadata = builder.asUint8Array();
  const padding = -metadata.length & 7;
  printPrefix(metadata.length + padding, out);
  out.bytes(metadata);
  for (let count = 0; count < padding; count++) out.byte(0);
}

function buildField(builder: Builder, { name, type, nullable }: PrintedField, id: number): number {
  const [typeId, traits] = describe(builder, type);
  const int32 = (): Slot => ['offset', table(builder, integerTraits(32, true))];
  return table(builder, [
    ['offset', builder.createString(Buffer.from(name))],
    [1, Number(nullable)],
    [1, typeId],
    ['offset', table(builder, traits)],
    type.name === 'category' ? ['offset', table(builder, [[8, id], int32()])] : null,
    offsets(builder, []),
    holdsAddresses(type) || type.family === 'json' ? keyValues(builder, { [TYPE_KEY]: type.name }) : null,
  ]);
}

function describe(builder: Builder, type: ColumnType): [typeId: number, traits: Slot[]] {
  if (type instanceof IntegerType) return [TypeId.int, integerTraits(type.bits, type.signed)];
  if (type instanceof FloatType) return [TypeId.float, [[2, type.bits / 32]]];
  if (type instanceof DecimalType) return [TypeId.decimal, [type.precision, type.scale, 128].map((n) => [4, n])];
  if (type instanceof TimestampType) {
    const unit: Slot = [2, TIME_UNITS.indexOf(type.unit)];
    return [TypeId.timestamp, [unit, ['offset', builder.createString('UTC')]]];
  }
  if (type.family === 'date') return [TypeId.date, [[2, 0]]];
  return [type.family === 'bool' ? TypeId.bool : TypeId.utf8, []];
}

function integerTraits(bits: number, signed: boolean): Slot[] {
  const sign: Slot = [1, Number(signed)];
  return [[4, bits], sign];
}

function table(builder: Builder, slots: readonly Slot[]): number {
  builder.startObject(slots.length);
  for (const [index, slot] of slots.entries()) {
    if (slot === null) continue;
    const [size, value] = slot;
    if (size === 'offset') builder.addOffset(value);
    else if (size === 8) builder.addInt64(BigInt(value));
    else if (size === 4) builder.addInt32(value);
    else if (size === 2) builder.addInt16(value);
    else builder.addInt8(value);
    builder.slot(index);
  }
  return builder.endObject();
}

function offsets(builder: Builder, items: readonly number[]): Slot {
  builder.startVector(4, items.length, 4);
  for (const item of items.toReversed()) builder.addOffset(item);
  return ['offset', builder.endVector()];
}

/** A list of structs of two int64s each. */
function pairs(builder: Builder, counts: readonly number[]): Slot {
  builder.startVector(16, counts.length / 2, 8);
  for (const count of counts.toReversed()) {
    builder.addInt32(Math.floor(count / 2 ** 32));
    builder.addInt32(count | 0);
  }
  return ['offset', builder.endVector()];
}

function keyValues(builder: Builder, metadata: Record<string, string>): Slot {
  const texts = (entry: readonly string[]): Slot[] => entry.map((text) => ['offset', builder.createString(text)]);
  const entries = Object.entries(metadata).map((entry) => table(builder, texts(entry)));
  return offsets(builder, entries);
}
