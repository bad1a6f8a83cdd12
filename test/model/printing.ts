import { array, object } from './json.ts';
import type { Parameters } from './parameters.ts';
import type { Column, Row, Table } from './table.ts';
import { printCount } from './time.ts';
import { floor, type Value } from './types.ts';

/** What a request changes about the usual spellings. */
export interface Style {
  quotesInt64?: boolean;
  epoch?: string;
}

export function styleOf(given: Parameters): Style {
  return { quotesInt64: given.choice('int64', ['number', 'string']) === 'string', epoch: given.epoch };
}

export function printCell({ type }: Column, value: Value, { quotesInt64, epoch }: Style = {}): string {
  if (value === null) return 'null';
  if (epoch && type.name.startsWith('timestamp')) return printCount(floor(value), epoch);
  return quotesInt64 && type.name.endsWith('int64') ? `"${type.print(value)}"` : type.print(value);
}

/** Prints rows as `select`, `int64`, `epoch` and `layout` ask. A row is its cells, or null for a probe with no match. */
export class Printer {
  readonly columns: Column[];
  readonly #style: Style;
  readonly #isReturning: boolean;
  readonly #byColumn: boolean;

  constructor(table: Table, given: Parameters, extra: Column[] = []) {
    this.columns = [...(given.has('select') ? given.columns('select', table) : table.columns), ...extra];
    this.#style = styleOf(given);
    this.#isReturning = given.flag('returning');
    this.#byColumn = given.choice('layout', ['rows', 'columns']) === 'columns';
  }

  #cell(column: Column, cells: Value[] | null): string {
    return printCell(column, cells === null ? null : cells[column.index], this.#style);
  }

  row(cells: Value[] | null): string {
    return cells === null ? 'null' : object(this.columns.map((column) => [column.name, this.#cell(column, cells)]));
  }

  /** The `rows` or `columns` member of an answer. */
  member(rows: (Value[] | null)[]): Record<string, string> {
    if (!this.#byColumn) return { rows: array(rows.map((cells) => this.row(cells))) };
    const values = (column: Column): string => array(rows.map((cells) => this.#cell(column, cells)));
    return { columns: object(this.columns.map((column) => [column.name, values(column)])) };
  }

  /** What `returning` adds to the answer of a write. */
  returned(rows: Row[]): Record<string, string> {
    return this.#isReturning ? this.member(rows.map((row) => row.cells)) : {};
  }
}

export function printCsv(columns: Column[], rows: Value[][], given: Parameters): string {
  const escapeFormulas = given.flag('escapeFormulas', true);
  const quoted = (text: string): string => (/^$|[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const harmless = (text: string): string => quoted(escapeFormulas && /^[-=+@\t\r]/.test(text) ? `'${text}` : text);
  function field(column: Column, value: Value): string {
    if (value === null) return '';
    if (column.type.kind === 'text') return harmless(String(value));
    if (column.type.kind === 'json') return quoted(String(value));
    return printCell(column, value, { epoch: given.epoch }).replaceAll('"', '');
  }
  const header = columns.map((column) => harmless(column.name));
  const records = rows.map((cells) => columns.map((column) => field(column, cells[column.index])));
  // Bare, a reader would take these for a blank line, a byte-order mark or a separator line.
  if (/^(\s*$|\ufeff|sep=)/i.test(columns[0].name) && !header[0].startsWith('"')) header[0] = `"${header[0]}"`;
  return [header, ...records].map((fields) => `${fields.join(',')}\r\n`).join('');
}
