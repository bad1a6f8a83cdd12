import { type Static, type TObject, Type } from 'typebox';
import { invalidRequest, quote, Refusal } from '../../base/errors.ts';
import type { Limits } from '../../base/limits.ts';
import { finish } from '../../base/steps.ts';
import { type Literal, storable } from '../../dataset/literal.ts';
import { MEMBER_NAMES, type MemberName, memberSteps } from '../../dataset/optional-members.ts';
import { typeNamed } from '../../types/registry.ts';
import type { TimeUnit } from '../../types/timestamp-type.ts';
import type { AddedColumn, ChangedColumn, Redefine } from '../../writes/command.ts';
import { MEDIA_TYPES } from '../request/media.ts';
import { Parameters } from '../request/parameters.ts';
import { type App, DATASET_PATH, type RouteDocs } from '../route.ts';
import { component } from '../schemas/answers.ts';
import { anyValue, epoch, flag, names, text, values, valuesByColumn } from '../schemas/parameters.ts';
import { existing, write } from '../write-route.ts';

// These schemas drive the parameter reader, which keeps every digit of a default. Callers see `Redefinition`.
const QUERY = Type.Object({ epoch });
const MEMBERS = Object.fromEntries(MEMBER_NAMES.map((name) => [name, anyValue('')]));
const STEPS = {
  rename: valuesByColumn(''),
  drop: Type.Optional(names('')),
  change: Type.Optional(values('')),
  add: Type.Optional(values('')),
  sortBy: Type.Optional(names('')),
  uniqueBy: Type.Optional(values('')),
  ...(MEMBERS as Record<MemberName, ReturnType<typeof anyValue>>),
};
const BODY = Type.Object({ ...STEPS, epoch });
const CHANGED = { name: Type.String(), type: text(''), nullable: flag('') };
const BODY_READER = new Parameters(BODY);
const CHANGE_READER = new Parameters(Type.Object(CHANGED));
const ADD_READER = new Parameters(Type.Object({ ...CHANGED, type: Type.String(), default: anyValue('') }));

const NULL: Literal = { kind: 'null', text: 'null' };

const DOCS: RouteDocs = {
  operationId: 'changeDataset',
  tag: 'Datasets',
  summary: "Change a dataset's definition",
  description:
    'One write, during which reads go on. A changed value is its spelling in an answer, read as the new type; if one ' +
    'does not fit, nothing changes. Cursors stay valid unless the order changes.',
  body: { [MEDIA_TYPES.json]: component('Redefinition') },
  answers: { 200: { description: 'The dataset as it is now.', content: { [MEDIA_TYPES.json]: component('Dataset') } } },
};

export function addRedefine(app: App): void {
  app.patch(
    DATASET_PATH,
    { schema: { querystring: QUERY }, config: { access: 'write', docs: DOCS } },
    (request, reply) =>
      write(request, reply, 'pass', async (exchange) => {
        const command = redefineOf(await exchange.parameters(BODY_READER), exchange.service.limits);
        return {
          change: (dataset) => {
            existing(exchange, dataset);
            return command;
          },
        };
      }),
  );
}

function redefineOf(given: Static<typeof BODY>, limits: Limits): Redefine {
  if (Object.keys(STEPS).every((step) => !(step in given))) {
    throw invalidRequest(`The body changes nothing; give any of ${Object.keys(STEPS).join(', ')}.`);
  }
  const { rename = [], drop = [], change = [], add = [], sortBy, uniqueBy } = given;
  const entries = <Schema extends TObject>(
    step: string,
    list: Literal[],
    reader: Parameters<Schema>,
  ): Static<Schema>[] => withoutNull(list).map((entry) => entryOf(step, entry, reader, limits));
  return {
    kind: 'redefine',
    rename: rename.map(([from, to]) => ({ from, to: nameOf('rename', to) })),
    drop,
    change: entries('change', change, CHANGE_READER).map(changedColumnOf),
    add: entries('add', add, ADD_READER).map((entry) => addedColumnOf(entry, given.epoch)),
    sortBy,
    uniqueBy: uniqueBy && withoutNull(uniqueBy).map((name) => nameOf('uniqueBy', name)),
    ...memberSteps((name) => given[name] && jsonOf(given[name])),
    epoch: given.epoch,
    maxKeyBytes: limits.keyBytes,
    maxValueBytes: limits.valueBytes,
  };
}

function jsonOf({ kind, text: spelling }: Literal): unknown {
  return kind === 'string' || kind === 'text' ? spelling : JSON.parse(spelling);
}

/** The reader takes a lone null for a list that holds one. */
function withoutNull(list: Literal[]): Literal[] {
  return list.length === 1 && list[0].kind === 'null' ? [] : list;
}

function nameOf(step: string, { kind, text: name }: Literal): string {
  if (kind === 'string') return name;
  throw invalidRequest(`${step} has the JSON ${kind} ${quote(name)} where a column's name belongs.`);
}

function entryOf<Schema extends TObject>(
  step: string,
  entry: Literal,
  reader: Parameters<Schema>,
  limits: Limits,
): Static<Schema> {
  const advice = `Send "${step}":[{"name":...,"type":...,"nullable":...${step === 'add' ? ',"default":...' : ''}}].`;
  if (entry.kind !== 'object')
    throw invalidRequest(`${step} holds the JSON ${entry.kind} ${quote(entry.text)}. ${advice}`);
  try {
    const members = {};
    finish(reader.addJson(members, Buffer.from(entry.text), limits));
    return reader.complete(members);
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.code, `In ${step}, ${error.message} ${advice}`) : error;
  }
}

function changedColumnOf({ name, type, nullable }: ChangedColumn): ChangedColumn {
  if (type === undefined && nullable === undefined) {
    throw invalidRequest(`change names ${quote(name)}, but gives neither type nor nullable.`, { column: name });
  }
  return { name, type: type === undefined ? undefined : typeNamed(type).name, nullable };
}

function addedColumnOf(entry: ChangedColumn & { type: string; default?: Literal }, unit?: TimeUnit): AddedColumn {
  const { name, nullable = false } = entry;
  const type = typeNamed(entry.type);
  // Whether it may be left out depends on whether there are rows.
  const column = { name, type, nullable: nullable || entry.default === undefined };
  return { name, type: type.name, nullable, value: storable(column, { ...(entry.default ?? NULL), epoch: unit }) };
}
