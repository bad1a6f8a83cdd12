import { FLAG_NEGATIVE_ZERO, FLAG_NULL } from '../../columns/vector.ts';
import type { ColumnType } from '../../types/column-type.ts';
import { decodeDoubles } from '../../types/float-type.ts';
import { IntegerType } from '../../types/integer-type.ts';
import { MAGNITUDE, SIGN, WORD } from '../../types/words.ts';
import type { RecordBody } from './record-body.ts';

/** Adds a column from a vector's words, undoing the encoding that orders them. Nulls are written as zeros. */
export function printFixed(
  type: ColumnType,
  words: Int32Array,
  flags: Uint8Array | null,
  count: number,
  body: RecordBody,
): void {
  body.startColumn(count, flags);
  const { width } = type.storage;
  if (type.family === 'bool') {
    const bitmap = body.buffer(Math.ceil(count / 8)).fill(0);
    for (let row = 0; row < count; row++) bitmap[row >> 3] |= words[row] << (row & 7);
    return;
  }
  if (type instanceof IntegerType && type.bits < 32) {
    // Storing drops the high bits, and with them the flipped one of an unsigned type.
    const bytes = body.buffer((count * type.bits) / 8);
    (type.bits === 8 ? bytes : new Uint16Array(bytes.buffer, bytes.byteOffset, count)).set(words.subarray(0, count));
    return;
  }
  // Decimals are all 128 bits wide, which is the one width that every Arrow reader has.
  const stride = type.family === 'decimal' ? 4 : width;
  const values = body.words(count * stride);
  const flip = type instanceof IntegerType && !type.signed ? SIGN : 0;
  if (type.family === 'float') (width === 1 ? printSingles : decodeDoubles)(words, count, values);
  else if (stride === 2) printPairs(words, count, flip, values);
  else printCounts(words, count, flip, width, stride, values);
  if (flags === null) return;
  for (let row = 0; row < count; row++) {
    if (flags[row] === 0) continue;
    for (let word = 0; word < stride; word++) values[row * stride + word] = 0;
    if (flags[row] === FLAG_NEGATIVE_ZERO) values[row * stride + stride - 1] = SIGN;
  }
}

/** Adds an int64 column of positions, where -1 stands for null. `flags` is scratch space. */
export function printPositions(positions: Float64Array, flags: Uint8Array, body: RecordBody): void {
  const count = positions.length;
  let hasNulls = false;
  for (let row = 0; row < count && !hasNulls; row++) hasNulls = positions[row] < 0;
  if (hasNulls) for (let row = 0; row < count; row++) flags[row] = positions[row] < 0 ? FLAG_NULL : 0;
  body.startColumn(count, hasNulls ? flags : null);
  const values = body.words(count * 2);
  for (let row = 0; row < count; row++) {
    const position = Math.max(0, positions[row]);
    values[row * 2] = position;
    values[row * 2 + 1] = position < WORD ? 0 : position / WORD;
  }
}

function printSingles(words: Int32Array, count: number, values: Int32Array): void {
  for (let row = 0; row < count; row++) values[row] = words[row] ^ ((words[row] >> 31) & MAGNITUDE);
}

function printPairs(words: Int32Array, count: number, flip: number, values: Int32Array): void {
  for (let at = 0; at < count * 2; at += 2) {
    values[at] = words[at + 1] ^ SIGN;
    values[at + 1] = words[at] ^ flip;
  }
}

function printCounts(
  words: Int32Array,
  count: number,
  flip: number,
  width: number,
  stride: number,
  values: Int32Array,
): void {
  for (let row = 0; row < count; row++) {
    const top = words[row * width] ^ flip;
    const topAt = row * stride + width - 1;
    values[topAt] = top;
    for (let word = 1; word < width; word++) values[topAt - word] = words[row * width + word] ^ SIGN;
    for (let word = 1; word <= stride - width; word++) values[topAt + word] = top >> 31;
  }
}
