import { Refusal } from '../../base/errors.ts';
import { TextHeap } from '../../columns/text-heap.ts';
import { type Storage, Vector } from '../../columns/vector.ts';
import { Definition } from '../../dataset/definition.ts';
import { typeNamed } from '../../types/registry.ts';
import { WIDE_TEXT, WIDE_TEXTS } from './codec.ts';
import type { FieldReader } from './field-reader.ts';
import type { FieldWriter } from './field-writer.ts';
import { MalformedData } from './format.ts';
import { DEFINITION_FIELDS } from './tagged-fields.ts';

// What commands and captures have in common. The order of every list of codes is part of the format.

const STORAGES: readonly Storage[] = [
  { width: 1, kind: 'fixed' },
  { width: 2, kind: 'fixed' },
  { width: 4, kind: 'fixed' },
  { width: 1, kind: 'text' },
  { width: 1, kind: 'dictionary' },
  typeNamed('cidr').storage,
];

/** The first `rows` values, with the whole heap. */
export function writeVector(out: FieldWriter, vector: Vector, rows: number): void {
  const { width, storage, flags, heap } = vector;
  out.byte(STORAGES.findIndex((known) => known.width === width && known.kind === storage.kind));
  out.numbers(vector.words, rows * width);
  out.flag(flags !== null);
  if (flags !== null) out.bytes(flags, rows);
  if (heap === null) return;
  out.count(heap.length);
  out.bytes(heap.bytes, heap.length);
}

export function readVector(input: FieldReader, rows: number): Vector {
  const storage = input.choice(STORAGES);
  const vector = new Vector(storage, input.words(rows * storage.width));
  readFlagsAndHeap(input, vector);
  return vector;
}

/** Fills a new vector whose capacity is the number of rows. */
export function readIntoVector(input: FieldReader, vector: Vector): void {
  const { width, kind } = input.choice(STORAGES);
  if (width !== vector.width || kind !== vector.storage.kind)
    throw new MalformedData('a column is not stored as its type is');
  input.numbers(vector.words);
  readFlagsAndHeap(input, vector);
}

function readFlagsAndHeap(input: FieldReader, vector: Vector): void {
  if (input.flag()) vector.flags = input.bytes(vector.capacity);
  if (vector.heap === null) return;
  const size = input.count();
  vector.heap = new TextHeap(input.bytes(size), size);
}

export function writeDefinition(out: FieldWriter, { spec }: Definition): void {
  if (DEFINITION_FIELDS.areIn(spec)) {
    // No definition is without columns, so an empty list of them can announce the fields.
    out.count(0);
    DEFINITION_FIELDS.write(out, spec);
  }
  out.list(spec.columns, ({ name, type, nullable = false }) => {
    WIDE_TEXT.write(out, name);
    out.text(type);
    out.flag(nullable);
  });
  WIDE_TEXTS.write(out, spec.sortBy);
  WIDE_TEXTS.write(out, spec.uniqueBy ?? []);
}

export function readDefinition(input: FieldReader, orderedAt = 0): Definition {
  const readColumn = () => ({ name: WIDE_TEXT.read(input), type: input.text(), nullable: input.flag() });
  let columns = input.list(readColumn);
  const members = columns.length === 0 ? DEFINITION_FIELDS.read(input) : null;
  if (members !== null) columns = input.list(readColumn);
  try {
    return new Definition(
      { columns, sortBy: WIDE_TEXTS.read(input), uniqueBy: WIDE_TEXTS.read(input), ...members },
      orderedAt,
    );
  } catch (error) {
    throw error instanceof Refusal ? new MalformedData(`a definition is not valid: ${error.message}`) : error;
  }
}
