import {
  type TArray,
  type TBoolean,
  type TEnum,
  type TInteger,
  type TOptional,
  type TString,
  type TUnsafe,
  Type,
} from 'typebox';
import { DEFAULT_PAGE_ROWS, MAX_LISTED_VALUES, MAX_TESTS } from '../../base/limits.ts';
import { TEST_NAMES, type TestName } from '../../dataset/filter.ts';
import type { Literal } from '../../dataset/literal.ts';
import type { JsonKeys } from '../../formats/json/read-keys.ts';
import { MEASURES, type MeasureName } from '../../queries/measures/measures.ts';
import { KEYS_TITLE, TESTS_TITLE } from '../request/parameters.ts';
import type { TestList } from '../request/test-list.ts';

const SCALAR = { type: ['string', 'number', 'boolean', 'null'] };
const ANY_VALUE = { type: [...SCALAR.type, 'array', 'object'] };

export const flag = (description: string): TOptional<TBoolean> => Type.Optional(Type.Boolean({ description }));
export const text = (description: string): TOptional<TString> => Type.Optional(Type.String({ description }));
export const integer = (description: string, minimum: number | null = 0): TOptional<TInteger> =>
  Type.Optional(Type.Integer(minimum === null ? { description } : { description, minimum }));
export const choice = <const Choices extends string[]>(
  choices: readonly [...Choices],
  description: string,
): TOptional<TEnum<Choices>> => Type.Optional(Type.Enum(choices, { type: 'string', description }));
export const names = (description: string): TArray<TString> => Type.Array(Type.String(), { description });
export const value = (description: string): TOptional<TUnsafe<Literal>> =>
  Type.Optional(Type.Unsafe<Literal>({ ...SCALAR, description }));
export const anyValue = (description: string): TOptional<TUnsafe<Literal>> =>
  Type.Optional(Type.Unsafe<Literal>({ ...ANY_VALUE, description }));
export const values = (description: string): TArray<TUnsafe<Literal>> =>
  Type.Array(Type.Unsafe<Literal>(SCALAR), { description });
export const valuesByColumn = (description: string): TOptional<TUnsafe<[string, Literal][]>> =>
  Type.Optional(Type.Unsafe<[string, Literal][]>({ type: 'object', additionalProperties: true, description }));

export const minVersion = integer('Wait briefly for the dataset to reach this version; then answer 503.');
export const order = text("One of the dataset's `orders`. The request is answered as if that were its `sortBy`.");
export const int64 = choice(
  ['number', 'string'],
  '`string` quotes int64 and uint64 values, for parsers that round past 2^53.',
);
export const epoch = choice(
  ['s', 'ms', 'us', 'ns'],
  'Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.',
);
export const select = Type.Optional(names('The columns to return, in this order. All by default.'));
export const layout = choice(
  ['rows', 'columns'],
  '`columns` answers a list for each column in place of an object for each row.',
);
export const groupBy = Type.Optional(names('The first one or more sort columns. Rows equal in them are a group.'));
export const id = values("The row's values of the `uniqueBy` columns, in their order.");
export const limit = integer(`The most to return: ${DEFAULT_PAGE_ROWS} by default, and 0 to only count.`);
export const cursor = text('`next` from the page before. The other parameters stay the same.');

const tested = (description: string): object => ({ ...SCALAR, description });
const listed = (description: string): object => ({
  description,
  anyOf: [{ type: 'array', items: SCALAR }, { type: SCALAR.type.slice(0, -1) }],
});

/** The tests of one column, in JSON. */
export const COLUMN_TESTS = {
  type: 'object',
  minProperties: 1,
  additionalProperties: false,
  properties: {
    eq: tested('Passes the values that tie with this one, or nulls.'),
    ne: tested('Passes the rows that `eq` does not, so nulls too.'),
    in: listed('Passes the values that tie with one of these. An empty list passes nothing.'),
    notIn: listed('Passes the rows that `in` does not, so nulls too.'),
    gt: tested('Passes greater values, and never a null. NaN is the greatest float.'),
    gte: tested('As `gt`, or equal.'),
    lt: tested('Passes lesser values, and never a null.'),
    lte: tested('As `lt`, or equal.'),
    startsWith: { type: 'string', description: 'Passes the texts that start with this.' },
    isNull: { type: 'boolean', description: 'Passes nulls, or the rest. It is the only test for a `json` column.' },
  } satisfies Record<TestName, object>,
};

export const where = Type.Optional(
  Type.Unsafe<TestList>({
    title: TESTS_TITLE,
    type: 'object',
    additionalProperties: { anyOf: [SCALAR, { $ref: '#/components/schemas/ColumnTests' }] },
    description:
      'Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows. ' +
      `In a query, repeat \`column:test:value\`, with the tests ${TEST_NAMES.map((name) => `\`${name}\``).join(', ')}. ` +
      'In JSON, give each column an object of tests, or a value for `eq`. ' +
      `At most ${MAX_TESTS} tests, and ${MAX_LISTED_VALUES} values in their lists.`,
  }),
);

export const KEY_OR_KEYS = {
  key: Type.Optional(values('Values for the first one or more sort columns.')),
  keys: Type.Optional(
    Type.Unsafe<JsonKeys>({
      title: KEYS_TITLE,
      type: 'array',
      items: { anyOf: [SCALAR, { type: 'array', items: SCALAR }] },
      description: 'A batch in place of `key`. Each key is a value or a list of values; answers keep their order.',
    }),
  ),
};

export const SELECTION = {
  key: Type.Optional(values('Keep the rows whose leading sort columns equal these values.')),
  gt: value('Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.'),
  gte: value('As `gt`, or equal.'),
  lt: value('Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.'),
  lte: value('As `lt`, or equal.'),
  startsWith: text('Keep the rows whose `on` column, a text one, starts with this.'),
  start: integer('Keep the rows from this position of the dataset on.'),
  end: integer('Keep the rows before this position of the dataset.'),
  where,
  order,
};

export const SELECTION_ACROSS = {
  ...SELECTION,
  on: text(
    'The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`. ' +
      'With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.',
  ),
  head: integer('Keep the first rows of each run. `-n` keeps all but the last n.', null),
  tail: integer('Keep the last rows of each run. `-n` keeps all but the first n.', null),
};

export const MEASURE_LISTS = Object.fromEntries(
  Object.entries(MEASURES).map(([name, { description }]) => [
    name,
    Type.Optional(names(`${description} Each column named adds \`<column>_${name}\`.`)),
  ]),
) as Record<MeasureName, TOptional<TArray<TString>>>;

export const INTERVAL_END = {
  through: text("A column that holds the last point of each row's interval. Null there is open-ended."),
  until: text("A column that holds the first point past each row's interval. Null there is open-ended."),
};

export const DIRECTION = {
  reverse: flag('Go from the last row of the selection to the first.'),
  skip: integer('Pass over this many rows first. Without `where`, it costs the same however many they are.'),
};

export const PAGE = { ...SELECTION_ACROSS, ...DIRECTION, limit, cursor, select, layout, int64, epoch, minVersion };
