import { type Json, Members } from './json.ts';
import type { Parameters } from './parameters.ts';
import { badRequest } from './refusal.ts';
import { meets } from './selection.ts';
import { type Column, columnNamed, compareStored, probe, type Table } from './table.ts';
import type { Value } from './types.ts';

const TESTS = ['eq', 'ne', 'in', 'notIn', 'gt', 'gte', 'lt', 'lte', 'startsWith', 'isNull'];
const takesList = (test: string): boolean => test === 'in' || test === 'notIn';

type Test = [column: string, test: string, values: Json[]];

function testsInQuery(texts: string[]): Test[] {
  const tests: Test[] = [];
  for (const text of texts) {
    const parts = text.split(':');
    const at = parts.findIndex((part, i) => i > 0 && i < parts.length - 1 && TESTS.includes(part));
    if (at < 0) badRequest();
    const [column, test, value] = [parts.slice(0, at).join(':'), parts[at], parts.slice(at + 1).join(':')];
    const list = tests.find((other) => other[0] === column && other[1] === test && takesList(test));
    if (list) list[2].push(value);
    else tests.push([column, test, [value]]);
  }
  return tests;
}

function testsInJson(json: Json): Test[] {
  const { entries } = json instanceof Members ? json : badRequest();
  if (new Set(entries.map(([column]) => column)).size < entries.length) badRequest();
  return entries.flatMap(([column, given]) => {
    const tests: [string, Json][] = given instanceof Members ? given.entries : [['eq', given]];
    if (tests.length === 0) badRequest();
    return tests.map(([test, value]): Test => {
      if (!TESTS.includes(test) || (takesList(test) ? value === null : Array.isArray(value))) badRequest();
      return [column, test, [value].flat()];
    });
  });
}

export function testsOf(given: Parameters): Test[] {
  if (given.raw('where') === null) return [];
  const tests = given.isQuery ? testsInQuery(given.list('where') as string[]) : testsInJson(given.raw('where'));
  return new Set(tests.map(([column, test]) => `${test} ${column}`)).size === tests.length ? tests : badRequest();
}

function judge(column: Column, test: string, listed: Json[], given: Parameters): (value: Value) => boolean {
  if (test === 'isNull') {
    const wanted = (given.isQuery ? ['false', 'true'] : [false, true]).indexOf(listed[0] as never);
    return wanted < 0 ? badRequest() : (value) => Number(value === null) === wanted;
  }
  if (column.type.kind === 'json') badRequest();
  if (test === 'startsWith' && (column.type.kind !== 'text' || listed[0] === null)) badRequest();
  const values = listed.map((json) => probe(column, given.typed(column, json)));
  const isListed = (value: Value): boolean => values.some((other) => compareStored(value, other, false) === 0);
  if (test === 'eq' || test === 'in') return isListed;
  return test === 'ne' || test === 'notIn' ? (value) => !isListed(value) : (value) => meets(value, test, values[0]);
}

/** The dataset as a request sees it: holding only the rows that pass. */
export function filtered(table: Table, given: Parameters): Table {
  const tests = testsOf(given).map(([name, test, values]) => {
    const column = columnNamed(table.columns, name);
    return { index: column.index, passes: judge(column, test, values, given) };
  });
  if (tests.length === 0) return table;
  const rows = table.rows.filter(({ cells }) => tests.every(({ index, passes }) => passes(cells[index])));
  const kept = new Set(rows);
  return { ...table, rows, positions: table.rows.flatMap((row, position) => (kept.has(row) ? [position] : [])) };
}
