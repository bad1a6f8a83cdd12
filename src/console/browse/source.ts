import type { Pair } from '../api.ts';
import type { Column, Dataset } from '../dataset.ts';
import { type Rows, readPage, type Span } from '../rows.ts';

/** A /shift request whose values are shown beside the dataset's own. */
export interface Shift {
  readonly query: readonly Pair[];
  readonly of: Column;
  readonly added: Column;
  readonly span: Span;
}

/** What the table and the plot show. */
export interface Source {
  readonly dataset: Dataset;
  readonly shift: Shift | null;
  /** The rows to highlight. An empty span is the place between two rows. */
  readonly mark: Span | null;
}

export function columnsOf({ dataset, shift }: Source): Column[] {
  return dataset.columns.flatMap((column) => (column.name === shift?.of.name ? [column, shift.added] : [column]));
}

/** The named columns, or else all, at some positions. */
export async function readSpan({ dataset, shift }: Source, span: Span, names: readonly string[] = []): Promise<Rows> {
  const reading = readPage(`/${dataset.name}/range`, [
    ['start', span.start],
    ['limit', span.end - span.start],
    ...[...new Set(names)].map((name): Pair => ['select', name]),
  ]);
  if (shift === null) return reading;
  // `start` and `end` would narrow the selection, and so move the edge that the shift stops at.
  const start = Math.max(span.start, shift.span.start);
  const [rows, shifted] = await Promise.all([
    reading,
    readPage(`/${dataset.name}/shift`, [
      ...shift.query,
      ['select', shift.of.name],
      ['skip', start - shift.span.start],
      ['limit', Math.max(0, span.end - start)],
    ]),
  ]);
  return {
    version: Math.max(rows.version, shifted.version),
    cell: (column, position) => (column.name === shift.added.name ? shifted : rows).cell(column, position),
  };
}
