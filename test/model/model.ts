import { aggregateColumns } from './aggregate.ts';
import { arrowAnswer, isArrow, keysIn } from './arrow.ts';
import { patch, remove } from './changes.ts';
import { fileIn, tableFor } from './files.ts';
import { array, type Members, object, parseJson } from './json.ts';
import { Parameters } from './parameters.ts';
import { Printer } from './printing.ts';
import { READS } from './reads.ts';
import { redefine } from './redefine.ts';
import { Refusal } from './refusal.ts';
import { rolled } from './rolling.ts';
import { select } from './selection.ts';
import { shifted } from './shift.ts';
import { type Column, defineTable, definitionOf, ordered, type Table } from './table.ts';
import { filtered } from './where.ts';
import { INSERT, insert } from './writes.ts';

export interface Request {
  method: string;
  /** Path and query string. */
  url: string;
  /** Names in lower case. */
  headers: Record<string, string>;
  body?: string | Buffer;
}

export interface Answer {
  status: number;
  body: string;
  etag?: string;
  isReplayed?: boolean;
}

/** The `next` of an answer in JSON. */
export const cursorIn = (body: string): string | undefined =>
  /"next":"([\w-]+)"(,"zoneRules":"[^"]*")?\}$/.exec(body)?.[1];

/** What a name has, with or without a dataset under it. */
interface Slot {
  name: string;
  version: number;
  table?: Table;
  /** Oldest first, each with its number among the name's keys. */
  remembered: Map<string, { request: string; answer: Answer; number: number }>;
  keys: number;
}

const KEPT_ANSWERS = 10_000;

const WRITES = { POST: insert, PUT: insert, PATCH: patch, DELETE: remove };

function tableOf(slot: Slot): Table {
  if (!slot.table) throw new Refusal(404, 'dataset_not_found');
  return slot.table;
}

function describe(slot: Slot): string {
  const table = tableOf(slot);
  const { name, version } = slot;
  return object({ name: `"${name}"`, ...definitionOf(table), count: table.rows.length, version, memoryBytes: 0 });
}

function columnsAnswered(table: Table, route: string, given: Parameters): Column[] {
  if (route === '/search') return [];
  if (route === '/aggregate') return aggregateColumns(table, given);
  const extra = { '/shift': shifted, '/rolling': rolled }[route]?.(table, given, select(table, given));
  return new Printer(table, given, extra?.columns).columns;
}

/** A read in Arrow holds what its JSON form does. */
function readAsArrow(slot: Slot, route: string, given: Parameters): string {
  const table = filtered(ordered(tableOf(slot), given), given);
  if (/search|asof/.test(route) && given.has('key')) given.with('keys', [given.list('key')]).without('key');
  let json = READS[route].read(
    table,
    given.with('format', 'ndjson').with('layout', 'rows').with('int64', 'number'),
    slot.version,
  );
  if (route === '/export') {
    const rows = json.split('\n').filter(Boolean);
    json = object({ version: slot.version, count: rows.length, rows: array(rows) });
  }
  return arrowAnswer(parseJson(json) as Members, columnsAnswered(table, route, given));
}

function answersInArrow(route: string, given: Parameters, accept?: string): boolean {
  const isAlwaysJson = route === '/groups' || route === '/digest' || given.has('id');
  return given.has('format') ? given.raw('format') === 'arrow' : isArrow(accept) && !isAlwaysJson;
}

function holds(ifMatch: string | undefined, { table, version }: Slot): boolean {
  if (ifMatch === undefined) return true;
  return table !== undefined && ifMatch.split(/, */).some((tag) => tag === '*' || tag === `"${version}"`);
}

function read(slot: Slot, route: string, query: URLSearchParams, request: Request): Answer {
  const allowed = [...(READS[route]?.parameters ?? []), 'minVersion', ...(route === '/digest' ? [] : ['epoch'])];
  if (route !== '') allowed.push('order');
  const given = isArrow(request.headers['content-type'])
    ? new Parameters(allowed, query).with('keys', keysIn(request.body as Buffer))
    : new Parameters(allowed, query, request.body?.toString());
  if (given.integer('minVersion', 0) > slot.version) throw new Refusal(503, 'unavailable');
  let body: string;
  if (route === '') body = describe(slot);
  else if (answersInArrow(route, given, request.headers.accept)) body = readAsArrow(slot, route, given);
  else body = READS[route].read(filtered(ordered(tableOf(slot), given), given), given, slot.version);
  const etag = `"${slot.version}"`;
  if (!holds(request.headers['if-match'], slot)) throw new Refusal(412, 'version_mismatch');
  return request.headers['if-none-match'] === etag ? { status: 304, body: '', etag } : { status: 200, body, etag };
}

/** Checks the request, and returns the step that depends on the rows. */
function prepare(slot: Slot, route: string, query: URLSearchParams, request: Request): () => Answer {
  const { method, headers } = request;
  const body = request.body?.toString();
  if (route === '/rows') {
    const given = method === 'POST' || method === 'PUT' ? new Parameters(INSERT, query) : null;
    const existing = given?.has('sortBy') ? slot.table : tableOf(slot);
    const contentType = headers['content-type'] ?? 'application/json';
    const file = given && fileIn(request.body ?? '', { ...headers, 'content-type': contentType }, given, existing);
    const table = existing ?? tableFor(file, given);
    const apply = WRITES[method](table, { method, query, body, contentType, file });
    return () => {
      const answer = apply(slot.version + 1);
      slot.table = table;
      slot.version++;
      return { status: 200, body: answer };
    };
  }
  if (method === 'DELETE') {
    tableOf(slot);
    return () => {
      slot.table = undefined;
      slot.version++;
      return { status: 204, body: '' };
    };
  }
  if (method === 'PATCH') {
    const apply = redefine(tableOf(slot), query, body);
    return () => {
      slot.table = apply(slot.version + 1);
      slot.version++;
      return { status: 200, body: describe(slot) };
    };
  }
  const table = defineTable(body ?? '');
  return () => {
    if (slot.table) {
      if (Object.entries(definitionOf(table)).every(([name, value]) => definitionOf(slot.table)[name] === value))
        return { status: 200, body: describe(slot) };
      throw new Refusal(409, 'definition_conflict');
    }
    slot.table = table;
    slot.version++;
    return { status: 201, body: describe(slot) };
  };
}

function write(slot: Slot, route: string, query: URLSearchParams, request: Request): Answer {
  const { 'idempotency-key': key, 'if-match': ifMatch } = request.headers;
  const fingerprint = JSON.stringify([request.method, request.url, request.body]);
  const earlier = slot.remembered.get(key);
  if (earlier?.request === fingerprint) {
    if (earlier.number <= slot.keys - KEPT_ANSWERS) throw new Refusal(410, 'answer_forgotten');
    return { ...earlier.answer, isReplayed: true };
  }
  const apply = prepare(slot, route, query, request);
  if (earlier) throw new Refusal(422, 'idempotency_key_reused');
  if (!holds(ifMatch, slot)) throw new Refusal(412, 'version_mismatch');
  const answer = apply();
  if (key !== undefined) slot.remembered.set(key, { request: fingerprint, answer, number: ++slot.keys });
  for (const oldest of slot.remembered.keys()) {
    if (slot.remembered.size <= (slot.table?.keepKeys ?? KEPT_ANSWERS)) break;
    slot.remembered.delete(oldest);
  }
  return answer;
}

/**
 * The service as plain arrays, filters and sorts, written from the API's rules and sharing no code with src.
 * It leaves out size limits, tokens and warnings, and reads only the commoner kinds of file.
 */
export class Model {
  readonly #slots = new Map<string, Slot>();

  answer(request: Request): Answer {
    const [, name, route, search] = /^\/v1\/datasets\/([^/?]+)([^?]*)\??(.*)$/s.exec(request.url) ?? [];
    const slot = this.#slots.get(name) ?? { name, version: 0, remembered: new Map(), keys: 0 };
    this.#slots.set(name, slot);
    const query = new URLSearchParams(search);
    try {
      if (route in READS || (route === '' && request.method === 'GET')) return read(slot, route, query, request);
      if (route === '' || route === '/rows') return write(slot, route, query, request);
      throw new Refusal(404, 'route_not_found');
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { status: error.status, body: JSON.stringify(error.members) };
    }
  }
}
