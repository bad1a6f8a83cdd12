import { invalidRequest, quote } from '../../base/errors.ts';
import type { Reservation } from '../../base/reservation.ts';
import type { Column } from '../../dataset/definition.ts';
import type { Order } from '../../dataset/order.ts';
import { PassingSummarizer } from '../../tree/scan/passing-summarizer.ts';
import type { Summarizer, Summary } from '../../tree/summaries/summary.ts';
import type { Cell, Form } from '../answer-columns.ts';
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
  readonly measureName: MeasureName;
  readonly column: Column;
  readonly form: Form;
  read(summary: Summary): Cell;
}

/** One sort of summary of one column, and the measures that are read from it, each with its index among those asked. */
export interface Measuring {
  readonly summarizer: Summarizer<Summary>;
  readonly readings: { readonly index: number; read(summary: Summary): Cell }[];
}

export function askedMeasures(order: Order, request: MeasuresRequest): Asked[] {
  return (Object.entries(MEASURES) as [MeasureName, Measure][]).flatMap(([name, measure]) =>
    order.named(name, request[name] ?? []).map((column) => {
      if (measure.takes === undefined || measure.takes.test(column))
        return { name: `${column.name}_${name}`, measure, measureName: name, column, ...measure.reading(column) };
      throw invalidRequest(`${name} needs ${measure.takes.types}, but ${quote(column.name)} is ${column.type.name}.`, {
        column: column.name,
      });
    }),
  );
}

export function measuringsOf({ tree, passing }: Order, asked: readonly Asked[], reservation: Reservation): Measuring[] {
  const measurings: Measuring[] = [];
  const shared = new Map<Measure['summarizer'], Map<Column, Measuring>>();
  for (const [index, { measure, column, read }] of asked.entries()) {
    const byColumn = shared.get(measure.summarizer) ?? new Map<Column, Measuring>();
    let measuring = byColumn.get(column);
    if (measuring === undefined) {
      const all = measure.summarizer(tree, column, reservation);
      measuring = { summarizer: passing === null ? all : new PassingSummarizer(all, passing), readings: [] };
      shared.set(measure.summarizer, byColumn.set(column, measuring));
      measurings.push(measuring);
    }
    measuring.readings.push({ index, read });
  }
  return measurings;
}
