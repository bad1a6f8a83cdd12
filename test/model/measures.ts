import { fractionOf, nearestFloat } from './floats.ts';
import { type Fraction, plus, whole } from './fraction.ts';
import type { Parameters } from './parameters.ts';
import { badRequest } from './refusal.ts';
import type { Column, Row, Table } from './table.ts';
import { COUNT, compareValues, FLOAT64, isNumeric, sumType, type Type, type Value } from './types.ts';

interface Measure {
  /** Of the answer. Refuses a type that has no such measure. */
  type(source: Type): Type;
  /** Of values in stored order, none of them null, and at least one. */
  of(values: Value[]): Value;
}

const isFloat = (value: Value): value is number => typeof value === 'number';
const numeric = (type: Type): Type => (isNumeric(type) ? type : badRequest());
const ordered = (type: Type): Type => (type.kind === 'json' ? badRequest() : type);

/** The exact total over `divisor`, rounded once. */
function roundedShare(values: Value[], divisor: number): number {
  const unbounded = values.filter(isFloat).filter((value) => !Number.isFinite(value));
  if (unbounded.length > 0) return unbounded.reduce((a, b) => a + b);
  const { n, d } = values.map((value) => (isFloat(value) ? fractionOf(value) : (value as Fraction))).reduce(plus);
  return nearestFloat({ n, d: d * BigInt(divisor) });
}

const MEASURES: Record<string, Measure> = {
  count: { type: () => COUNT, of: (values) => whole(BigInt(values.length)) },
  sum: {
    type: (source) => (numeric(source).kind === 'float' ? FLOAT64 : sumType(source)),
    of: (values) => (isFloat(values[0]) ? roundedShare(values, 1) : (values as Fraction[]).reduce(plus)),
  },
  mean: { type: (source) => numeric(source) && FLOAT64, of: (values) => roundedShare(values, values.length) },
  min: { type: ordered, of: (values) => values.reduce((a, b) => (compareValues(b, a) < 0 ? b : a)) },
  max: { type: ordered, of: (values) => values.reduce((a, b) => (compareValues(b, a) > 0 ? b : a)) },
  first: { type: (source) => source, of: (values) => values[0] },
  last: { type: (source) => source, of: (values) => values[values.length - 1] },
};

export const MEASURE_NAMES = Object.keys(MEASURES);

/** The columns of an answer: `leading` as they are, then `added` under names that are not taken. */
export function withAdded(leading: Column[], added: { name: string; type: Type }[]): Column[] {
  const columns = [...leading];
  for (let { name, type } of added) {
    while (columns.some((column) => column.name === name)) name = `_${name}`;
    columns.push({ name, type, nullable: true, index: columns.length });
  }
  return columns;
}

/** The measures that a request asks for, and their values over some rows. */
export function measuresIn(table: Table, given: Parameters) {
  const asked = MEASURE_NAMES.flatMap((name) => given.columns(name, table).map((source) => ({ name, source })));
  return {
    columns: asked.map(({ name, source }) => ({
      name: `${source.name}_${name}`,
      type: MEASURES[name].type(source.type),
    })),
    over: (rows: Row[]): Value[] =>
      asked.map(({ name, source }) => {
        const values = rows.map((row) => row.cells[source.index]).filter((value) => value !== null);
        return values.length > 0 || name === 'count' ? MEASURES[name].of(values) : null;
      }),
  };
}
