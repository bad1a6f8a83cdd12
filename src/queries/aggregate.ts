import { invalidRequest, quote, quoteList } from '../base/errors.ts';
import { endsStep, inSlices, type Steps, WORK } from '../base/steps.ts';
import type { Column } from '../dataset/definition.ts';
import type { Order } from '../dataset/order.ts';
import { checkNextColumn, depthOf, selectionOf } from '../dataset/selection.ts';
import { SelectionWalk } from '../dataset/selection-walk.ts';
import { PositionSource, type Table, type TableColumn, tableOf } from '../dataset/table.ts';
import type { CountingType } from '../types/counting-type.ts';
import { AnswerColumns, type AnswerContext } from './answer-columns.ts';
import { FloatAxis } from './buckets/axis.ts';
import { BucketWalk } from './buckets/bucket-walk.ts';
import { type Bucketing, type BucketsRequest, bucketingOf } from './buckets/bucketing.ts';
import { findGroups, Groups } from './groups.ts';
import { askedMeasures, type MeasuresRequest, measuredColumns, type Summarize } from './measures/measures.ts';

export interface AggregateRequest extends Partial<BucketsRequest>, MeasuresRequest {
  readonly groupBy?: readonly string[];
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
  const { limit, cursor } = request;
  const groupLength = order.groupLength(request.groupBy ?? []);
  const walk = new SelectionWalk(passing ?? tree, selectionOf(order, request), request.reverse === true);
  const bucketing = requestedBucketing(order, groupLength, request);
  const asked = askedMeasures(order, request);
  const groups = new Groups(passing, context.reservation);
  const buckets = bucketing === null ? null : new BucketWalk(order, bucketing, walk, groups);
  if (buckets === null) yield* findGroups(order, walk, { length: groupLength, limit, cursor }, groups);
  else yield* buckets.find(limit, cursor);

  const grouped = order.key.slice(0, groupLength);
  const answer = new AnswerColumns(tree, groups.count, grouped, context);
  const columns = [...tableOf(grouped, new PositionSource(tree, groups.keyPositions), groups.count).columns];
  if (bucketing !== null && buckets !== null) columns.push(yield* startsColumn(answer, bucketing, buckets.starts));
  const counts = groups.firstSpans.map((_, group) => groups.rowCount(group));
  columns.push(yield* answer.counts(answer.freeName('count'), counts));
  columns.push(...(yield* measuredColumns(order, asked, answer, summarizing(groups))));
  return { table: { count: groups.count, columns, source: answer }, next: groups.next };
}

function requestedBucketing(order: Order, groupLength: number, request: AggregateRequest): Bucketing | null {
  const { every, key = [] } = request;
  if (every === undefined) {
    const stray = (['origin', 'timeZone', 'fill'] as const).find(
      (name) => request[name] !== undefined && request[name] !== false,
    );
    if (stray === undefined) return null;
    throw invalidRequest(`${stray} is about buckets, so it needs every, their width.`);
  }
  const depth = depthOf(order, request);
  checkNextColumn(order, depth, 'every');
  if (Math.max(key.length, groupLength) === depth) return bucketingOf(order, { ...request, every });
  const namesOf = (columns: readonly Column[]): string => quoteList(columns.map(({ name }) => name));
  const start = `every makes buckets of ${quote(order.key[depth].name)}`;
  if (groupLength < depth) {
    throw invalidRequest(
      `${start}, which is sorted within ${namesOf(order.key.slice(0, depth))}; give those in key or name them in groupBy.`,
    );
  }
  const later = order.key.at(groupLength);
  const remedy = later === undefined ? '' : `, or give on=${later.name} for buckets of that`;
  throw invalidRequest(`${start}, which is in groupBy; leave it out there${remedy}.`);
}

function* startsColumn(
  answer: AnswerColumns,
  { column, axis }: Bucketing,
  starts: readonly bigint[],
): Steps<TableColumn> {
  const name = answer.freeName(column.name);
  if (!(axis instanceof FloatAxis))
    return { ...(yield* answer.units(name, starts, column.type as CountingType)), nullable: false };
  const vector = answer.newVector(column.type);
  yield* inSlices(0, starts.length, WORK.row, (from, to) => {
    for (let index = from; index < to; index++) axis.write(starts[index], vector, index);
  });
  return { ...answer.add(name, column.type, vector), nullable: false };
}

function summarizing(groups: Groups): Summarize {
  const { spans } = groups;
  return function* (summarizer, take): Steps {
    const summary = summarizer.create();
    for (let group = 0, span = 0; group < groups.count; group++) {
      summary.clear();
      for (const last = groups.endSpan(group); span < last; span++) {
        while (!summarizer.prepare(spans.start(span), spans.end(span))) yield;
        summarizer.add(summary, spans.start(span), spans.end(span));
        if (endsStep(span + 1, WORK.row)) yield;
      }
      take(group, summary);
    }
  };
}
