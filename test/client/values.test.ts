import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Client, JsonNumber } from '../../src/client/index.ts';
import { parseExactly, stringify } from '../../src/client/json.ts';
import { collect, serviceForFile } from './support.ts';

const service = serviceForFile();

let made = 0;
async function datasetOf(type, name = 'v') {
  const columns = [
    { name: 'n', type: 'int32' },
    { name, type, nullable: true },
  ];
  const dataset = new Client({ url: service.url }).dataset(`d${++made}`, { columns, sortBy: ['n'] });
  await dataset.create();
  return dataset;
}

/** The values as a range reads them back, once an export is seen to agree. */
async function roundTrip(type, values, name = 'v') {
  const dataset = await datasetOf(type, name);
  await dataset.insert(values.map((value, n) => ({ n, [name]: value })));
  const { rows } = await dataset.range({ limit: values.length });
  expect(await collect(dataset.exportRows())).toEqual(rows);
  for (const row of rows) expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
  return rows.map((row) => Object.getOwnPropertyDescriptor(row, name).value);
}

describe('values come back as they were written', () => {
  const SPECIAL = [Number.NaN, Infinity, -Infinity, -0, 0, null];
  test.each([
    ['bool', [true, false, null]],
    ['int8', [-128, 127]],
    ['uint32', [4_294_967_295]],
    ['int64', [-(2n ** 63n), 2n ** 63n - 1n, 2n ** 53n + 1n, 0n, null]],
    ['uint64', [2n ** 64n - 1n, 1n]],
    ['float32', [...SPECIAL, 1.1]],
    ['float64', [...SPECIAL, Number.MIN_VALUE, Number.MAX_VALUE, 0.1 + 0.2, 1e21]],
    ['decimal(38,2)', ['123456789012345678901234567890123456.78']],
    ['string', ['NaN', '12', '', '"\\\n\u2028😀']],
    ['category', ['Infinity']],
    ['date', ['2024-02-29']],
    ['timestamp(ns)', ['2024-03-01T09:30:00.123456789Z']],
    ['ip', ['192.0.2.1', '2001:db8::1']],
    ['json', [{ a: [1, 'NaN', null, -0] }, '12345678901234567890', 0.1, false, null]],
  ])('%s', async (type, values) => {
    expect(await roundTrip(type, values)).toEqual(values);
  });

  test.each(['__proto__', 'constructor', 'toJSON', 'rows'])('in a column named %s', async (name) => {
    expect(await roundTrip('int64', [2n ** 62n, null], name)).toEqual([2n ** 62n, null]);
    const values = [{ polluted: new JsonNumber('1e400') }, null];
    expect(await roundTrip('json', values, name)).toEqual(values);
  });

  test('a Date is written as its instant', async () => {
    const date = new Date(Date.UTC(2024, 2, 1, 9, 30, 0, 250));
    expect(await roundTrip('timestamp(ms)', [date])).toEqual(['2024-03-01T09:30:00.250Z']);
  });

  test('keys past 2^53 and NaN find their own rows', async () => {
    const columns = [
      { name: 'big', type: 'uint64' },
      { name: 'real', type: 'float64' },
    ];
    const dataset = new Client({ url: service.url }).dataset('keys', { columns, sortBy: ['big', '-real'] });
    await dataset.create();
    const keys = [
      [2n ** 53n, -0],
      [2n ** 53n + 1n, Number.NaN],
      [2n ** 53n + 1n, -Infinity],
    ];
    await dataset.insert(keys.map(([big, real]) => ({ big, real })));
    expect(await dataset.searchMany(keys)).toMatchObject({ lower: [0, 1, 2], upper: [1, 2, 3] });
    expect((await dataset.groups()).groups.map(({ key }) => key)).toEqual(keys);
  });
});

describe('json columns', () => {
  test('a number that JavaScript would change is read as a JsonNumber, and written back digit for digit', async () => {
    const digits = ['9007199254740993', '0.10000000000000000001', '1e400', '-1E-400'];
    const dataset = await datasetOf('json');
    await dataset.load(`[{"n":0,"v":[${digits},1.50,1e2]}]`, { format: 'json' });
    const { rows } = await dataset.range();
    expect(rows[0].v).toStrictEqual([...digits.map((text) => new JsonNumber(text)), 1.5, 100]);
    await dataset.replace(rows);
    const { body } = await dataset.export();
    expect(await new Response(body).text()).toBe(`{"n":0,"v":[${digits},1.5,100]}\n`);
  });

  test('a bigint keeps its digits', async () => {
    expect(await roundTrip('json', [2n ** 70n])).toStrictEqual([new JsonNumber('1180591620717411303424')]);
  });

  test('a member named __proto__ stays a member', async () => {
    const [value] = await roundTrip('json', [{ ['__proto__']: new JsonNumber('1e400') }]);
    expect(Object.entries(value)).toStrictEqual([['__proto__', new JsonNumber('1e400')]]);
  });

  test('a JsonNumber holds nothing but a number', () => {
    for (const text of ['1,"x":2', '', '01', 'NaN', '1\n']) expect(() => new JsonNumber(text)).toThrow(TypeError);
  });

  test('a string of a million escapes is read', () => {
    const text = '"'.repeat(1_000_000);
    expect(parseExactly(JSON.stringify([text]))[0] === text).toBe(true);
  });

  test('any JSON is written as JSON.parse reads it, and read as it does', () => {
    const property = fc.property(fc.jsonValue(), (value) => {
      const text = stringify(value);
      expect(JSON.parse(text)).toEqual(value);
      expect(parseExactly(text)).toEqual(value);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('an integer of any length keeps its value', () => {
    const property = fc.property(fc.bigInt({ min: -(10n ** 20n), max: 10n ** 20n }), (integer) => {
      expect(String(parseExactly(String(integer)))).toBe(String(integer));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

test.each([
  ['NaN in a json column', 'json', Number.NaN],
  ['Infinity deep in a json column', 'json', { a: [Infinity] }],
  ['a Map', 'json', new Map([[1, 2]])],
  ['undefined in a list', 'json', [undefined]],
  ['a function', 'string', () => 1],
  ['an invalid Date', 'timestamp', new Date(Number.NaN)],
])('%s is refused, not changed', async (_name, type, v) => {
  const dataset = await datasetOf(type);
  await expect(dataset.insert([{ n: 1, v }])).rejects.toThrow(TypeError);
  expect((await dataset.describe()).version).toBe(1);
});
