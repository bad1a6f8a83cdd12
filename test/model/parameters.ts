import { Digits, type Json, Members, parseJson } from './json.ts';
import { at, badRequest } from './refusal.ts';
import { type Column, columnNamed, distinct, probe, type Table } from './table.ts';
import { timeAtCount } from './time.ts';
import type { Type, Value } from './types.ts';

const NULL_IS_ABSENT = ['ago', 'span', 'tolerance', 'every', 'origin', 'from', 'to'];

/** A request's parameters, from its JSON body if one is given and else from its query string. */
export class Parameters {
  readonly #given = new Map<string, Json>();
  readonly #allText: boolean;

  constructor(allowed: string[], query: URLSearchParams, body?: string) {
    this.#allText = body === undefined;
    if (body === undefined) {
      for (const name of query.keys()) {
        const values = query.getAll(name);
        this.#given.set(name, values.length === 1 ? values[0] : values);
      }
    } else {
      const json = parseJson(body);
      this.#given = new Map(json instanceof Members ? json.entries : badRequest());
    }
    if ([...this.#given.keys()].some((name) => !allowed.includes(name))) badRequest();
    for (const name of NULL_IS_ABSENT) if (this.#given.get(name) === null) this.#given.delete(name);
  }

  /** Adds what a request gives apart from its other parameters. */
  with(name: string, value: Json): this {
    this.#given.set(name, value);
    return this;
  }

  without(name: string): this {
    this.#given.delete(name);
    return this;
  }

  get isQuery(): boolean {
    return this.#allText;
  }

  has(name: string): boolean {
    return this.#given.has(name);
  }

  raw(name: string): Json {
    return this.#given.get(name) ?? null;
  }

  list(name: string): Json[] {
    return this.has(name) ? [this.raw(name)].flat() : [];
  }

  text(name: string, fallback = ''): string {
    const value = this.has(name) ? this.raw(name) : fallback;
    return typeof value === 'string' ? value : badRequest();
  }

  /** The first of `choices` is the default. */
  choice(name: string, choices: string[]): string {
    const value = this.text(name, choices[0]);
    return choices.includes(value) ? value : badRequest();
  }

  flag(name: string, fallback = false): boolean {
    if (!this.has(name)) return fallback;
    const value = this.raw(name);
    if (this.#allText) return this.choice(name, ['true', 'false']) === 'true';
    return typeof value === 'boolean' ? value : badRequest();
  }

  integer(name: string, fallback: number, least = 0, greatest = Number.MAX_SAFE_INTEGER): number {
    if (!this.has(name)) return fallback;
    const value = this.raw(name);
    const text = value instanceof Digits ? value.text : this.#allText ? this.text(name) : badRequest();
    return /^-?\d+$/.test(text) && Number(text) >= least && Number(text) <= greatest ? Number(text) : badRequest();
  }

  /** A query string has no booleans, so there the words stand for them. */
  typed(column: Column, json: Json): Json {
    return this.#allText && column.type.kind === 'bool' && (json === 'true' || json === 'false')
      ? json === 'true'
      : this.timed(column, json);
  }

  /** With `epoch`, turns a number for a timestamp into the time that it counts. */
  timed({ type }: { type: Type }, json: Json): Json {
    const digits = json instanceof Digits ? json.text : json;
    const isCount = type.name.startsWith('timestamp') && typeof digits === 'string' && /^-?[\d.]+(e\d+)?$/.test(digits);
    return isCount && this.epoch ? timeAtCount(digits, this.epoch) : json;
  }

  get epoch(): string | undefined {
    return this.has('epoch') ? this.choice('epoch', ['s', 'ms', 'us', 'ns']) : undefined;
  }

  /** As an unset shell variable leaves it. */
  isBlank(name: string): boolean {
    return this.#allText && this.raw(name) === '';
  }

  probes(columns: Column[], values: Json[]): Value[] {
    if (values.length < 1 || values.length > columns.length) badRequest();
    return values.map((json, i) => probe(columns[i], this.typed(columns[i], json)));
  }

  /** The one `key`, or the batch of `keys`. */
  keys(table: Table): Value[][] {
    if (this.has('key') === this.has('keys')) badRequest();
    const keys = this.has('key') ? [this.list('key')] : this.list('keys').map((key) => [key].flat());
    return keys.map((key) => this.probes(table.sortBy, key));
  }

  id(table: Table, values = this.list('id')): Value[] {
    const columns = table.uniqueBy ?? badRequest();
    return values.length === columns.length ? this.probes(columns, values) : badRequest();
  }

  ids(table: Table): Value[][] {
    return table.uniqueBy
      ? this.list('ids').map((id, row) => at({ row }, () => this.id(table, [id].flat())))
      : badRequest();
  }

  columns(name: string, table: Table): Column[] {
    return distinct(this.list(name).map((column) => columnNamed(table.columns, column as string)));
  }

  /** How many leading sort columns `groupBy` names. */
  groupLength(table: Table, fallback: number): number {
    const names = this.list('groupBy');
    if (names.some((name, i) => name !== table.sortBy[i]?.name)) badRequest();
    return this.has('groupBy') ? names.length : fallback;
  }
}
