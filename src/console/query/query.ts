import type { Call, Pair } from '../api.ts';
import { type Column, type Dataset, keyOf } from '../dataset.ts';

export type Route = 'search' | 'range' | 'asof' | 'overlaps' | 'rank' | 'aggregate' | 'rolling' | 'shift';

export interface Query {
  readonly route: Route;
  readonly pairs: readonly Pair[];
}

/** In the order of an answer's columns. */
export const MEASURES = ['count', 'sum', 'mean', 'min', 'max', 'first', 'last'] as const;
export type Measure = (typeof MEASURES)[number];

/** A column of an answer that is worked out from one of the dataset's. */
export interface AddedColumn extends Column {
  readonly of: Column;
  /** Null for a shift. */
  readonly measure: Measure | null;
}

const SELECTING = ['key', 'on', 'gt', 'gte', 'lt', 'lte', 'startsWith', 'head', 'tail'];

export function callOf({ name }: Dataset, { route, pairs }: Query): Call {
  return { path: `/${name}/${route}`, query: pairs };
}

export function pairsNamed({ pairs }: Query, ...names: string[]): Pair[] {
  return pairs.filter(([name]) => names.includes(name));
}

export function valuesOf(query: Query, name: string): string[] {
  return pairsNamed(query, name).map(([, value]) => String(value));
}

export function takesSelection(route: Route): boolean {
  return route === 'range' || route === 'aggregate' || route === 'rolling' || route === 'shift';
}

export function selectionOf(query: Query): Pair[] {
  return pairsNamed(query, ...SELECTING);
}

/** How many sort columns stand before the one that limits and buckets apply to. */
export function depthOf(dataset: Dataset, query: Query): number {
  const [on] = valuesOf(query, 'on');
  return Math.max(
    valuesOf(query, 'key').length,
    keyOf(dataset).findIndex(({ name }) => name === on),
  );
}

/** The service puts underscores before a name that is taken. */
export function freeName(wanted: string, taken: readonly Column[]): string {
  let name = wanted;
  while (taken.some((column) => column.name === name)) name = `_${name}`;
  return name;
}

function typeOf(measure: Measure, { type }: Column): string {
  if (measure === 'count') return 'int64';
  if (measure === 'mean' || (measure === 'sum' && type.startsWith('float'))) return 'float64';
  return measure === 'sum' ? type.replace(/\(.*/, '').replace(/^u?int.*/, 'integer') : type;
}

/** The shifted column or the measures that follow `before` in the answer's rows. */
export function addedColumns({ columns }: Dataset, query: Query, before: readonly Column[]): AddedColumn[] {
  const named = (parameter: string): Column[] =>
    valuesOf(query, parameter).flatMap((given) => columns.filter(({ name }) => name === given));
  const [suffix = '_shifted'] = valuesOf(query, 'suffix');
  const added = named('column').map(
    (of): AddedColumn => ({ name: of.name + suffix, type: of.type, of, measure: null }),
  );
  for (const measure of MEASURES) {
    for (const of of named(measure)) {
      added.push({
        name: freeName(`${of.name}_${measure}`, [...before, ...added]),
        type: typeOf(measure, of),
        of,
        measure,
      });
    }
  }
  return added;
}
