import type { Pair } from '../api.ts';
import type { Column, Dataset } from '../dataset.ts';
import { type AddedColumn, addedColumns, callOf, type Query } from '../query/query.ts';
import { membersOf } from '../raw-json.ts';
import { cellOf, naming, type Rows, readRows, type Span } from '../rows.ts';

/** What the table shows. */
export interface Sheet {
  readonly columns: readonly Column[];
  /** Those that a query adds to the dataset's. */
  readonly added: readonly Column[];
  readonly count: number;
  /** Whether it is the whole dataset, so that a row's index is its position. */
  readonly isWhole: boolean;
  /** Where a list's rows stand in the dataset, if that is known. */
  readonly positions?: readonly number[];
  /** The rows to highlight. An empty span is the place between two rows. */
  readonly mark?: Span;
  /** The row that was asked for, among highlighted neighbours. */
  readonly found?: number;
  read(span: Span): Promise<Rows>;
}

function paging({ start, end }: Span): Pair[] {
  return [
    ['skip', start],
    ['limit', Math.max(0, end - start)],
  ];
}

function withAdded({ columns }: Dataset, added: readonly AddedColumn[]): Column[] {
  return columns.flatMap((column) => [column, ...added.filter(({ of }) => of.name === column.name)]);
}

/**
 * The columns that /shift or /rolling adds, and `wanted`, for some rows of the selection. These are numbered from 0,
 * as `start` and `end` would narrow the selection, and so move the edge that a window stops at.
 */
export function readAdded(dataset: Dataset, query: Query, rows: Span, wanted: readonly Column[]): Promise<Rows> {
  const added = addedColumns(dataset, query, dataset.columns);
  // An added name gives way only to the columns that are selected.
  const related = dataset.columns.filter(({ name }) =>
    added.some((each) => each.of.name === name || each.name.endsWith(name)),
  );
  const select = naming('select', [...wanted, ...related]);
  return readRows(callOf(dataset, query).path, [...query.pairs, ...select, ...paging(rows)], rows.start);
}

export function wholeSheet(dataset: Dataset, mark?: Span): Sheet {
  const { name, columns, count } = dataset;
  return { columns, added: [], count, isWhole: true, mark, read: (span) => readRows(`/${name}/range`, paging(span)) };
}

/** The whole dataset, with a run of it highlighted and the query's own columns filled in there. */
export function runSheet(dataset: Dataset, query: Query, run: Span): Sheet {
  const whole = wholeSheet(dataset, run);
  const added = addedColumns(dataset, query, dataset.columns);
  if (added.length === 0) return whole;
  const read = async (span: Span): Promise<Rows> => {
    const within = { start: Math.max(0, span.start - run.start), end: span.end - run.start };
    const [own, more] = await Promise.all([whole.read(span), readAdded(dataset, query, within, [])]);
    const isAdded = (column: Column): boolean => added.some(({ name }) => name === column.name);
    return {
      version: Math.max(own.version, more.version),
      cell: (column, position) =>
        isAdded(column) ? more.cell(column, position - run.start) : own.cell(column, position),
    };
  };
  return { ...whole, columns: withAdded(dataset, added), added, read };
}

/** Only the rows of a selection that is scattered over groups. */
export function selectedSheet(dataset: Dataset, query: Query, count: number): Sheet {
  const added = addedColumns(dataset, query, dataset.columns);
  const read = (span: Span): Promise<Rows> =>
    readRows(callOf(dataset, query).path, [...query.pairs, ...paging(span)], span.start);
  return { columns: withAdded(dataset, added), added, count, isWhole: false, read };
}

/** Rows of an answer, each the JSON that the service printed. */
export function listedRows(version: number, rows: readonly string[]): Rows {
  return { version, cell: (column, index) => cellOf(column, membersOf(rows.at(index) ?? '{}').get(column.name)) };
}

export function listSheet(columns: readonly Column[], version: number, rows: readonly string[]): Sheet {
  return { columns, added: [], count: rows.length, isWhole: false, read: async () => listedRows(version, rows) };
}
