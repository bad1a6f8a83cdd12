import { object } from './json.ts';
import { Parameters } from './parameters.ts';
import { READS } from './reads.ts';
import { Refusal } from './refusal.ts';
import { defineTable, definitionOf, type Table } from './table.ts';
import { WRITES } from './writes.ts';

export interface Request {
  method: string;
  /** Path and query string. */
  url: string;
  /** Names in lower case. */
  headers: Record<string, string>;
  body?: string;
}

export interface Answer {
  status: number;
  body: string;
  etag?: string;
}

/** What a name has, with or without a dataset under it. */
interface Slot {
  name: string;
  version: number;
  table?: Table;
  remembered: Map<string, { request: string; answer: Answer }>;
}

function tableOf(slot: Slot): Table {
  if (!slot.table) throw new Refusal(404, 'dataset_not_found');
  return slot.table;
}

function describe(slot: Slot): string {
  const table = tableOf(slot);
  const { name, version } = slot;
  return object({ name: `"${name}"`, ...definitionOf(table), count: table.rows.length, version, memoryBytes: 0 });
}

function read(slot: Slot, route: string, query: URLSearchParams, request: Request): Answer {
  const given = new Parameters([...(READS[route]?.parameters ?? []), 'minVersion'], query, request.body);
  if (given.integer('minVersion', 0) > slot.version) throw new Refusal(503, 'unavailable');
  const body = route === '' ? describe(slot) : READS[route].read(tableOf(slot), given, slot.version);
  const etag = `"${slot.version}"`;
  return request.headers['if-none-match'] === etag ? { status: 304, body: '', etag } : { status: 200, body, etag };
}

/** Checks the request, and returns the step that depends on the rows. */
function prepare(slot: Slot, route: string, query: URLSearchParams, request: Request): () => Answer {
  const { method, body, headers } = request;
  if (route === '/rows') {
    const isNdjson = headers['content-type'] === 'application/x-ndjson';
    const apply = WRITES[method](tableOf(slot), { method, query, body, isNdjson });
    return () => {
      const answer = apply(slot.version + 1);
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
  const table = defineTable(body ?? '');
  return () => {
    if (slot.table) {
      if (object(definitionOf(slot.table)) === object(definitionOf(table)))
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
  if (earlier?.request === fingerprint) return earlier.answer;
  const apply = prepare(slot, route, query, request);
  if (earlier) throw new Refusal(422, 'idempotency_key_reused');
  if (ifMatch !== undefined && ifMatch !== `"${slot.version}"`) throw new Refusal(412, 'version_mismatch');
  const answer = apply();
  if (key !== undefined) slot.remembered.set(key, { request: fingerprint, answer });
  return answer;
}

/**
 * The service as plain arrays, filters and sorts, written from the API's rules and sharing no code with src.
 * It leaves out size limits, tokens, Arrow, CSV uploads and creation from a file.
 */
export class Model {
  readonly #slots = new Map<string, Slot>();

  answer(request: Request): Answer {
    const [, name, route, search] = /^\/v1\/datasets\/([^/?]+)([^?]*)\??(.*)$/s.exec(request.url) ?? [];
    const slot = this.#slots.get(name) ?? { name, version: 0, remembered: new Map() };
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
