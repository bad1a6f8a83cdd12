import { invalidRequest, quote, quoteList } from '../base/errors.ts';
import { MAX_COLUMN_NAME_BYTES, MAX_COLUMNS, MAX_SORT_COLUMNS } from '../base/limits.ts';
import type { ColumnType } from '../types/column-type.ts';
import { typeNamed } from '../types/registry.ts';
import { membersAfter, type OptionalMembers } from './optional-members.ts';

/** A definition as callers spell it. */
export interface DefinitionSpec extends OptionalMembers {
  readonly columns: readonly { readonly name: string; readonly type: string; readonly nullable?: boolean }[];
  readonly sortBy: readonly string[];
  readonly uniqueBy?: readonly string[] | null;
}

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
  /** Its place in the definition, and in a batch. */
  readonly index: number;
  /** Its place in a leaf, where the sort columns come first. */
  readonly slot: number;
}

/** All that typing a key or a selection needs. A definition has that of `sortBy`. */
export type SortKey = Pick<Definition, 'key' | 'signs'>;

/** The name that a `sortBy` entry refers to. */
export function sortColumnName(entry: string): string {
  return /^[+-]/.test(entry) ? entry.slice(1) : entry;
}

/** A dataset's columns, order and identity, checked. */
export class Definition {
  readonly columns: readonly Column[];
  /** The columns in the order of their slots. */
  readonly stored: readonly Column[];
  readonly key: readonly Column[];
  /** For each key column 1, or -1 when it descends. */
  readonly signs: readonly number[];
  /** The `uniqueBy` columns; empty when rows have no id. */
  readonly id: readonly Column[];
  /** The id index's columns: the id, then the rest of the sort key. Null if there is no id, or it leads the sort key. */
  readonly indexed: readonly Column[] | null;
  /** The canonical spelling. */
  readonly spec: DefinitionSpec & { readonly uniqueBy: readonly string[] | null };
  /** The version that last changed the dataset's order, or 0. It tells cursors apart, and is no part of the spec. */
  readonly orderedAt: number;
  /** For each named order, the definition that has it as `sortBy`, and no id. */
  readonly orders: readonly Definition[];
  /** Null unless this is one of another's `orders`. */
  readonly orderName: string | null;
  readonly #byName = new Map<string, Column>();

  /** `ordersAt` has the `orderedAt` of each of `orders`. */
  constructor(spec: DefinitionSpec, orderedAt = 0, ordersAt: readonly number[] = [], orderName: string | null = null) {
    this.orderedAt = orderedAt;
    this.orderName = orderName;
    const subject = orderName === null ? 'sortBy' : `The order ${quote(orderName)}`;
    checkCount('columns', spec.columns.length, MAX_COLUMNS);
    checkCount(subject, spec.sortBy.length, MAX_SORT_COLUMNS);
    const names = spec.columns.map((column) => checkName(column.name));
    checkDistinct('columns', names);
    const keyNames = spec.sortBy.map(sortColumnName);
    const storedNames = [...keyNames, ...names.filter((name) => !keyNames.includes(name))];
    this.columns = spec.columns.map(({ name, type, nullable = false }, index) => {
      return { name, type: typeNamed(type), nullable, index, slot: storedNames.indexOf(name) };
    });
    for (const column of this.columns) this.#byName.set(column.name, column);
    this.key = this.orderedColumns(subject, keyNames);
    this.signs = spec.sortBy.map((entry) => (entry.startsWith('-') ? -1 : 1));
    this.stored = this.columns.toSorted((a, b) => a.slot - b.slot);
    this.id = this.#idColumns(spec.uniqueBy ?? []);
    const idLeadsKey = this.id.every((column) => column.slot < Math.min(this.id.length, this.key.length));
    this.indexed = idLeadsKey ? null : [...this.id, ...this.key.filter((column) => !this.id.includes(column))];
    const members = membersAfter({}, spec);
    this.orders = Object.entries(members.orders ?? {}).map(
      ([name, sortBy], at) => new Definition({ columns: spec.columns, sortBy }, ordersAt[at], [], name),
    );
    this.spec = {
      columns: this.columns.map(({ name, type, nullable }) => ({ name, type: type.name, nullable })),
      sortBy: keyNames.map((name, index) => (this.signs[index] < 0 ? '-' : /^[+-]/.test(name) ? '+' : '') + name),
      uniqueBy: this.id.length === 0 ? null : this.id.map((column) => column.name),
      ...members,
      ...(members.orders && {
        orders: Object.fromEntries(this.orders.map((order) => [order.orderName, order.spec.sortBy])),
      }),
    };
  }

  /** Whether they are equal, apart from the optional members that `asked` leaves out. */
  satisfies(asked: Definition): boolean {
    return JSON.stringify(this.spec) === JSON.stringify({ ...this.spec, ...asked.spec });
  }

  findOrder(name: string | null | undefined): Definition | undefined {
    return this.orders.find(({ orderName }) => orderName === name);
  }

  find(name: string): Column | undefined {
    return this.#byName.get(name);
  }

  /** The columns that a parameter names, none twice. */
  named(parameter: string, names: readonly string[]): Column[] {
    checkDistinct(parameter, names);
    return names.map((name) => {
      const column = this.find(name);
      if (column !== undefined) return column;
      const known = quoteList(this.columns.map((other) => other.name));
      const isList = name.split(',').every((part) => this.find(part) !== undefined);
      const advice = isList ? `For several, repeat ${parameter}.` : `The columns are ${known}.`;
      throw invalidRequest(`${parameter} names ${quote(name)}, which is not a column. ${advice}`, {
        column: name,
      });
    });
  }

  /** As `named`, for columns whose values are compared. */
  orderedColumns(parameter: string, names: readonly string[]): Column[] {
    const columns = this.named(parameter, names);
    const unordered = columns.find((column) => column.type.family === 'json');
    if (unordered === undefined) return columns;
    throw invalidRequest(`${parameter} names ${quote(unordered.name)}, but a json column has no order.`, {
      column: unordered.name,
    });
  }

  #idColumns(names: readonly string[]): Column[] {
    if (names.length > 0) checkCount('uniqueBy', names.length, MAX_SORT_COLUMNS);
    const columns = this.orderedColumns('uniqueBy', names);
    const nullable = columns.find((column) => column.nullable);
    if (nullable === undefined) return columns;
    throw invalidRequest(
      `uniqueBy names ${quote(nullable.name)}, which is nullable; an id is never null, so make it nullable: false.`,
      {
        column: nullable.name,
      },
    );
  }
}

function checkCount(parameter: string, count: number, limit: number): void {
  if (count >= 1 && count <= limit) return;
  throw invalidRequest(`${parameter} has ${count} entries; it needs at least 1, and the limit is ${limit}.`);
}

function checkName(name: string): string {
  if (Buffer.byteLength(name) <= MAX_COLUMN_NAME_BYTES) return name;
  throw invalidRequest(`The column name ${quote(name)} is over the limit of ${MAX_COLUMN_NAME_BYTES} bytes.`);
}

function checkDistinct(parameter: string, names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) throw invalidRequest(`${parameter} names ${quote(name)} twice.`, { column: name });
    seen.add(name);
  }
}
