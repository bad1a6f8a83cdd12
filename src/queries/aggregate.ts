import { invalidRequest, quote, quoteList } from '../base/errors.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import type { Column } from '../dataset/definition.ts';
import type { Order } from '../dataset/order.ts';
import { checkNextColumn, depthOf, selectionOf } from '../dataset/selection.ts';
import { SelectionWalk } from '../dataset/selection-walk.ts';
import { PositionSource, type Table, type TableColumn, tableOf } from '../dataset/table.ts';
import type { CountingType } from '../types/counting-type.ts';
import { AnswerColumns, type AnswerContext, freeName } from './answer-columns.ts';
import { FloatAxis } from './buckets/axis.ts';
import { BucketWalk } from './buckets/bucket-walk.ts';
import { type Bucketing, type BucketsRequest, bucketingOf } from './buckets/bucketing.ts';
import { MergedWalk } from './buckets/merged-walk.ts';
import { findContenders } from './contenders.ts';
import { findGroups } from './groups.ts';
import { type Asked, askedMeasures, type MeasuresRequest } from './measures/measures.ts';
import {
  COUNT_CELL,
  FIRST_RESULT_CELL,
  type Heading,
  KEY_CELL,
  START_CELL,
  sortingOf,
  TopTotals,
} from './top-totals.ts';
import { Totals } from './totals.ts';

export interface AggregateRequest extends Partial<BucketsRequest>, MeasuresRequest {
  readonly groupBy?: readonly string[];
  readonly merge?: boolean;
  /** Goes with neither `reverse` nor `cursor`. */
  readonly sortBy?: readonly string[];
  readonly reverse?: boolean;
  readonly limit: number;
  readonly cursor?: string;
}

/** A row for each group or bucket of a page. */
export function* aggregate(
  order: Order,
  request: AggregateRequest,
  context: AnswerContext,
): Steps<{ table: Table; next: string | null }> {
  const { tree, passing } = order;
  const { sortBy, reverse = false, cursor, key = [] } = request;
  const groupLength = order.groupLength(request.groupBy ?? []);
  const selection = selectionOf(order, request);
  const bucketing = requestedBucketing(order, groupLength, request);
  const asked = askedMeasures(order, request);
  const grouped = order.key.slice(0, groupLength);
  const headings = headingsOf(grouped, bucketing, asked);
  const length = Math.max(key.length, groupLength);
  const isMerged = bucketing !== null && length < bucketing.column.slot;
  const totals =
    sortBy === undefined
      ? new Totals(order, asked, isMerged, context.reservation)
      : new TopTotals(order, asked, isMerged, context.reservation, sortingOf(sortBy, headings, request.limit));
  const limit = sortBy === undefined || request.limit === 0 ? request.limit : Number.POSITIVE_INFINITY;
  if (isMerged) yield* new MergedWalk(order, bucketing, { selection, length, reverse }, totals).find(limit, cursor);
  else {
    const walk = new SelectionWalk(passing ?? tree, selection, reverse);
    const isOneRun = passing === null && selection.across === undefined;
    if (bucketing !== null) yield* new BucketWalk(order, bucketing, walk, totals).find(limit, cursor);
    else if (totals instanceof TopTotals && isOneRun && groupLength > 0 && limit > 0)
      yield* findContenders(order, walk.next(), groupLength, totals, context.reservation);
    else yield* findGroups(order, walk, { length: groupLength, limit, cursor }, totals);
  }
  yield* totals.finish();

  const { count } = totals;
  const answer = new AnswerColumns(tree, count, context);
  const columns = [...tableOf(grouped, new PositionSource(tree, totals.keyPositions), count).columns];
  const nextName = (): string => headings[columns.length].name;
  if (bucketing !== null) columns.push(yield* startsColumn(answer, nextName(), bucketing, totals.starts));
  columns.push(yield* answer.counts(nextName(), totals.counts));
  for (const [index, { form, column }] of asked.entries()) {
    const results = answer.results(form, column);
    yield* inSlices(0, count, WORK.value, (from, to) => {
      for (let row = from; row < to; row++) results.set(row, totals.results[index][row]);
    });
    columns.push(yield* results.finish(nextName()));
    if (answer.isPauseDue()) yield;
  }
  return { table: { count, columns, source: answer }, next: totals.next };
}

function headingsOf(grouped: readonly Column[], bucketing: Bucketing | null, asked: readonly Asked[]): Heading[] {
  const headings: Heading[] = [
    ...grouped.map((stored) => ({ name: stored.name, cell: KEY_CELL, stored, source: `key ${stored.slot}` })),
    ...(bucketing === null ? [] : [{ name: bucketing.column.name, cell: START_CELL, source: 'start' }]),
    { name: 'count', cell: COUNT_CELL, source: 'count' },
    ...asked.map((each, index) => ({
      name: each.name,
      cell: FIRST_RESULT_CELL + index,
      stored: each.form === 'position' ? each.column : undefined,
      source: `${each.measureName} ${each.column.slot} ${each.column.type.name}`,
      asked: each,
    })),
  ];
  const names = new Set<string>();
  return headings.map((heading) => ({ ...heading, name: freeName(names, heading.name) }));
}

function requestedBucketing(order: Order, groupLength: number, request: AggregateRequest): Bucketing | null {
  const { every, key = [] } = request;
  if (every === undefined) {
    const stray = (['origin', 'timeZone', 'fill', 'merge'] as const).find(
      (name) => request[name] !== undefined && request[name] !== false,
    );
    if (stray === undefined) return null;
    throw invalidRequest(`${stray} is about buckets, so it needs every, their width.`);
  }
  const depth = depthOf(order, request);
  checkNextColumn(order, depth, 'every');
  const length = Math.max(key.length, groupLength);
  if (length === depth || (length < depth && request.merge === true)) return bucketingOf(order, { ...request, every });
  const namesOf = (columns: readonly Column[]): string => quoteList(columns.map(({ name }) => name));
  const start = `every makes buckets of ${quote(order.key[depth].name)}`;
  if (groupLength < depth) {
    throw invalidRequest(
      `${start}, which is sorted within ${namesOf(order.key.slice(0, depth))}; give those in key, name them in groupBy, or add merge=true for buckets across them.`,
    );
  }
  const later = order.key.at(groupLength);
  const remedy = later === undefined ? '' : `, or give on=${later.name} for buckets of that`;
  throw invalidRequest(`${start}, which is in groupBy; leave it out there${remedy}.`);
}

function* startsColumn(
  answer: AnswerColumns,
  name: string,
  { column, axis }: Bucketing,
  starts: readonly bigint[],
): Steps<TableColumn> {
  if (!(axis instanceof FloatAxis))
    return { ...(yield* answer.units(name, starts, column.type as CountingType)), nullable: false };
  const vector = answer.newVector(column.type);
  yield* inSlices(0, starts.length, WORK.row, (from, to) => {
    for (let index = from; index < to; index++) axis.write(starts[index], vector, index);
  });
  return { ...answer.add(name, column.type, vector), nullable: false };
}
