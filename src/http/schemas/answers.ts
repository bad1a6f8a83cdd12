import { type TObject, Type } from 'typebox';
import { STATUS_OF_CODE } from '../../base/errors.ts';
import { MAX_COLUMNS, MAX_KEEP_KEYS, MAX_ORDERS, MAX_SORT_COLUMNS, REMEMBERED_KEYS } from '../../base/limits.ts';
import type { MemberName } from '../../dataset/optional-members.ts';
import { anyValue } from './parameters.ts';
import { READ_ANSWERS } from './read-answers.ts';
import {
  boundWarnings,
  closed,
  columns,
  count,
  orNull,
  positions,
  QUOTE,
  row,
  rowOrNull,
  rows,
  version,
} from './shapes.ts';

const QUOTES = {
  columns: [
    { name: 'symbol', type: 'category', nullable: false },
    { name: 'time', type: 'timestamp(us)', nullable: false },
    { name: 'price', type: 'float64', nullable: true },
  ],
  sortBy: ['symbol', 'time'],
};
const DESCRIBED = { name: 'quotes', ...QUOTES, uniqueBy: null, count: 3, version: 2, memoryBytes: 1800 };
const PLAYER = { player: 'ada', score: 80 };

const TYPE_NAMES =
  '`bool`, `int8` to `int64`, `uint8` to `uint64`, `float32`, `float64`, `decimal(p,s)`, `string`, `category`, `date`, ' +
  '`timestamp(s|ms|us|ns)`, `ip`, `cidr` or `json`.';
const sortBy = Type.Array(Type.String(), {
  description: `1 to ${MAX_SORT_COLUMNS} columns. A leading \`-\` makes one descending, and a leading \`+\` ascending.`,
});
const uniqueBy = {
  type: ['array', 'null'],
  items: { type: 'string' },
  description: "Columns, not nullable, whose values are a row's id.",
};

const MEMBERS = {
  orders: Type.Optional({
    type: ['object', 'null'],
    additionalProperties: { type: ['array', 'string', 'null'], items: { type: 'string' } },
    description:
      `Up to ${MAX_ORDERS} more orders of the same rows, named as datasets are, each written as \`sortBy\` is. Answered only when set. ` +
      'A PATCH adds or replaces those that it names, and removes those that are null; null in place of the object removes all.',
  }),
  keepKeys: Type.Optional({
    type: ['integer', 'null'],
    minimum: REMEMBERED_KEYS,
    maximum: MAX_KEEP_KEYS,
    description: `How many idempotency keys are remembered, in place of ${REMEMBERED_KEYS}. Answered only when set; null in a PATCH removes it.`,
  }),
} satisfies Record<MemberName, object>;

const COLUMN = {
  name: Type.String(),
  type: Type.String({ description: TYPE_NAMES }),
  nullable: Type.Optional(Type.Boolean()),
};

export const DEFINITION: TObject = closed(
  {
    columns: Type.Array(closed(COLUMN), { description: `1 to ${MAX_COLUMNS} columns.` }),
    sortBy,
    uniqueBy: Type.Optional(uniqueBy),
    ...MEMBERS,
  },
  QUOTES,
);

/** The named schemas of openapi.yaml. */
export const COMPONENTS = {
  Definition: DEFINITION,
  Redefinition: closed(
    {
      rename: Type.Optional({
        type: 'object',
        additionalProperties: { type: 'string' },
        description: 'New names by old. The later steps use the new ones.',
      }),
      drop: Type.Optional(Type.Array(Type.String(), { description: 'Columns to remove.' })),
      change: Type.Optional(
        Type.Array(closed({ ...COLUMN, type: Type.Optional(COLUMN.type) }), {
          description: 'What is left out stays as it is.',
        }),
      ),
      add: Type.Optional(
        Type.Array(closed({ ...COLUMN, default: anyValue('For the rows that are there now; null if left out.') }), {
          description: 'Columns to put at the end.',
        }),
      ),
      sortBy: Type.Optional(sortBy),
      uniqueBy: Type.Optional(uniqueBy),
      ...MEMBERS,
    },
    { rename: { price: 'bid' }, add: [{ name: 'venue', type: 'category', default: 'XNYS' }] },
  ),
  Dataset: closed(
    {
      name: Type.String(),
      columns: Type.Array(closed({ name: Type.String(), type: Type.String(), nullable: Type.Boolean() })),
      sortBy,
      uniqueBy,
      ...MEMBERS,
      count: count('Rows held.'),
      version: count('Rises by 1 with each write, and never restarts for a name.'),
      memoryBytes: count('Memory held. The one figure that may differ between releases and replicas.'),
    },
    DESCRIBED,
  ),
  DatasetList: closed({ datasets: Type.Array({ $ref: '#/components/schemas/Dataset' }) }, { datasets: [DESCRIBED] }),
  Rows: {
    anyOf: [
      rows,
      closed({ rows }),
      closed({ columns: { type: 'object', additionalProperties: true } }),
      { type: 'array', items: { type: 'array', items: {} }, description: 'With `columns` or `headerRow`.' },
      { type: 'object', additionalProperties: true, description: 'With `path`, which names the member with the rows.' },
    ],
    examples: [[QUOTE]],
  },
  ...READ_ANSWERS,
  Rank: closed(
    {
      version,
      position: count("The row's position in the dataset."),
      rank: count('1 plus the rows of its group with an earlier key.'),
      count: count('Rows in its group.'),
      row,
      before: rows,
      after: rows,
    },
    { version: 5, position: 1, rank: 2, count: 2, row: PLAYER, before: [{ player: 'kit', score: 95 }], after: [] },
  ),
  BatchRanks: closed(
    {
      version,
      positions: Type.Array(orNull('integer', 'For each id, or null if no row has it.')),
      ranks: Type.Array(orNull('integer', '1 plus the rows of its group with an earlier key.')),
      counts: Type.Array(orNull('integer', 'Rows in its group.')),
      rows: Type.Optional(Type.Array(rowOrNull)),
      columns,
    },
    { version: 5, positions: [1, null], ranks: [2, null], counts: [2, null], rows: [PLAYER, null] },
  ),
  Inserted: closed(
    {
      version,
      inserted: count('Rows added.'),
      replaced: count('Rows that replaced or updated the one with their id.'),
      ignored: count('Rows left out because their id was taken.'),
      positions: Type.Optional(positions("Where each of the request's rows stands after the whole write.")),
      rows: Type.Optional(rows),
      warnings: Type.Optional(
        Type.Array(Type.String(), { description: 'What was guessed about the file, if anything.' }),
      ),
    },
    { version: 2, inserted: 1, replaced: 0, ignored: 0, positions: [2] },
  ),
  Patched: closed(
    { version, position: count('Where the row stands now.'), row },
    { version: 5, position: 1, row: PLAYER },
  ),
  Updated: closed(
    { version, updated: count('Rows changed.'), rows: Type.Optional(rows), warnings: boundWarnings },
    { version: 3, updated: 1 },
  ),
  Deleted: closed(
    { version, deleted: count('Rows removed.'), rows: Type.Optional(rows), warnings: boundWarnings },
    { version: 3, deleted: 1 },
  ),
  Health: closed(
    {
      status: Type.Literal('ok'),
      writesStopped: Type.Optional(Type.String({ description: 'Why writes are refused for now, if they are.' })),
      lag: Type.Optional({
        type: 'object',
        additionalProperties: { type: 'integer' },
        description: 'On a replica: by dataset, the log records not yet applied.',
      }),
    },
    { status: 'ok' },
  ),
  Problem: closed(
    {
      status: Type.Integer(),
      title: Type.String(),
      code: Type.Enum(Object.keys(STATUS_OF_CODE), { type: 'string', description: 'Stable; match on this.' }),
      detail: Type.String({ description: 'What was given and what would be accepted. Its wording may change.' }),
      column: Type.Optional(Type.String()),
      row: Type.Optional(count('From 0.')),
      line: Type.Optional(Type.Integer({ minimum: 1, description: 'From 1, in text files.' })),
    },
    { status: 404, title: 'Not Found', code: 'dataset_not_found', detail: 'There is no dataset "quotes".' },
  ),
};

export type ComponentName = keyof typeof COMPONENTS;

export function component(name: ComponentName): object {
  return { $ref: `#/components/schemas/${name}` };
}

export const TEXT = { type: 'string' };
export const BINARY = { type: 'string', format: 'binary' };
