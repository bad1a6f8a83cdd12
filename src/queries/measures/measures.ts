import { invalidRequest, quote } from '../../base/errors.ts';
import type { Steps } from '../../base/steps.ts';
import type { Column } from '../../dataset/definition.ts';
import type { Order } from '../../dataset/order.ts';
import type { TableColumn } from '../../dataset/table.ts';
import { PassingSummarizer } from '../../tree/scan/passing-summarizer.ts';
import type { Summarizer, Summary } from '../../tree/summaries/summary.ts';
import type { AnswerColumns } from '../answer-columns.ts';
import { count } from './count.ts';
import { first, last } from './first-and-last.ts';
import { mean } from './mean.ts';
import type { Measure } from './measure.ts';
import { max, min } from './min-and-max.ts';
import { sum } from './sum.ts';

/** In the order of an answer's columns. */
export const MEASURES = { count, sum, mean, min, max, first, last } satisfies Record<string, Measure>;

export type MeasureName = keyof typeof MEASURES;
export type MeasuresRequest = { readonly [Name in MeasureName]?: readonly string[] };

export interface Asked {
  readonly name: string;
  readonly measure: Measure;
  readonly column: Column;
}

/** Works out the summary of each row of an answer, and hands it over for that moment. */
export type Summarize = (summarizer: Summarizer<Summary>, take: (index: number, summary: Summary) => void) => Steps;

export function askedMeasures(order: Order, request: MeasuresRequest): Asked[] {
  return (Object.entries(MEASURES) as [MeasureName, Measure][]).flatMap(([name, measure]) =>
    order.named(name, request[name] ?? []).map((column) => {
      if (measure.takes === undefined || measure.takes.test(column))
        return { name: `${column.name}_${name}`, measure, column };
      throw invalidRequest(`${name} needs ${measure.takes.types}, but ${quote(column.name)} is ${column.type.name}.`, {
        column: column.name,
      });
    }),
  );
}

export function* measuredColumns(
  { tree, passing }: Order,
  asked: readonly Asked[],
  answer: AnswerColumns,
  summarize: Summarize,
): Steps<TableColumn[]> {
  const results = asked.map(({ measure, column }) => measure.results(column, answer));
  const byColumn = new Map<Column, number[]>();
  for (const [index, { column }] of asked.entries()) byColumn.set(column, [...(byColumn.get(column) ?? []), index]);
  for (const [column, indexes] of byColumn) {
    for (const summarizer of new Set(indexes.map((index) => asked[index].measure.summarizer))) {
      const takers = indexes
        .filter((index) => asked[index].measure.summarizer === summarizer)
        .map((index) => results[index]);
      const all = summarizer(tree, column, answer.reservation);
      yield* summarize(passing === null ? all : new PassingSummarizer(all, passing), (index, summary) => {
        for (const taker of takers) taker.set(index, summary);
      });
      if (answer.isPauseDue()) yield;
    }
  }
  const columns: TableColumn[] = [];
  for (const [index, { name }] of asked.entries()) {
    columns.push(yield* results[index].finish(answer.freeName(name)));
    if (answer.isPauseDue()) yield;
  }
  return columns;
}
