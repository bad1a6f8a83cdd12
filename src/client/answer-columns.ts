// The columns of answers that hold more than stored rows, named as the server names them.
import type { Column, ColumnType, Definition } from './definition.ts';
import { MEASURES } from './option-names.ts';
import type { Measures, OneOrMore } from './queries.ts';

/** Works out the columns of an answer from those of its dataset. */
export type AnswerColumns = (definition: Definition) => readonly Column[];

export const listOf = (names: unknown): string[] => [names ?? []].flat().map(String);
export const sortColumnName = (entry: string): string => entry.replace(/^[+-]/, '');

/** A name that the definition lacks is left out: either the server refuses it, or the definition is out of date. */
function named({ columns }: Definition, names: unknown): Column[] {
  return listOf(names).flatMap((name) => columns.find((column) => column.name === name) ?? []);
}

/** The type that is spelled as the measure is. Counts are never quoted, and sums of integers always. */
function measureType(measure: keyof Measures, type: ColumnType): ColumnType {
  if (measure === 'count' || measure === 'mean') return 'float64';
  return measure === 'sum' && /^u?int/.test(type) ? 'int64' : type;
}

function measured(definition: Definition, query: Measures): Column[] {
  return MEASURES.flatMap((measure) =>
    named(definition, query[measure]).map(({ name, type }) => ({
      name: `${name}_${measure}`,
      type: measureType(measure, type),
    })),
  );
}

/** Puts underscores before a name that an earlier column has. */
function withFreeNames(columns: readonly Column[]): Column[] {
  const taken = new Set<string>();
  return columns.map(({ name: wanted, type }) => {
    let name = wanted;
    while (taken.has(name)) name = `_${name}`;
    taken.add(name);
    return { name, type };
  });
}

export function shiftColumns(query: { column: OneOrMore<string>; suffix?: string }): AnswerColumns {
  const { column, suffix = '_shifted' } = query;
  return (definition) => [
    ...definition.columns,
    ...named(definition, column).map(({ name, type }) => ({ name: name + suffix, type })),
  ];
}

export function rollingColumns(query: Measures & { select?: readonly string[] }): AnswerColumns {
  return (definition) => {
    const shown = query.select === undefined ? definition.columns : named(definition, query.select);
    return withFreeNames([...shown, ...measured(definition, query)]);
  };
}

interface Grouping {
  readonly groupBy?: unknown;
  readonly key?: unknown;
  readonly on?: string;
  readonly every?: unknown;
}

export function aggregateColumns(query: Measures & Grouping): AnswerColumns {
  const { groupBy, key = [], on, every } = query;
  return (definition) => {
    const next = definition.sortBy.map(sortColumnName).at([key].flat().length);
    return withFreeNames([
      ...named(definition, groupBy),
      ...(every == null ? [] : named(definition, on ?? next)),
      { name: 'count', type: 'float64' },
      ...measured(definition, query),
    ]);
  };
}
