import { array, object } from './json.ts';
import type { Parameters } from './parameters.ts';
import type { Column, Table } from './table.ts';
import type { Value } from './types.ts';

export function printCell(column: Column, value: Value, quoteInt64 = false): string {
  if (value === null) return 'null';
  const text = column.type.print(value);
  return quoteInt64 && column.type.name.endsWith('int64') ? `"${text}"` : text;
}

export const quotesInt64 = (given: Parameters): boolean => given.choice('int64', ['number', 'string']) === 'string';

/** Prints rows as `select`, `int64` and `layout` ask. A row is its cells, or null for a probe with no match. */
export class Printer {
  readonly columns: Column[];
  readonly #quoteInt64: boolean;
  readonly #byColumn: boolean;

  constructor(table: Table, given: Parameters, extra: Column[] = []) {
    this.columns = [...(given.has('select') ? given.columns('select', table) : table.columns), ...extra];
    this.#quoteInt64 = quotesInt64(given);
    this.#byColumn = given.choice('layout', ['rows', 'columns']) === 'columns';
  }

  #cell(column: Column, cells: Value[] | null): string {
    return printCell(column, cells === null ? null : cells[column.index], this.#quoteInt64);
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
}

export function printCsv(columns: Column[], rows: Value[][], escapeFormulas: boolean): string {
  const quoted = (text: string): string => (/^$|[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const harmless = (text: string): string => quoted(escapeFormulas && /^[-=+@\t\r]/.test(text) ? `'${text}` : text);
  function field(column: Column, value: Value): string {
    if (value === null) return '';
    if (column.type.kind === 'text') return harmless(String(value));
    if (column.type.kind === 'json') return quoted(String(value));
    return column.type.print(value).replaceAll('"', '');
  }
  const header = columns.map((column) => harmless(column.name));
  const records = rows.map((cells) => columns.map((column) => field(column, cells[column.index])));
  // Bare, a reader would take these for a blank line, a byte-order mark or a separator line.
  if (/^(\s*$|\ufeff|sep=)/i.test(columns[0].name) && !header[0].startsWith('"')) header[0] = `"${header[0]}"`;
  return [header, ...records].map((fields) => `${fields.join(',')}\r\n`).join('');
}
