import { ByteWriter } from '../../base/byte-writer.ts';
import { Refusal } from '../../base/errors.ts';
import { MAX_TEXT_BYTES_PER_COLUMN } from '../../base/limits.ts';
import { sharedCursor } from '../../base/memory.ts';
import { inSlices, type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import type { TextHeap } from '../../columns/text-heap.ts';
import type { Vector } from '../../columns/vector.ts';
import { type ColumnType, Fit } from '../../types/column-type.ts';
import { EpochType, withEpoch } from '../../types/epoch-type.ts';
import { excerpt, misfit, missingValue } from '../../types/misfit.ts';
import type { TimeUnit } from '../../types/timestamp-type.ts';
import { epochDoubts } from '../spellings/bare-time-advice.ts';
import type { SpellingRules } from '../spellings/rules.ts';
import type { Reading } from '../spellings/spelling.ts';
import type { ValueReader } from '../spellings/value-reader.ts';
import { type ArrowArray, emptyExtent, NO_VALUES } from './arrow-array.ts';
import type { ArrowType } from './arrow-type.ts';
import { inEpoch, isNumber, type NullableColumn, readerFor, textOf, wrongType } from './conversion.ts';
import { type Kernel, kernelFor } from './kernels.ts';
import { namedNullTest, type ValueTest } from './named-nulls.ts';
import { type Field, valuesOf } from './schema.ts';
import { spellForCounting, spellJson, spellMeaning, spellScalar, takesNumbers } from './spelling.ts';
import type { Workspace } from './workspace.ts';

export interface Destination {
  readonly column: NullableColumn;
  /** New, with a row for each of the body's. */
  readonly vector: Vector;
  /** For probes, where each row's fit is noted. With null, a value that does not fit exactly is refused. */
  readonly fits: Uint8Array | null;
  /** Whether a text column takes numbers, times and bools too, as it does when a caller chose it for them. */
  readonly takesAnyScalar: boolean;
}

/** What the request says about the values. */
export interface Spelling {
  /** Null for keys, which are spelled in one way only. */
  readonly rules: SpellingRules | null;
  readonly reading: Reading;
  readonly epoch: TimeUnit | undefined;
}

const SAMPLED_ROWS = 1024;
/** Each value counts as this many more bytes of text. */
const VALUE_WORK = 32;
/** The most that a heap adds to a text. */
const ENTRY_BYTES = 5;
const FORECAST_MARGIN = 1.125;
const MAX_REMEMBERED_ENTRIES = 65_536;
const UTC_MARK = 0x5a;

const spelled = new ByteWriter();
const extent = sharedCursor(emptyExtent());

/** Converts one field's arrays into one column. */
export class ColumnLoader {
  readonly #destination: Destination;
  readonly #workspace: Workspace;
  /** Null when values go one at a time, by way of their text. */
  readonly #kernel: Kernel | null;
  /** For values that may be spelled in more than one way. */
  readonly #reader: ValueReader | null;
  readonly #rules: SpellingRules | null;
  readonly #isNamedNull: ValueTest | null;
  /** The column's type as the request sees it. */
  readonly #type: ColumnType;
  /** The array being loaded, and the row that its first value goes to. */
  #array = NO_VALUES;
  #firstRow = 0;
  /** The row being loaded, for a refusal to name. */
  #row = 0;
  /** About the first number that `epoch` applies to. Null until there is one. */
  #epochDoubts: string[] | null = null;

  constructor(field: Field, destination: Destination, { rules, reading, epoch }: Spelling, workspace: Workspace) {
    const { column, vector } = destination;
    this.#destination = destination;
    this.#workspace = workspace;
    const target = { vector, misfit: (row: number, fit: Fit): void => this.#misfit(row, fit) };
    const source = valuesOf(field).type;
    this.#rules = rules;
    this.#type = withEpoch(column.type, epoch);
    this.#isNamedNull = rules && namedNullTest(source, rules);
    this.#reader = rules && readerFor(source, column, rules, reading);
    this.#kernel = this.#reader === null ? kernelFor(inEpoch(source, column.type, epoch), column.type, target) : null;
  }

  get warnings(): string[] {
    return this.#reader?.warnings ?? this.#epochDoubts ?? [];
  }

  *load(array: ArrowArray, count: number, firstRow: number): Steps {
    this.#array = array;
    this.#firstRow = firstRow;
    const kernel = this.#kernel;
    this.#epochDoubts ??= this.#doubtEpoch(array, count);
    try {
      if (kernel === null || array.dictionary !== null || this.#isNamedNull !== null) yield* this.#loadEach(count);
      else yield* inSlices(0, count, WORK.conversion, (from, to) => this.#loadRuns(kernel, from, to));
    } catch (error) {
      throw error instanceof Refusal ? error.at({ row: this.#row, column: this.#destination.column.name }) : error;
    }
  }

  #doubtEpoch(array: ArrowArray, count: number): string[] | null {
    const type = this.#type;
    if (!(type instanceof EpochType) || array.dictionary !== null || !isNumber(array.type)) return [];
    for (let index = 0; index < Math.min(count, SAMPLED_ROWS); index++) {
      if (array.isNull(index) || this.#isNamedNull?.(array, index)) continue;
      return epochDoubts(this.#destination.column.name, textOf(array, index), type.epoch);
    }
    return null;
  }

  #loadRuns(kernel: Kernel, from: number, to: number): void {
    const array = this.#array;
    for (let index = from; index < to; index++) {
      const end = array.nextNull(index, to);
      if (end > index) kernel(array, index, end, this.#firstRow + index);
      if (end < to) this.#setNull(this.#firstRow + end);
      index = end;
    }
  }

  *#loadEach(count: number): Steps {
    const array = this.#array;
    const { dictionary } = array;
    const { vector } = this.#destination;
    // Rows of a `text` vector never share an entry, since the size of its heap stands for the size of its values.
    // A lenient reader counts what it takes for null, so it must see every row.
    const isCounted = this.#reader !== null && this.#rules?.hints.lenient === true;
    const isShared = dictionary !== null && vector.storage.kind !== 'text' && !isCounted;
    const earlier = new Int32Array(isShared ? Math.min(count, dictionary.length + 1, MAX_REMEMBERED_ENTRIES) : 0);
    let work = 0;
    for (let index = 0; index < count; index++) {
      const row = this.#firstRow + index;
      this.#row = row;
      work += VALUE_WORK;
      if (array.isNull(index)) {
        this.#setNull(row);
      } else if (!isShared || !this.#repeat(earlier, index)) {
        const values = dictionary === null ? array : dictionary.find(array.units(index));
        const at = dictionary === null ? index : dictionary.index;
        let size = this.#store(values, at, row);
        if (size < 0) {
          yield* this.#grow(vector.heap as TextHeap, -size, row);
          size = this.#store(values, at, row);
        }
        work += size;
      }
      if (work * 2 * WORK.word < WORK_PER_STEP) continue;
      work = 0;
      yield;
    }
  }

  /** Copies the value from an earlier row with the same dictionary entry, if one is remembered. */
  #repeat(earlier: Int32Array, index: number): boolean {
    const entry = this.#array.units(index);
    const slot = (entry >>> 0) % earlier.length;
    const known = earlier[slot] - 1;
    if (known < 0 || this.#array.units(known) !== entry) {
      earlier[slot] = index + 1;
      return false;
    }
    const { vector, fits } = this.#destination;
    const { width, words, flags } = vector;
    const from = this.#firstRow + known;
    const row = this.#firstRow + index;
    for (let word = 0; word < width; word++) words[row * width + word] = words[from * width + word];
    if (flags !== null) flags[row] = flags[from];
    if (fits !== null) fits[row] = fits[from];
    if (vector.heap !== null) this.#workspace.countText(vector.valueBytes(row));
    return true;
  }

  /** Returns the size of the value's text, or stores nothing and returns minus the room that the heap must have. */
  #store(values: ArrowArray, index: number, row: number): number {
    const { column, vector } = this.#destination;
    if (values.isNull(index) || this.#isNamedNull?.(values, index)) {
      this.#setNull(row);
      return 0;
    }
    if (this.#kernel !== null) {
      this.#kernel(values, index, index + 1, row);
      return 0;
    }
    this.#findText(values, index);
    const { bytes, start, end } = extent;
    const { heap } = vector;
    const size = end - start;
    const isTooLong = size > this.#workspace.limits.valueBytes;
    if (heap !== null && !isTooLong && heap.length + size + ENTRY_BYTES > heap.bytes.length) return -size - ENTRY_BYTES;
    this.#workspace.countText(size);
    if (column.type.family === 'json' && values.type.kind !== 'text') {
      vector.setText(row, bytes, start, end);
      return size;
    }
    if (this.#reader !== null) {
      this.#reader.read(bytes, start, end, vector, row);
      return size;
    }
    const fit = this.#type.parse(bytes, start, end, vector, row);
    if (fit !== Fit.exact) this.#misfit(row, fit);
    // The JSON text `null` is a null.
    if (vector.isNull(row)) this.#setNull(row);
    return size;
  }

  #findText(values: ArrowArray, index: number): void {
    const { column, takesAnyScalar } = this.#destination;
    const { type } = values;
    const isRead = this.#reader !== null;
    if (type.kind === 'text' && (isRead || column.type.accepts('string'))) {
      values.text(index, extent);
      return;
    }
    spelled.length = 0;
    if (column.type.family === 'json') {
      spellJson(values, index, spelled, this.#workspace.limits.valueBytes);
    } else if (isNumber(type) && (isRead || this.#type !== column.type)) {
      spellForCounting(values, index, spelled);
    } else if (isRead || isSpelledFor(column.type, type, takesAnyScalar)) {
      spellMeaning(values, index, spelled);
      // Only a time with no zone is left to the reader, which puts it in the request's.
      if (isRead && spelled.buffer[spelled.length - 1] === UTC_MARK) spelled.length--;
    } else {
      throw wrongType(values, index, column, this.#rules);
    }
    extent.bytes = spelled.buffer;
    extent.start = 0;
    extent.end = spelled.length;
  }

  #setNull(row: number): void {
    const { column, vector } = this.#destination;
    if (!column.nullable) throw missingValue(column).at({ row });
    vector.setNull(row);
  }

  #misfit(row: number, fit: Fit): void {
    const { column, fits } = this.#destination;
    if (fits !== null && fit !== Fit.invalid && fit !== Fit.tooLong) {
      if (fit !== Fit.overflow) fits[row] = fit;
      return;
    }
    this.#row = row;
    const given = new ByteWriter();
    const spell = takesNumbers(column.type) ? spellScalar : spellMeaning;
    withValue(this.#array, row - this.#firstRow, (values, index) => spell(values, index, given));
    throw misfit({ ...column, type: this.#type }, excerpt(given.buffer, 0, given.length), fit);
  }

  /** As `TextHeap.reserve`, but paid for first, copied in steps, and sized by what the rows so far suggest. */
  *#grow(heap: TextHeap, bytes: number, row: number): Steps {
    const needed = heap.length + bytes;
    // Past the limit the heap itself refuses.
    if (needed > MAX_TEXT_BYTES_PER_COLUMN) heap.reserve(bytes);
    let forecast = (needed / (row + 1)) * this.#destination.vector.capacity * FORECAST_MARGIN;
    // A forecast from few rows is approached by quarters, so the heaps left behind add up to a third of the last.
    while (forecast > needed * 8) forecast /= 4;
    const size = Math.ceil(Math.min(forecast, MAX_TEXT_BYTES_PER_COLUMN));
    this.#workspace.reservation.reserve(size - heap.bytes.length);
    const grown = this.#workspace.memory.bytes(size);
    yield* inSlices(0, heap.length, 1 / 4, (from, to) => grown.set(heap.bytes.subarray(from, to), from));
    heap.bytes = grown;
  }
}

/** Whether a column takes these values, which are not text, by way of their spelling. */
function isSpelledFor({ family }: ColumnType, source: ArrowType, takesAnyScalar: boolean): boolean {
  if (family === 'text') return source.kind === 'uuid' || (takesAnyScalar && source.stored !== 'json');
  return source.period !== null && (family === 'date' || family === 'timestamp');
}

/** Calls `use` with the place of a value, which is in the dictionary if the array has one. */
export function withValue(array: ArrowArray, index: number, use: (values: ArrowArray, index: number) => void): void {
  const { dictionary } = array;
  if (dictionary === null) use(array, index);
  else use(dictionary.find(array.units(index)), dictionary.index);
}
