import type { Memory } from '../base/memory.ts';
import type { Reservation } from '../base/reservation.ts';
import { inSlices, type Steps, WORK, WORK_PER_STEP } from '../base/steps.ts';
import { Vector } from '../columns/vector.ts';
import type { Column } from '../dataset/definition.ts';
import { NULL_VALUE, PositionSource, type RowSource, type TableColumn } from '../dataset/table.ts';
import type { Rows } from '../tree/leaves/window.ts';
import { Finger } from '../tree/search/finger.ts';
import { ReadAhead } from '../tree/search/read-ahead.ts';
import type { Tree } from '../tree/tree.ts';
import { type ColumnType, Fit } from '../types/column-type.ts';
import type { CountingType } from '../types/counting-type.ts';
import { DecimalType, MAX_PRECISION } from '../types/decimal-type.ts';
import type { FixedPointType } from '../types/fixed-point-type.ts';
import { FloatType } from '../types/float-type.ts';
import { IntegerType } from '../types/integer-type.ts';
import { typeNamed } from '../types/registry.ts';
import { WideIntegerType } from '../types/wide-integer-type.ts';

const FLOAT64 = new FloatType(64);
const INT64 = new IntegerType(64, true);
const WIDE_INTEGER = new WideIntegerType();
const TEXT = typeNamed('string');
/** Starting on a column costs as much as this many of its rows. */
const ROWS_PER_COLUMN = 64;
/** Its place in a list, and itself when it is a BigInt. */
export const CELL_BYTES = 40;

/** A measure's result for one row. */
export type Cell = number | bigint | null;

/** What a cell is: a count, a float64, a sum of a column's units, or the position of one of its values. */
export type Form = 'count' | 'float' | 'sum' | 'position';

/** A column in the making, from a cell for each row. */
export interface Results {
  set(index: number, cell: Cell): void;
  finish(name: string): Steps<TableColumn>;
}

/** Takes the name, with as many underscores in front as make it a new one. */
export function freeName(taken: Set<string>, wanted: string): string {
  let name = wanted;
  while (taken.has(name)) name = `_${name}`;
  taken.add(name);
  return name;
}

/** What an answer needs from its request. */
export interface AnswerContext {
  readonly reservation: Reservation;
  readonly memory: Memory;
  /** Whether the answer is JSON in which 64-bit integers are strings. */
  readonly quotesInt64: boolean;
}

/** The columns of an answer whose values are worked out, and not just shown. It is their row source too. */
export class AnswerColumns implements RowSource, Rows {
  readonly tree: Tree;
  readonly reservation: Reservation;
  readonly count: number;
  readonly rows = this;
  readonly step = 1;
  row = 0;
  readonly #context: AnswerContext;
  readonly #vectors: Vector[] = [];
  #rowsSincePause = 0;

  constructor(tree: Tree, count: number, context: AnswerContext) {
    this.tree = tree;
    this.reservation = context.reservation;
    this.count = count;
    this.#context = context;
  }

  seek(index: number): number {
    this.row = index;
    return this.count - index;
  }

  column(slot: number): Vector {
    return this.#vectors[slot];
  }

  /** To be asked after each pass over the rows, as a thousand short columns are long work too. */
  isPauseDue(): boolean {
    this.#rowsSincePause += this.count + ROWS_PER_COLUMN;
    const isDue = this.#rowsSincePause * WORK.value >= WORK_PER_STEP;
    if (isDue) this.#rowsSincePause = 0;
    return isDue;
  }

  numbers(): Float64Array {
    this.reservation.reserve(this.count * 8);
    return this.#context.memory.floats(this.count);
  }

  /** For a measure of a column. */
  results(form: Form, column: Column): Results {
    if (form === 'sum') {
      this.reservation.reserve(this.count * CELL_BYTES);
      const sums = new Array<Cell>(this.count);
      const { family, scale } = column.type as FixedPointType;
      return {
        set(index, sum): void {
          sums[index] = sum;
        },
        finish: (name) => this.units(name, sums, family === 'integer' ? INT64 : new DecimalType(MAX_PRECISION, scale)),
      };
    }
    if (form === 'float') {
      const vector = this.newVector(FLOAT64);
      return {
        set: (index, value) => (value === null ? vector.setNull(index) : FLOAT64.write(value as number, vector, index)),
        finish: (name) => done(this.add(name, FLOAT64, vector)),
      };
    }
    const numbers = this.numbers();
    return {
      set(index, number): void {
        numbers[index] = (number as number | null) ?? -1;
      },
      finish: (name) => (form === 'count' ? this.counts(name, numbers) : this.stored(name, column, numbers)),
    };
  }

  /** A column's values at these positions, with the fallback for -1. */
  *stored(
    name: string,
    { type, slot }: Column,
    positions: ArrayLike<number>,
    fallback = NULL_VALUE,
  ): Steps<TableColumn> {
    // Text can be long, so it is printed from the tree.
    if (type.storage.kind !== 'fixed') {
      return { name, type, nullable: true, source: new PositionSource(this.tree, positions), slot, fallback };
    }
    const vector = this.newVector(type);
    const finger = new Finger(this.tree);
    const ahead = new ReadAhead(this.tree, slot);
    yield* inSlices(0, this.count, WORK.row, (from, to) => {
      for (let index = from; index < to; index++) {
        const position = positions[index];
        if (position < 0) vector.copyValue(index, fallback, 0);
        else if (index > 0 && position === positions[index - 1]) vector.copyValue(index, vector, index - 1);
        else {
          ahead.visit(finger.moveTo(position).leafStart);
          finger.leaf.copyRows(slot, finger.row, finger.row + 1, vector, index);
        }
      }
    });
    return this.add(name, type, vector);
  }

  /** Counts are never quoted. */
  *counts(name: string, counts: ArrayLike<number>): Steps<TableColumn> {
    const type = this.#context.quotesInt64 ? WIDE_INTEGER : INT64;
    return { ...(yield* this.units(name, counts, type)), nullable: false };
  }

  /** Counts of the type's units. If one is past the range of a type of numbers, all get a wider one. */
  *units(name: string, values: ArrayLike<Cell>, type: CountingType): Steps<TableColumn> {
    const vector = this.newVector(type);
    let fits = true;
    yield* inSlices(0, this.count, WORK.row, (from, to) => {
      for (let index = from; index < to; index++) {
        const value = values[index];
        if (value === null) vector.setNull(index);
        else {
          const fit =
            typeof value === 'number' ? type.writeNumber(value, vector, index) : type.write(value, vector, index);
          fits &&= fit === Fit.exact;
        }
      }
    });
    if (fits || !(type instanceof IntegerType || type instanceof DecimalType)) return this.add(name, type, vector);
    if (type instanceof DecimalType && type.precision === MAX_PRECISION)
      return yield* this.#digits(name, values, type.scale);
    const isBare = type instanceof IntegerType && !(type.bits === 64 && this.#context.quotesInt64);
    return yield* this.units(name, values, isBare ? WIDE_INTEGER : new DecimalType(MAX_PRECISION, type.scale));
  }

  newVector({ storage }: ColumnType): Vector {
    this.reservation.reserve(this.count * (storage.width * 4 + 1));
    return new Vector(storage, this.count, this.#context.memory);
  }

  add(name: string, type: ColumnType, vector: Vector): TableColumn {
    return { name, type, nullable: true, source: this, slot: this.#vectors.push(vector) - 1, fallback: NULL_VALUE };
  }

  /** Decimals with more digits than any type has, as text. */
  *#digits(name: string, values: ArrayLike<Cell>, scale: number): Steps<TableColumn> {
    const vector = this.newVector(TEXT);
    this.reservation.reserve(this.count * 4 * MAX_PRECISION);
    yield* inSlices(0, this.count, WORK.conversion, (from, to) => {
      for (let index = from; index < to; index++) {
        const value = values[index];
        const text = value === null ? null : Buffer.from(decimalText(value, scale));
        if (text === null) vector.setNull(index);
        else vector.setText(index, text, 0, text.length);
      }
    });
    return this.add(name, TEXT, vector);
  }
}

function decimalText(units: number | bigint, scale: number): string {
  return String(units).replace(/\d+/, (digits) => {
    const padded = digits.padStart(scale + 1, '0');
    return scale === 0 ? padded : `${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
  });
}

// biome-ignore lint/correctness/useYield: there is nothing left to do
function* done(column: TableColumn): Steps<TableColumn> {
  return column;
}
