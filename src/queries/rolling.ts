import { invalidRequest } from '../base/errors.ts';
import { type Steps, WORK, WORK_PER_STEP } from '../base/steps.ts';
import type { Column } from '../dataset/definition.ts';
import type { Literal } from '../dataset/literal.ts';
import type { Order } from '../dataset/order.ts';
import type { Page } from '../dataset/page.ts';
import type { TableColumn } from '../dataset/table.ts';
import { PAUSED } from '../tree/scan/passing-rows.ts';
import type { Summary } from '../tree/summaries/summary.ts';
import { columnValues, ValueReader } from '../tree/summaries/value-reader.ts';
import { AnswerColumns, type AnswerContext, freeName, type Results } from './answer-columns.ts';
import { distanceColumn, distanceOf } from './distance.ts';
import { Horizon, type HorizonRequest } from './horizon.ts';
import { gapOf, isFinitePoint, Lookback } from './lookback.ts';
import { askedMeasures, MEASURES, type MeasuresRequest, type Measuring, measuringsOf } from './measures/measures.ts';

export interface RollingRequest extends HorizonRequest, MeasuresRequest {
  readonly size?: number;
  readonly span?: Literal;
}

/** For each row of a page in stored order, the positions of its window. */
interface Windows {
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

/** Each pivot reads its last window's start from the tree, and holds a summary a row. */
const MOST_ROWS_PER_PIVOT = 512;

/** The columns that rolling windows add to a page, which shows the columns `beside`. */
export function* rollingColumns(
  order: Order,
  page: Page,
  beside: readonly Column[],
  request: RollingRequest,
  context: AnswerContext,
): Steps<TableColumn[]> {
  const { size, span } = request;
  const asked = askedMeasures(order, request);
  if (asked.length === 0) {
    throw invalidRequest(`Name a column in at least one of the measures: ${Object.keys(MEASURES).join(', ')}.`);
  }
  if (size !== undefined && span !== undefined) throw invalidRequest('Give size or span, not both.');
  const answer = new AnswerColumns(order.tree, page.rows.count, context);
  const windows = { starts: answer.numbers(), ends: answer.numbers() };
  const horizon = new Horizon(order, page, request, span !== undefined);
  yield* span === undefined
    ? findBySize(order, horizon, size ?? Infinity, windows)
    : findBySpan(order, horizon, request, span, windows);
  const results = asked.map(({ form, column }) => answer.results(form, column));
  // Each is let go once it is done, with the rows that it has unpacked.
  for (const measurings = measuringsOf(order, asked, context.reservation); measurings.length > 0; ) {
    yield* measure(measurings.pop() as Measuring, windows, page.rows.step, results);
    if (answer.isPauseDue()) yield;
  }
  const names = new Set(beside.map(({ name }) => name));
  const columns: TableColumn[] = [];
  for (const [index, { name }] of asked.entries()) {
    columns.push(yield* results[index].finish(freeName(names, name)));
    if (answer.isPauseDue()) yield;
  }
  return columns;
}

function findBySize({ passing }: Order, horizon: Horizon, size: number, { starts, ends }: Windows): Steps {
  return horizon.findForRows(starts, true, (position, row) => {
    ends[row] = position + 1;
    if (position + 1 - size <= horizon.start) return horizon.start;
    const first = passing?.find(horizon.start, position + 1, -1, size) ?? position + 1 - size;
    return first === PAUSED ? first : Math.max(horizon.start, first);
  });
}

function findBySpan(
  order: Order,
  horizon: Horizon,
  request: RollingRequest,
  span: Literal,
  { starts, ends }: Windows,
): Steps {
  const { column, type } = distanceColumn(order, request, 'span');
  const near = new Lookback(order, column, gapOf(type, 0, 'atLeast'));
  const far = new Lookback(order, column, gapOf(type, distanceOf('span', type, span), 'atLeast'));
  const own = new ValueReader(order.tree, columnValues(order.tree, column.slot));
  return horizon.findForRows(starts, true, (position, row) => {
    const ownRow = own.rowAt(position);
    const hasWindow = isFinitePoint(type, own.vector, ownRow);
    const nearEdge = hasWindow ? near.find(own.vector, ownRow, horizon) : position;
    const farEdge = hasWindow ? far.find(own.vector, ownRow, horizon) : position;
    ends[row] = Math.max(nearEdge, farEdge);
    return Math.min(nearEdge, farEdge);
  });
}

/**
 * Takes together the rows whose windows all reach one position, the pivot. Going back, each row's part before the pivot
 * is that of the next and a little more; going forward, so is its part after. Nothing is ever taken out of a summary, so
 * this serves every measure, and no row costs more for a longer window.
 */
function* measure(
  { summarizer, readings }: Measuring,
  { starts, ends }: Windows,
  step: 1 | -1,
  results: readonly Results[],
): Steps {
  const count = starts.length;
  const behind: Summary[] = [];
  const ahead = summarizer.create();
  for (let first = 0, paused = 0; first < count; ) {
    const pivot = ends[first];
    const most = Math.min(count, first + MOST_ROWS_PER_PIVOT);
    let end = first + 1;
    while (end < most && starts[end] <= pivot && starts[end] >= starts[end - 1] && ends[end] >= ends[end - 1]) end++;
    while (behind.length < end - first) behind.push(summarizer.create());
    for (let row = end - 1; row >= first; row--) {
      const summary = behind[row - first];
      const to = row === end - 1 ? pivot : starts[row + 1];
      summary.clear();
      while (!summarizer.prepare(starts[row], to)) yield;
      if (row < end - 1) summarizer.merge(summary, behind[row + 1 - first]);
      summarizer.add(summary, starts[row], to);
    }
    ahead.clear();
    for (let row = first; row < end; row++) {
      const from = row === first ? pivot : ends[row - 1];
      while (!summarizer.prepare(from, ends[row])) yield;
      summarizer.add(ahead, from, ends[row]);
      summarizer.merge(behind[row - first], ahead);
      for (const { index, read } of readings)
        results[index].set(step === 1 ? row : count - 1 - row, read(behind[row - first]));
    }
    first = end;
    if ((first - paused) * WORK.row < WORK_PER_STEP) continue;
    paused = first;
    yield;
  }
}
