import fc from 'fast-check';
import { array, object } from '../model/json.ts';
import { type Column, cell, type Definition } from './definitions.ts';
import { flag, type Given, keyOf, maybe, merged, type Operation, selection, upTo, word } from './operation.ts';
import { VALUES } from './values.ts';

function bodyOf(columns: Column[], rows: string[][], shape: string): Pick<Operation, 'body' | 'headers'> {
  const objects = rows.map((cells) => object(columns.map(({ name }, i) => [name, cells[i]])));
  if (shape === 'ndjson' && rows.length > 0) {
    return { body: objects.join('\n'), headers: { 'content-type': 'application/x-ndjson' } };
  }
  if (shape !== 'columns') return { body: shape === 'rows' ? object({ rows: array(objects) }) : array(objects) };
  return {
    body: object({ columns: object(columns.map(({ name }, i) => [name, array(rows.map((cells) => cells[i]))])) }),
  };
}

/** At most one cell of a request is bad, since which of several an error names is left open. */
function withFault(columns: Column[], rows: string[][], fault: number | undefined): string[][] {
  if (fault === undefined || rows.length === 0) return rows;
  const [row, index] = [fault % rows.length, fault % columns.length];
  const { unstorable } = VALUES[columns[index].type];
  return rows.with(row, rows[row].with(index, unstorable[fault % unstorable.length] ?? 'null'));
}

export function insert(
  { columns, uniqueBy }: Definition,
  minLength: number,
  maxLength: number,
): fc.Arbitrary<Operation> {
  return fc
    .record({
      method: fc.constantFrom('POST', 'POST', 'POST', 'POST', 'POST', 'PUT'),
      rows: fc.array(fc.tuple(...columns.map(cell)), { minLength, maxLength, size: 'max' }),
      shape: fc.constantFrom('array', 'rows', 'columns', 'ndjson'),
      fault: maybe(fc.nat(1000), 15),
      given: fc.record({
        ties: maybe(word('first'), 3),
        positions: flag,
        onConflict: uniqueBy
          ? word('replace', 'replace', 'replace', 'ignore', 'ignore', 'error')
          : fc.constant(undefined),
      }),
    })
    .map(({ method, rows, shape, fault, given }) => ({
      method,
      route: '/rows',
      given,
      ...bodyOf(columns, withFault(columns, rows, fault), shape),
    }));
}

function patch(columns: Column[], uniqueBy: Column[]): fc.Arbitrary<Given> {
  const change = (column: Column, value: fc.Arbitrary<string>) => value.map((json) => object([[column.name, json]]));
  const amount = fc.constantFrom('1', '-1', '0', '0.1', '200', '"2"', '1e38');
  const numeric = columns.filter(({ type }) => /int|float|decimal/.test(type));
  return merged(
    fc.record({ id: keyOf(uniqueBy) }),
    fc.oneof(
      fc.record({ set: fc.oneof(...columns.map((column) => change(column, cell(column)))) }),
      fc.record({ add: fc.oneof(...numeric.map((column) => change(column, amount))) }),
    ),
  );
}

export function writes(definition: Definition): fc.Arbitrary<Operation> {
  const { columns, sortBy, uniqueBy } = definition;
  const send = (method: string, given: fc.Arbitrary<Given>, asJson = fc.boolean()): fc.Arbitrary<Operation> =>
    fc.record({ method: fc.constant(method), route: fc.constant('/rows'), given, asJson });
  const trimming = fc.record({ reverse: flag, skip: maybe(upTo(30)), limit: maybe(upTo(12)), returning: flag });
  const byId = (id: Column[]) => [
    { weight: 3, arbitrary: send('PATCH', patch(columns, id), fc.constant(true)) },
    send('DELETE', fc.record({ id: keyOf(id), returning: flag })),
  ];
  return fc.oneof(
    { weight: 3, arbitrary: insert(definition, 0, 3) },
    { weight: 2, arbitrary: insert(definition, 4, 40) },
    { weight: 2, arbitrary: send('DELETE', merged(selection(sortBy), trimming)) },
    ...(uniqueBy ? byId(uniqueBy) : []),
  );
}
