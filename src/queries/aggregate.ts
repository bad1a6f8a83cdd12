import { invalidRequest, quote, quoteList } from '../base/errors.ts';
import { endsStep, inSlices, type Steps, WORK } from '../base/steps.ts';
import { decodeCursor, encodeCursor } from '../dataset/cursor.ts';
import type { Dataset } from '../dataset/dataset.ts';
import type { Column, Definition } from '../dataset/definition.ts';
import { GroupSearch } from '../dataset/group-search.ts';
import { Runs } from '../dataset/runs.ts';
import { checkNextColumn, depthOf, groupOf, selectionOf } from '../dataset/selection.ts';
import { PositionSource, type Table, type TableColumn, tableOf } from '../dataset/table.ts';
import { Finger } from '../tree/search/finger.ts';
import type { CountingType } from '../types/counting-type.ts';
import { AnswerColumns, type AnswerContext } from './answer-columns.ts';
import { FloatAxis } from './buckets/axis.ts';
import { BucketWalk } from './buckets/bucket-walk.ts';
import { type Bucketing, type BucketsRequest, bucketingOf } from './buckets/bucketing.ts';
import { askedMeasures, type MeasuresRequest, measuredColumns, type Summarize } from './measures/measures.ts';
import { Parts } from './parts.ts';

export interface AggregateRequest extends Partial<BucketsRequest>, MeasuresRequest {
  readonly groupBy?: readonly string[];
  readonly reverse?: boolean;
  readonly limit: number;
  readonly cursor?: string;
}

/** A row for each group or bucket of a page. */
export function* aggregate(
  dataset: Dataset,
  request: AggregateRequest,
  context: AnswerContext,
): Steps<{ table: Table; next: string | null }> {
  const { definition, rows } = dataset;
  const { limit, cursor } = request;
  const groupLength = definition.groupLength(request.groupBy ?? []);
  const runs = new Runs(rows, selectionOf(definition, request), request.reverse === true);
  const bucketing = requestedBucketing(definition, groupLength, request);
  const asked = askedMeasures(definition, request);
  const parts = new Parts(context.reservation);
  const buckets = bucketing === null ? null : new BucketWalk(dataset, bucketing, runs, parts);
  yield* buckets === null ? walkGroups(dataset, groupLength, runs, parts, request) : buckets.walk(limit, cursor);

  const grouped = definition.key.slice(0, groupLength);
  const answer = new AnswerColumns(rows, parts.count, grouped, context);
  const columns = [...tableOf(grouped, new PositionSource(rows, parts.keyPositions), parts.count).columns];
  if (bucketing !== null && buckets !== null) columns.push(yield* startsColumn(answer, bucketing, buckets.starts));
  const counts = parts.firstSpans.map((_, part) => parts.rowCount(part));
  columns.push(yield* answer.counts(answer.freeName('count'), counts));
  columns.push(...(yield* measuredColumns(asked, answer, summarizing(parts))));
  return { table: { count: parts.count, columns, source: answer }, next: parts.next };
}

function requestedBucketing(definition: Definition, groupLength: number, request: AggregateRequest): Bucketing | null {
  const { every, key = [] } = request;
  if (every === undefined) {
    const stray = (['origin', 'timeZone', 'fill'] as const).find(
      (name) => request[name] !== undefined && request[name] !== false,
    );
    if (stray === undefined) return null;
    throw invalidRequest(`${stray} is about buckets, so it needs every, their width.`);
  }
  const depth = depthOf(definition, request);
  checkNextColumn(definition, depth, 'every');
  if (Math.max(key.length, groupLength) === depth) return bucketingOf(definition, { ...request, every });
  const namesOf = (columns: readonly Column[]): string => quoteList(columns.map(({ name }) => name));
  const start = `every makes buckets of ${quote(definition.key[depth].name)}`;
  if (groupLength < depth) {
    throw invalidRequest(
      `${start}, which is sorted within ${namesOf(definition.key.slice(0, depth))}; give those in key or name them in groupBy.`,
    );
  }
  const later = definition.key.at(groupLength);
  const remedy = later === undefined ? '' : `, or give on=${later.name} for buckets of that`;
  throw invalidRequest(`${start}, which is in groupBy; leave it out there${remedy}.`);
}

/** A group may be part of a run, or many runs. */
function* walkGroups(
  { definition, rows }: Dataset,
  length: number,
  runs: Runs,
  parts: Parts,
  request: AggregateRequest,
): Steps {
  const { reverse } = runs;
  const { limit, cursor } = request;
  const search = new GroupSearch(rows, length);
  // What the pages before have left.
  const left = { start: 0, end: rows.count };
  if (cursor !== undefined) {
    const passed = groupOf(rows, decodeCursor(definition, cursor, 'group', length).vectors, length);
    if (reverse) left.end = passed.start;
    else left.start = passed.end;
    runs.resumeAt(reverse ? left.end : left.start);
  }
  let group = { start: 0, end: 0 };
  let { start, end } = group;
  for (let work = 1; limit > 0 && (start < end || !runs.isDone); work++) {
    if (endsStep(work, WORK.visit)) yield;
    if (start >= end) {
      const run = runs.next();
      start = Math.max(run.start, left.start);
      end = Math.min(run.end, left.end);
      if (start >= end) continue;
    }
    if (start >= group.end || end <= group.start) {
      if (parts.count === limit) {
        parts.next = encodeCursor(definition, new Finger(rows).moveTo(parts.keyPositions[limit - 1]).probe(length, 0));
        return;
      }
      group = search.enterAtEnd(reverse ? { start: 0, end } : { start, end: rows.count }, reverse);
      parts.begin(end - 1);
    }
    parts.add(Math.max(start, group.start), Math.min(end, group.end));
    if (reverse) end = group.start;
    else start = group.end;
  }
  if (length === 0 && limit > 0 && cursor === undefined && parts.count === 0) parts.begin(0);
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

function summarizing(parts: Parts): Summarize {
  const { spans } = parts;
  return function* (summarizer, take): Steps {
    const summary = summarizer.create();
    for (let part = 0, span = 0; part < parts.count; part++) {
      summary.clear();
      for (const last = parts.endSpan(part); span < last; span++) {
        while (!summarizer.prepare(spans.start(span), spans.end(span))) yield;
        summarizer.add(summary, spans.start(span), spans.end(span));
        if (endsStep(span + 1, WORK.row)) yield;
      }
      take(part, summary);
    }
  };
}
