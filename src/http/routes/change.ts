import { type Static, type TObject, Type } from 'typebox';
import { invalidRequest, quote } from '../../base/errors.ts';
import { BULK } from '../../base/memory.ts';
import { andThen, pace } from '../../base/pace.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import type { Column, Definition } from '../../dataset/definition.ts';
import { filterOf, narrows } from '../../dataset/filter.ts';
import { idOf } from '../../dataset/id-lookup.ts';
import { type Literal, storable } from '../../dataset/literal.ts';
import { boundWarnings, checkBoundAim } from '../../dataset/misaimed-bound.ts';
import { Order } from '../../dataset/order.ts';
import { selectionOf } from '../../dataset/selection.ts';
import { unknownColumn } from '../../formats/creation.ts';
import { bytesOfIds, readIds } from '../../formats/json/read-ids.ts';
import type { Change, ChosenRows, Delete, OneRow, Patch, PatchSelection } from '../../writes/command.ts';
import { expectationOf } from '../../writes/planning/expectations.ts';
import { incrementOf } from '../../writes/planning/sums.ts';
import type { Exchange } from '../request/exchange.ts';
import { MEDIA_TYPES } from '../request/media.ts';
import { Parameters } from '../request/parameters.ts';
import { type App, DATASET_PATH, type RouteDocs } from '../route.ts';
import { component } from '../schemas/answers.ts';
import { ids } from '../schemas/ids.ts';
import { DIRECTION, epoch, flag, id, int64, integer, SELECTION_ACROSS, valuesByColumn } from '../schemas/parameters.ts';
import { jsonBodyOf } from '../schemas/read-docs.ts';
import { existing, write } from '../write-route.ts';
import { jsonOptions } from './reading.ts';

const WHICH_ROWS = {
  id: Type.Optional(id),
  if: valuesByColumn('With `id`: the write is refused with 412 unless the row is there with these values.'),
  ...SELECTION_ACROSS,
  ...DIRECTION,
  limit: integer('The most rows to take. No limit by default.'),
  all: flag('Needed to take every row, so that a forgotten parameter cannot.'),
  returning: flag('Answer the rows too.'),
  int64,
  epoch,
};
type Which = Static<TObject<typeof WHICH_ROWS>>;

const PATCH = Type.Object({
  ...WHICH_ROWS,
  set: valuesByColumn('New values by column.'),
  add: valuesByColumn('Amounts to add to numeric columns. An overflow is refused.'),
});
const DELETE = Type.Object({ ...WHICH_ROWS, ids });

/** The parameters that say which rows. `on` and `order` only say what others apply to. */
const NARROWERS = [
  ...Object.keys(SELECTION_ACROSS).filter((name) => name !== 'on' && name !== 'order'),
  'skip',
  'limit',
] as (keyof Which)[];

const PATCH_DOCS: RouteDocs = {
  operationId: 'patchRow',
  tag: 'Writes',
  summary: 'Change rows',
  description:
    'By id or by selection; only the first can change an id. A row keeps its place if its sort key is unchanged; ' +
    'otherwise it arrives anew, after its equals.',
  body: { [MEDIA_TYPES.json]: jsonBodyOf(PATCH) },
  isBodyOptional: true,
  answers: {
    200: {
      description: 'By id, the row as it is now. By selection, how many were changed.',
      content: { [MEDIA_TYPES.json]: { anyOf: [component('Patched'), component('Updated')] } },
    },
  },
};

const DELETE_DOCS: RouteDocs = {
  operationId: 'deleteRows',
  tag: 'Writes',
  summary: 'Delete rows',
  description:
    'By id, by a list of ids or by selection. `limit=1&returning=true` pops the first row; `skip=100` keeps the first hundred.',
  body: { [MEDIA_TYPES.json]: jsonBodyOf(DELETE) },
  isBodyOptional: true,
  answers: { 200: { description: 'The rows were deleted.', content: { [MEDIA_TYPES.json]: component('Deleted') } } },
};

export function addChanges(app: App): void {
  addChange(app, 'PATCH', PATCH, PATCH_DOCS, patchOf);
  addChange(app, 'DELETE', DELETE, DELETE_DOCS, deletionOf);
}

function addChange<Schema extends typeof PATCH | typeof DELETE>(
  app: App,
  method: 'PATCH' | 'DELETE',
  parameters: Schema,
  docs: RouteDocs,
  changeOf: (exchange: Exchange, dataset: Dataset, order: Order, given: Static<Schema>) => Change | Promise<Change>,
): void {
  const reader = new Parameters(parameters);
  app.route({
    method,
    url: `${DATASET_PATH}/rows`,
    schema: { querystring: parameters as TObject },
    config: { access: 'write', docs },
    handler: (request, reply) =>
      write(request, reply, 'pass', async (exchange) => {
        // Before the body's parameters join those of the query.
        const emptyBound = emptyBoundOf(request.query as Which);
        const given = await exchange.parameters(reader);
        return {
          printing: jsonOptions({ parameters: given as Which }),
          warnings: ({ definition }) =>
            boundWarnings(definition.findOrder((given as Which).order) ?? definition, given as Which),
          change: (dataset) => {
            if (emptyBound !== null) throw invalidRequest(`${emptyBound} Empty text can be given in a JSON body.`);
            const current = existing(exchange, dataset);
            const change = changeOf(exchange, current, new Order(current, (given as Which).order), given);
            const { where, epoch: unit } = given as Which;
            if (where === undefined) return change;
            return andThen(change, (chosen) => {
              const typing = pace(filterOf(current.definition, 'where', where.tests, unit, exchange.reservation));
              return andThen(typing, (filter) => ({ ...chosen, where: filter }));
            });
          },
        };
      }),
  });
}

/** What is wrong with an empty value that may take every row, and is most likely a shell variable that was never set. */
function emptyBoundOf({ gt, gte, startsWith, where }: Which): string | null {
  const bound = gt?.text === '' ? 'gt' : gte?.text === '' ? 'gte' : startsWith === '' ? 'startsWith' : null;
  if (bound !== null) return `${bound} is empty. Give it a value, or pass all=true for every row.`;
  const test = where?.tests.find(({ values }) => values.some(({ text }) => text === ''));
  return test === undefined
    ? null
    : `where tests ${quote(test.column)} with ${test.name} and no value; put one after the colon.`;
}

function patchOf(
  { service }: Exchange,
  dataset: Dataset,
  order: Order,
  given: Static<typeof PATCH>,
): Patch | PatchSelection {
  const { definition } = dataset;
  const { set = [], add = [] } = given;
  const row = oneRowOf(dataset, given);
  const chosen = row === null ? chosenRowsOf(dataset, order, given, 'change') : null;
  if (set.length + add.length === 0) throw invalidRequest('The patch changes nothing; give set, add or both.');
  const columns = columnsOf(definition, [...set, ...add], 'The patch changes');
  const ofId = row === null ? columns.find((column) => definition.id.includes(column)) : undefined;
  if (ofId !== undefined) {
    throw invalidRequest(`${quote(ofId.name)} is part of the id, which only a patch by id can change.`, {
      column: ofId.name,
    });
  }
  const change = {
    set: set.map(([, literal], at) => ({ column: columns[at].index, value: storable(columns[at], literal) })),
    add: add.map(([, literal], at) => incrementOf(columns[set.length + at], literal)),
    maxKeyBytes: service.limits.keyBytes,
  };
  if (chosen !== null) return { kind: 'patchSelection', ...chosen, ...change };
  const { target, id: values, expected } = row as OneRow;
  return {
    kind: 'patch',
    target,
    id: values,
    expected,
    set: change.set,
    add: change.add,
    maxKeyBytes: change.maxKeyBytes,
  };
}

async function deletionOf(
  { reservation }: Exchange,
  dataset: Dataset,
  order: Order,
  given: Static<typeof DELETE>,
): Promise<Delete> {
  const { definition, definedAt: target } = dataset;
  const { returning = false } = given;
  if (given.ids !== undefined) {
    const other = given.id !== undefined ? 'id' : given.if !== undefined ? 'if' : selectorOf(given);
    if (other !== undefined) throw invalidRequest(`ids names the rows, so it cannot go with ${other}.`);
    reservation.reserve(bytesOfIds(definition, given.ids));
    return { kind: 'deleteIds', target, ids: await pace(readIds(definition, given.ids, BULK, given.epoch)), returning };
  }
  const row = oneRowOf(dataset, given);
  if (row === null) return { kind: 'deleteSelection', ...chosenRowsOf(dataset, order, given, 'delete') };
  return { kind: 'deleteId', target, id: row.id, expected: row.expected, returning };
}

/** Null if no id is given. */
function oneRowOf({ definition, definedAt }: Dataset, given: Which): OneRow | null {
  if (given.id === undefined) {
    if (given.if === undefined) return null;
    throw invalidRequest('if is about one row, so it needs id.');
  }
  const other = selectorOf(given);
  if (other !== undefined) throw invalidRequest(`id names one row, so it cannot go with ${other}.`);
  const wanted = given.if;
  const expected =
    wanted && columnsOf(definition, wanted, 'if names').map((column, at) => expectationOf(column, wanted[at][1]));
  return { target: definedAt, id: idOf(definition, given.id), expected };
}

function chosenRowsOf(dataset: Dataset, order: Order, given: Which, verb: string): ChosenRows {
  const { all, reverse = false, skip = 0, limit = Number.MAX_SAFE_INTEGER, returning = false } = given;
  if (all !== true && narrowerOf(given) === undefined) {
    throw invalidRequest(
      `Say which rows to ${verb}: id, a selection, where, skip or limit. To ${verb} them all, pass all=true.`,
    );
  }
  const selection = selectionOf(order, given);
  checkBoundAim(order, given);
  const chosen = { target: dataset.definedAt, selection, paging: { reverse, skip, limit }, returning };
  return given.order === undefined ? chosen : { ...chosen, order: given.order };
}

function narrowerOf(given: Which): string | undefined {
  // An empty key selects every row, and so does an empty notIn. They do not count as saying which.
  return NARROWERS.find((name) => {
    if (given[name] === undefined) return false;
    return name === 'where' ? narrows(given.where?.tests ?? []) : name !== 'key' || given.key?.length !== 0;
  });
}

/** A parameter that belongs with a selection, if one is given. */
function selectorOf(given: Which): string | undefined {
  return given.all === true
    ? 'all'
    : (narrowerOf(given) ?? (['on', 'where'] as const).find((name) => given[name] !== undefined));
}

function columnsOf(definition: Definition, values: readonly [string, Literal][], subject: string): Column[] {
  return values.map(([name], at) => {
    const column = definition.find(name);
    if (column === undefined) throw unknownColumn(definition, name);
    if (values.findIndex(([other]) => other === name) === at) return column;
    throw invalidRequest(`${subject} ${quote(name)} twice.`, { column: name });
  });
}
