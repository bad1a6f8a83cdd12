import { TextHeap } from '../../columns/text-heap.ts';
import { type Storage, Vector } from '../../columns/vector.ts';
import type { Filter } from '../../dataset/filter.ts';
import { typeNamed } from '../../types/registry.ts';
import type { FieldReader } from './field-reader.ts';
import type { FieldWriter } from './field-writer.ts';
import { MalformedData } from './format.ts';

/** Their order is part of the format. */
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

export function writeFilter(out: FieldWriter, filter: Filter): void {
  out.list(filter, ({ column, passes: { cuts, count, regions, hasNull } }) => {
    out.count(column);
    out.count(count);
    writeVector(out, cuts, count);
    out.bytes(regions, 2 * count + 1);
    out.flag(hasNull);
  });
}

export function readFilter(input: FieldReader): Filter {
  return input.list(() => {
    const [column, count] = [input.count(), input.count()];
    const cuts = readVector(input, count);
    return { column, passes: { cuts, count, regions: input.bytes(2 * count + 1), hasNull: input.flag() } };
  });
}
