import { type Static, Type } from 'typebox';
import { invalidRequest, quote, Refusal } from '../../base/errors.ts';
import { kept } from '../../base/kept.ts';
import { UNSPOOLED_BYTES } from '../../base/limits.ts';
import { pace } from '../../base/pace.ts';
import type { Reservation } from '../../base/reservation.ts';
import { inSlices, WORK } from '../../base/steps.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import { datasetNotFound } from '../../dataset/dataset.ts';
import { Definition } from '../../dataset/definition.ts';
import { checkKeySizes } from '../../dataset/key-size.ts';
import { readArrowRows } from '../../formats/arrow/read-rows.ts';
import { readCsvRows, readTsvRows } from '../../formats/csv/read-rows.ts';
import { readJsonRows, readNdjsonRows } from '../../formats/json/read-rows.ts';
import type { Creation, RowReader } from '../../formats/upload.ts';
import type { Service } from '../../service/service.ts';
import { typeNamed } from '../../types/registry.ts';
import { StaleDefinition } from '../../writes/apply.ts';
import type { Insert } from '../../writes/command.ts';
import type { Exchange } from '../request/exchange.ts';
import { type Format, MEDIA_TYPES } from '../request/media.ts';
import { type App, DATASET_PATH, datasetNameOf, type RouteDocs } from '../route.ts';
import { BINARY, component, TEXT } from '../schemas/answers.ts';
import { checkHints, FILE_HINTS, idleHintWarnings } from '../schemas/file-hints.ts';
import { choice, flag, int64, names } from '../schemas/parameters.ts';
import { REPLACING_ADVICE, type Write, write } from '../write-route.ts';
import { CONFLICT_RULES, checkConflictRules, conflictRulesOf } from './conflict-rules.ts';
import { jsonOptions } from './reading.ts';

const READERS: Record<Format, RowReader> = {
  json: readJsonRows,
  ndjson: readNdjsonRows,
  csv: readCsvRows,
  tsv: readTsvRows,
  arrow: readArrowRows,
};
const MOST_KEPT_BYTES = 64 * 1024 * 1024;
const ROOM_PER_KEPT_BYTE = 16;
const FORMATS = Object.keys(READERS) as Format[];

const PARAMETERS = Type.Object({
  ties: choice(['last', 'first'], 'Whether a row goes after the rows with its key, the default, or before them.'),
  ...CONFLICT_RULES,
  positions: flag('Whether to answer where the rows stand. True by default for JSON bodies only.'),
  returning: flag('Answer, for each row given, the row as it stands after the whole write.'),
  int64,
  sortBy: Type.Optional(
    names('Creates the dataset from the body if it does not exist; must agree with it if it does.'),
  ),
  uniqueBy: Type.Optional(names('With `sortBy`: the columns that identify a row.')),
  type: Type.Optional(names("With `sortBy`: a column's type in place of the inferred one, as `price:decimal(10,2)`.")),
  ...FILE_HINTS,
});
type Given = Static<typeof PARAMETERS>;

/** What a query implies, which costs a small write more to work out than its rows do. */
interface Implied {
  readonly creation: Partial<Creation>;
  /** The last that its hints were found to suit. */
  checkedFormat: Format | null;
  readonly rules: WeakMap<Definition, ReturnType<typeof conflictRulesOf>>;
}

const impliedByQuery = new WeakMap<Given, Implied>();

const COMMON_DOCS = {
  tag: 'Writes',
  body: Object.fromEntries(
    FORMATS.map((format) => [
      MEDIA_TYPES[format],
      format === 'json' ? component('Rows') : format === 'arrow' ? BINARY : TEXT,
    ]),
  ),
  answers: { 200: { description: 'The rows were written.', content: { [MEDIA_TYPES.json]: component('Inserted') } } },
} as const;

const DOCS: Record<'POST' | 'PUT', RouteDocs> = {
  POST: {
    ...COMMON_DOCS,
    operationId: 'insertRows',
    summary: 'Insert rows',
    description: 'Each row goes to its place in the order, as if they came one at a time. The body may be gzipped.',
  },
  PUT: {
    ...COMMON_DOCS,
    operationId: 'replaceRows',
    summary: 'Replace all rows',
    description: 'In one step: readers see the old rows or the new, never a mix. The body may be gzipped.',
  },
};

export function addInserts(app: App): void {
  for (const method of ['POST', 'PUT'] as const) {
    app.route({
      method,
      url: `${DATASET_PATH}/rows`,
      schema: { querystring: PARAMETERS },
      config: { access: 'write', docs: DOCS[method] },
      handler: (request, reply) =>
        write(request, reply, 'grow', (exchange) => accept(exchange, request.query, method === 'PUT')),
    });
  }
}

async function accept(exchange: Exchange, given: Given, replaceAll: boolean): Promise<Write> {
  const { service } = exchange;
  const name = datasetNameOf(exchange.request);
  const { ties = 'last', returning = false } = given;
  const implied = kept(impliedByQuery, given, () => impliedBy(given));
  if (replaceAll) exchange.reservation.advice = REPLACING_ADVICE;
  const { format, upload } = await exchange.body(FORMATS);
  if (format !== implied.checkedFormat) checkHints(given, format);
  implied.checkedFormat = format;
  const wantsPositions = given.positions ?? format === 'json';
  let isDiscarded = false;
  let batchBytes = 0;
  const reservation: Reservation = {
    reserve: (bytes) => {
      exchange.reservation.reserve(bytes);
      batchBytes += bytes;
    },
    checkWanted: () => exchange.reservation.checkWanted(),
  };
  const change = async (dataset: Dataset | null): Promise<Insert> => {
    if (isDiscarded) throw new StaleDefinition(name);
    // The rows of an earlier attempt are garbage.
    exchange.reservation.release(batchBytes);
    batchBytes = 0;
    const context = exchange.readContext(given, reservation);
    const read = await READERS[format](upload, targetOf(name, dataset, implied.creation), context);
    const { definition, rows } = read;
    const warnings = dataset === null ? [...read.warnings, ...idleHintWarnings(given, definition)] : read.warnings;
    const { keyBytes } = service.limits;
    const { onConflict, update, guard } = kept(implied.rules, definition, () =>
      conflictRulesOf(definition, given, keyBytes),
    );
    const checking = pace(
      inSlices(0, rows.count, WORK.word, (from, to) => checkKeySizes(definition, rows.vectors, from, to, keyBytes)),
    );
    if (checking !== undefined) await checking;
    if (!isWorthKeeping(service, upload.size, format)) {
      await service.applier.settled(name);
      if (service.catalog.dataset(name)?.definedAt !== dataset?.definedAt) throw new StaleDefinition(name);
      isDiscarded = true;
      upload.discard();
    }
    const target = dataset?.definedAt ?? definition;
    return {
      kind: 'insert',
      target,
      rows,
      replaceAll,
      ties,
      onConflict,
      update,
      guard,
      wantsPositions,
      returning,
      warnings,
    };
  };
  return { change, printing: jsonOptions({ parameters: given }) };
}

function impliedBy(given: Given): Implied {
  checkConflictRules(given);
  return { creation: creationOf(given), checkedFormat: null, rules: new WeakMap() };
}

/** A body is read again if the definition changes before its write is applied. But the index may need its memory. */
function isWorthKeeping({ spoolFolder, budget }: Service, size: number, format: Format): boolean {
  if (size <= UNSPOOLED_BYTES || (spoolFolder !== null && format !== 'json')) return true;
  return size <= MOST_KEPT_BYTES && budget.hasRoomFor(size * ROOM_PER_KEPT_BYTE);
}

function creationOf({ sortBy, uniqueBy, type }: Given): Partial<Creation> {
  const types = type?.map((entry): [string, string] => {
    const colon = entry.lastIndexOf(':');
    if (colon < 0)
      throw invalidRequest(`type is ${quote(entry)}; it takes a column and its type, as price:decimal(10,2).`);
    return [entry.slice(0, colon), typeNamed(entry.slice(colon + 1)).name];
  });
  // A query string turns a leading plus into a space.
  return { sortBy: sortBy?.map((entry) => entry.replace(/^ /, '+')), uniqueBy, types: types && new Map(types) };
}

function targetOf(
  name: string,
  dataset: Dataset | null,
  { sortBy, uniqueBy, types }: Partial<Creation>,
): Definition | Creation {
  if (dataset === null) {
    if (sortBy !== undefined) return { sortBy, uniqueBy: uniqueBy ?? null, types: types ?? new Map() };
    const { code, message } = datasetNotFound(name);
    throw new Refusal(code, `${message} Define it with PUT, or add sortBy to create it from these rows.`);
  }
  const { definition } = dataset;
  if (sortBy === undefined && uniqueBy === undefined && types === undefined) return definition;
  const { spec } = definition;
  const [other] = [...(types ?? [])].find(([column, type]) => definition.find(column)?.type.name !== type) ?? [];
  if (other === undefined && agrees(definition, sortBy ?? spec.sortBy, uniqueBy ?? spec.uniqueBy)) return definition;
  const column = other === undefined ? undefined : definition.find(other);
  let actual = `sortBy ${JSON.stringify(spec.sortBy)} and uniqueBy ${JSON.stringify(spec.uniqueBy)}`;
  if (other !== undefined)
    actual = column === undefined ? `no column ${quote(other)}` : `${quote(other)} as ${column.type.name}`;
  throw new Refusal(
    'definition_conflict',
    `Dataset ${quote(name)} exists with ${actual}; the sortBy, uniqueBy and type given must agree with its definition, ` +
      'or be left out. PATCH changes a definition.',
  );
}

function agrees(definition: Definition, sortBy: readonly string[], uniqueBy: readonly string[] | null): boolean {
  try {
    return definition.satisfies(new Definition({ columns: definition.spec.columns, sortBy, uniqueBy }));
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}
