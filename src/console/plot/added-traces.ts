import { readAdded } from '../browse/sheet.ts';
import type { Column } from '../dataset.ts';
import { type AddedColumn, addedColumns } from '../query/query.ts';
import type { Span } from '../rows.ts';
import { describeRow, type Look, type Point, rowPoint, type Trace } from './figure.ts';
import type { Subject } from './subject.ts';

const MOST_READ_ROWS = 20_000;
/** /aggregate cannot put a window's values in buckets, so of more rows only this many are asked for. */
const SAMPLES = 100;

/** What a shift or a window adds to the plotted column. Sums and counts would flatten the rest, so they give way. */
export function addedTo({ dataset, query }: Subject, { column }: Look): AddedColumn[] {
  if (query === undefined || query.route === 'aggregate') return [];
  const added = addedColumns(dataset, query, dataset.columns).filter(({ of }) => of.name === column?.name);
  const alike = added.filter(({ measure }) => measure !== 'sum' && measure !== 'count');
  return alike.length > 0 ? alike : added.slice(-1);
}

/** Their lines over `span`, which counts the selection's rows from 0. `place` says where a row is on the axis. */
export async function addedTraces(
  subject: Subject,
  look: Look,
  span: Span,
  axis: Column,
  place: (value: string, index: number) => bigint | null,
): Promise<Trace[]> {
  const { dataset, query } = subject;
  const added = addedTo(subject, look);
  const count = span.end - span.start;
  if (query === undefined || added.length === 0 || count <= 0) return [];
  const isSampled = count > MOST_READ_ROWS;
  const samples = Array.from(
    { length: SAMPLES },
    (_, step) => span.start + Math.round(((count - 1) * step) / (SAMPLES - 1)),
  );
  const parts = isSampled ? samples.map((start) => ({ start, end: start + 1 })) : [span];
  const pages = await Promise.all(parts.map((part) => readAdded(dataset, query, part, [axis])));
  return added.map((column) => {
    const points: Point[] = [];
    for (const [page, { start, end }] of parts.entries()) {
      for (let index = start; index < end; index++) {
        const [value, cell] = [axis, column].map((each) => pages[page].cell(each, index));
        const at = place(value ?? '', index);
        if (at !== null) points.push(rowPoint(at, cell, describeRow(axis, value, column, cell)));
      }
    }
    if (points.length > 1 && points[0].at > points[points.length - 1].at) points.reverse();
    return { name: isSampled ? `${column.name}, at ${SAMPLES} rows` : column.name, points, width: 0n, isAdded: true };
  });
}
