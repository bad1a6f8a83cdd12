import { invalidRequest, quote } from '../base/errors.ts';
import type { Reservation } from '../base/reservation.ts';
import { endsStep, inSlices, type Steps, WORK } from '../base/steps.ts';
import type { ValueSet } from '../columns/value-set.ts';
import { compareValues, Vector } from '../columns/vector.ts';
import { rowNumbers, sortRows } from '../tree/sorting/sort.ts';
import { Fit } from '../types/column-type.ts';
import { withEpoch } from '../types/epoch-type.ts';
import { misfit } from '../types/misfit.ts';
import type { TimeUnit } from '../types/timestamp-type.ts';
import type { Column, Definition } from './definition.ts';
import { type Literal, spell } from './literal.ts';
import { textPastPrefix } from './selection.ts';

export const TEST_NAMES = ['eq', 'ne', 'in', 'notIn', 'gt', 'gte', 'lt', 'lte', 'startsWith', 'isNull'] as const;
export type TestName = (typeof TEST_NAMES)[number];

/** A test as a request spelled it. Only `in` and `notIn` have other than one value. No column has the same test twice. */
export interface Test {
  readonly column: string;
  readonly name: TestName;
  readonly values: readonly Literal[];
}

/** Tests once they are typed: for some columns, each by its index, the values that pass. It is a plain value. */
export type Filter = readonly { readonly column: number; readonly passes: ValueSet }[];

// What a value that was given means for those that tie with it, and for those below or above.
const EQUAL = 1;
const LISTED = 2;
const EXCLUDED = 4;
const LOWER_LIMIT = 8;
const UPPER_LIMIT = 16;
/** A role that no value has, so that none passes where it is needed. */
const NOTHING = 32;
const ROLES = {
  eq: EQUAL,
  in: LISTED,
  ne: EXCLUDED,
  notIn: EXCLUDED,
  gt: LOWER_LIMIT | EXCLUDED,
  gte: LOWER_LIMIT,
  startsWith: LOWER_LIMIT,
  lt: UPPER_LIMIT | EXCLUDED,
  lte: UPPER_LIMIT,
};

/** As two vectors hold it, and for sorting it. */
const BYTES_PER_VALUE = 64;
/** As UTF-8, in a heap that has room to grow. */
const BYTES_PER_CHARACTER = 4;

/** `parameter` names where the tests were given. */
export function* filterOf(
  definition: Pick<Definition, 'named'>,
  parameter: string,
  tests: readonly Test[],
  epoch: TimeUnit | undefined,
  reservation: Reservation,
): Steps<Filter> {
  const filter: Filter[number][] = [];
  for (const column of definition.named(parameter, [...new Set(tests.map((test) => test.column))])) {
    const own = tests.filter((test) => test.column === column.name);
    let [capacity, characters] = [1, 0];
    for (const test of own) {
      checkTest(parameter, column, test);
      capacity += test.values.length;
      for (const { text } of test.values) characters += text.length;
    }
    reservation.reserve(capacity * BYTES_PER_VALUE + characters * BYTES_PER_CHARACTER);
    const builder = new SetBuilder(column, capacity, epoch);
    for (const test of own) yield* builder.add(test);
    filter.push({ column: column.index, passes: yield* builder.finish() });
  }
  return filter;
}

/** Whether the tests could leave out a row, as all but an empty `notIn` could. */
export function narrows(tests: readonly Test[]): boolean {
  return tests.some(({ name, values }) => name !== 'notIn' || values.length > 0);
}

/** The filter that passes the rows where a column is not null. */
export function notNull({ index, type }: Column): Filter {
  const passes = { cuts: new Vector(type.storage, 0), count: 0, regions: Uint8Array.of(1), hasNull: false };
  return [{ column: index, passes }];
}

function checkTest(parameter: string, { name: column, type }: Column, { name, values: [value] }: Test): void {
  let fault: string | null = null;
  if (name === 'isNull') {
    const isFlag = ['text', 'bool'].includes(value.kind) && ['true', 'false'].includes(value.text);
    const given = `${value.kind === 'text' ? '' : `the JSON ${value.kind} `}${quote(value.text)}`;
    if (!isFlag) fault = `it takes true or false, and is given ${given}`;
  } else if (type.family === 'json') fault = 'that column is json, whose only test is isNull, with true or false';
  else if (name === 'startsWith' && type.family !== 'text')
    fault = `that needs a string or category column, and this one is ${type.name}; give gte and lt`;
  else if (name === 'startsWith' && value.kind === 'null') fault = 'it takes a string, and is given null';
  if (fault !== null)
    throw invalidRequest(`${parameter} tests ${quote(column)} with ${name}, but ${fault}.`, { column });
}

/** Finds the values that pass all the tests of one column, by going through those that they name in order. */
class SetBuilder {
  readonly #column: Column;
  readonly #epoch: TimeUnit | undefined;
  readonly #values: Vector;
  readonly #roles: Uint8Array;
  #count = 0;
  #lowerLimits = 0;
  /** The roles that a value must have to pass. */
  #needed = 0;
  #hasNull = true;

  constructor(column: Column, capacity: number, epoch: TimeUnit | undefined) {
    this.#column = column;
    this.#epoch = epoch;
    this.#values = new Vector(column.type.storage, capacity);
    this.#roles = new Uint8Array(capacity);
  }

  *add({ name, values }: Test): Steps {
    if (name === 'isNull') {
      if (values[0].text === 'true') this.#needed |= NOTHING;
      else this.#hasNull = false;
      return;
    }
    const role = ROLES[name];
    const isLimit = role >= LOWER_LIMIT;
    let namesNull = false;
    for (const [index, literal] of values.entries()) {
      if (literal.kind === 'null') namesNull = true;
      else this.#addValue(literal, role);
      if (endsStep(index + 1, WORK.conversion) || literal.text.length > WORK.visit * WORK.value) yield;
    }
    this.#needed |= isLimit && namesNull ? NOTHING : role & (EQUAL | LISTED);
    this.#hasNull &&= !isLimit && namesNull === (role !== EXCLUDED);
    if (name !== 'startsWith') return;
    const past = textPastPrefix(values[0].text);
    this.#values.setText(this.#count, past, 0, past.length);
    this.#roles[this.#count++] = ROLES.lt;
  }

  *finish(): Steps<ValueSet> {
    const values = this.#values;
    const order = yield* rowNumbers(this.#count);
    yield* sortRows(order, [values], [1]);
    const regions = new Uint8Array(2 * order.length + 1);
    let [count, roles, lowersLeft, isPast] = [0, 0, this.#lowerLimits, false];
    const passes = (held: number): number =>
      Number(lowersLeft === 0 && !isPast && (held & (this.#needed | EXCLUDED)) === this.#needed);
    regions[0] = passes(0);
    yield* inSlices(0, order.length, WORK.row, (from, to) => {
      for (let at = from; at < to; at++) {
        const row = order[at];
        roles |= this.#roles[row];
        if ((this.#roles[row] & LOWER_LIMIT) !== 0) lowersLeft--;
        if (at + 1 < order.length && compareValues(values, row, values, order[at + 1], 1) === 0) continue;
        const own = passes(roles);
        isPast ||= (roles & UPPER_LIMIT) !== 0;
        roles = 0;
        if (own === regions[2 * count] && own === passes(0)) continue;
        order[count++] = row;
        regions[2 * count - 1] = own;
        regions[2 * count] = passes(0);
      }
    });
    const cuts = new Vector(values.storage, count);
    cuts.heap = values.heap;
    cuts.gatherWords(0, values, order, 0, count);
    return { cuts, count, regions: regions.slice(0, 2 * count + 1), hasNull: this.#hasNull };
  }

  /** A value that the column cannot store ties with none, and as a limit lies on one side of its neighbour. */
  #addValue({ kind, text }: Literal, role: number): void {
    const type = withEpoch(this.#column.type, this.#epoch);
    const { buffer, length } = spell(this.#column, { kind, text, epoch: this.#epoch });
    const fit = type.parse(buffer, 0, length, this.#values, this.#count);
    if (fit === Fit.invalid || fit === Fit.tooLong) {
      const refusal = misfit({ ...this.#column, type }, text, fit);
      if (text === 'null') refusal.message += ' For nulls, use the test isNull.';
      else if (text.includes(',')) refusal.message += ' For a list, repeat in or notIn with each value.';
      throw refusal;
    }
    const isExact = fit === Fit.exact || fit === Fit.overflow;
    if (!isExact && role < LOWER_LIMIT) return;
    const isLower = (role & LOWER_LIMIT) !== 0;
    const excludesNeighbour = isLower !== (fit === Fit.below);
    this.#roles[this.#count++] = isExact ? role : (role & ~EXCLUDED) | (excludesNeighbour ? EXCLUDED : 0);
    if (isLower) this.#lowerLimits++;
  }
}
