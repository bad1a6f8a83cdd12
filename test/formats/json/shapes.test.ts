import { expect, it } from 'vitest';
import { JsonScanner } from '../../../src/base/json-scanner.ts';
import { DEFAULT_LIMITS } from '../../../src/base/limits.ts';
import { readJsonRows, readNdjsonRows } from '../../../src/formats/json/read-rows.ts';
import { RowWalker } from '../../../src/formats/json/row-walker.ts';
import { created, defined, read } from '../support.ts';

const json = (body, target, hints) => read(body, target, { reader: readJsonRows, ...hints });
const VALUES = { k: ['1', '2'], v: ['a', 'b'] };

it.each([
  ['{"ok":true,"errors":[],"data":[{"k":1,"v":"a"},{"k":2,"v":"b"}]}', 'data'],
  ['{"links":[{}],"result":{"items":[{"k":1,"v":"a"},{"k":2,"v":"b"}],"n":2}}', 'result.items'],
  ['{"units":{"k":"s"},"hourly":{"k":[1,2],"v":["a","b"]}}', 'hourly'],
  ['{"rows":[{"k":1,"v":"a"},{"k":2,"v":"b"}],"next":null}', 'rows'],
])('%s is refused with the path that reads it', async (body, path) => {
  for (const hints of [{}, { path: 'typo' }]) {
    expect(await json(body, created('k'), hints)).toMatchObject({
      code: 'invalid_request',
      detail: expect.stringContaining(`path=${path} `),
    });
  }
  expect((await json(body, created('k'), { path })).values).toEqual(VALUES);
});

it('NDJSON sent as JSON is told its media type', async () => {
  expect((await json('{"k":1}\n{"k":2}\n', created('k'))).detail).toContain('application/x-ndjson');
});

it('rows that are lists are named by columns, by the dataset or by the first row', async () => {
  const rows = '[1,"a"],[2,"b"]';
  expect((await json(`[${rows}]`, created('k'))).detail).toContain('columns=');
  expect((await json(`[${rows}]`, created('k'), { columns: ['k', 'v'] })).values).toEqual(VALUES);
  expect((await json(`[${rows}]`, defined('k:int8 v:string'), { headerRow: 0 })).values).toEqual(VALUES);
  expect((await json(`[["k","v"],${rows}]`, created('k'), { headerRow: 1 })).values).toEqual(VALUES);
  expect((await json(`[["x","y"],${rows}]`, created('k'), { headerRow: 1, columns: ['k', 'v'] })).values).toEqual(
    VALUES,
  );
});

it.each(['[2]', '[2,"b",3]', '{"k":2}'])('beside a list of two, the row %s is refused', async (row) => {
  expect(await json(`[[1,"a"],${row}]`, created('k'), { columns: ['k', 'v'] })).toMatchObject({
    code: 'invalid_value',
    row: 1,
  });
});

it('bare NaN and Infinity need lenient, and are strings within a json column', async () => {
  const body = '[{"k":NaN,"j":[-Infinity,1e5]},{"k":-Infinity},{"k":Infinity}]';
  expect((await json(body, created('k'))).detail).toContain('lenient=true');
  const { values } = await json(body, created('k'), { lenient: true });
  expect(values).toEqual({ k: ['NaN', '-Infinity', 'Infinity'], j: ['["-Infinity",1e5]', null, null] });
  for (const word of ['-NaN', 'Nan', 'Infinit']) {
    expect(await json(`[{"k":${word}}]`, created('k'), { lenient: true })).toMatchObject({ code: 'invalid_request' });
  }
});

const LONG_ROWS = [
  ['members', `{${'"a":{"b":{}},'.repeat(80_000)}"k":1}`],
  ['an omitted value', `{"a":{"x":[${'[1,{"c":2}],'.repeat(80_000)}0]},"k":1}`],
];

it.each(LONG_ROWS)('a row that is long with %s is walked in steps', (_, row) => {
  const sink = { target: () => ({ takesObjects: false }), read: (_, scanner) => scanner.value(), endRow() {} };
  const walker = new RowWalker(sink, { omit: ['a.x'] }, undefined);
  const scanner = new JsonScanner(Buffer.from(row));
  expect(walker.row(scanner)).toBe(false);
  const stops = [0, ...Array.from(walker.restOfRow(scanner), () => scanner.position), row.length];
  expect(Math.max(...stops.slice(1).map((stop, index) => stop - stops[index]))).toBeLessThan(200_000);
  expect([walker.count, scanner.atEnd()]).toEqual([1, true]);
});

it.each(LONG_ROWS)('a line that is long with %s loads, and a fault after it has its place', async (_, row) => {
  const hints = { reader: readNdjsonRows, omit: ['a.x'], sizes: [65_536] };
  expect((await read(`${row}\n{"k":2}`, created('k'), hints)).values).toEqual({ k: ['1', '2'] });
  const refusal = await read(`{"k":2}\n${row.replace('"k":1', '"k":300')}`, created('k', { k: 'int8' }), hints);
  expect(refusal).toMatchObject({ code: 'invalid_value', line: 2, row: 1, column: 'k' });
});

it('a string of escapes is refused once it is too large, not at its end', async () => {
  const body = `{"k":"${'\\n'.repeat(DEFAULT_LIMITS.valueBytes * 2 + 9)}\\q"}`;
  expect(await read(body, created('k'), { reader: readNdjsonRows, sizes: [65_536] })).toMatchObject({
    code: 'too_large',
    column: 'k',
  });
});

it.each([
  ['[{"k":1}]', 'application/json'],
  ['// exported today\n{"k":1}', 'firstLine=2 '],
  ['{"k":1}\n(1 row)', 'lastLine=1 '],
])('%j as NDJSON is refused with its likely cause', async (body, cause) => {
  expect((await read(body, created('k'), { reader: readNdjsonRows })).detail).toContain(cause);
});
