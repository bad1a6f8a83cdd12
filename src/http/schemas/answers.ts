import { type TObject, Type } from 'typebox';
import { STATUS_OF_CODE } from '../../base/errors.ts';
import { MAX_COLUMNS, MAX_SORT_COLUMNS } from '../../base/limits.ts';
import { READ_ANSWERS } from './read-answers.ts';
import { closed, count, positions, QUOTE, row, rows, version } from './shapes.ts';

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
  '`timestamp(s|ms|us|ns)`, `ip` or `json`.';
const sortBy = Type.Array(Type.String(), {
  description: `1 to ${MAX_SORT_COLUMNS} columns. A leading \`-\` makes one descending, and a leading \`+\` ascending.`,
});
const uniqueBy = {
  type: ['array', 'null'],
  items: { type: 'string' },
  description: "Columns, not nullable, whose values are a row's id.",
};

export const DEFINITION: TObject = closed(
  {
    columns: Type.Array(
      closed({
        name: Type.String(),
        type: Type.String({ description: TYPE_NAMES }),
        nullable: Type.Optional(Type.Boolean()),
      }),
      { description: `1 to ${MAX_COLUMNS} columns.` },
    ),
    sortBy,
    uniqueBy: Type.Optional(uniqueBy),
  },
  QUOTES,
);

/** The named schemas of openapi.yaml. */
export const COMPONENTS = {
  Definition: DEFINITION,
  Dataset: closed(
    {
      name: Type.String(),
      columns: Type.Array(closed({ name: Type.String(), type: Type.String(), nullable: Type.Boolean() })),
      sortBy,
      uniqueBy,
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
  Inserted: closed(
    {
      version,
      inserted: count('Rows added.'),
      replaced: count('Rows that took the place of one with their id.'),
      ignored: count('Rows left out because their id was taken.'),
      positions: Type.Optional(positions("Where each of the request's rows stands after the whole write.")),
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
  Deleted: closed({ version, deleted: count('Rows removed.'), rows: Type.Optional(rows) }, { version: 3, deleted: 1 }),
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
