import * as arrow from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/base/limits.ts';
import { withChangeAdvice } from '../../src/dataset/change-advice.ts';
import { Definition } from '../../src/dataset/definition.ts';
import { readArrowRows } from '../../src/formats/arrow/read-rows.ts';
import { readCsvRows, readTsvRows } from '../../src/formats/csv/read-rows.ts';
import { readJsonRows, readNdjsonRows } from '../../src/formats/json/read-rows.ts';
import { definitionOf, openDataset } from '../support/app.ts';
import { counts, ipc } from './arrow/support.ts';
import { defined, FREE, read, uploadOf } from './support.ts';

const jsonRow = (v) => `{"k":1,"v":${v === null || /^-?[\d.e]+$/.test(v) ? v : JSON.stringify(v)}}`;
const arrowRow = (v: arrow.Vector) => ipc({ k: arrow.vectorFromArray([1], new arrow.Int8()), v });
const FORMATS = {
  CSV: (v) => [readCsvRows, `k,v\n1,${v ?? ''}`],
  TSV: (v) => [readTsvRows, `k\tv\n1\t${v ?? ''}`],
  JSON: (v) => [readJsonRows, `[${jsonRow(v)}]`],
  NDJSON: (v) => [readNdjsonRows, jsonRow(v)],
  Arrow: (v) => [readArrowRows, arrowRow(arrow.vectorFromArray([v], new arrow.Utf8()))],
};

async function detailOf([reader, body], definition: Definition, hints = {}, exists = true): Promise<string> {
  const error = await reader(uploadOf(body), definition, { limits: DEFAULT_LIMITS, reservation: FREE, hints }).then(
    () => new Error('It was accepted.'),
    (thrown) => withChangeAdvice(thrown, 'prices', exists ? { definition } : null),
  );
  expect(error).toMatchObject({ code: 'invalid_value', place: { row: 0, column: 'v' } });
  return error.message;
}

/** Checks that the advice is this change, and that the body then loads. */
async function expectChange(upload, type: string, change, hints = {}): Promise<string> {
  const detail = await detailOf(upload, defined(`k:int8 v:${type}`), hints);
  expect(detail.split(': PATCH /v1/datasets/prices ')[1]).toBe(JSON.stringify({ change: [{ name: 'v', ...change }] }));
  const changed = defined(`k:int8 v:${change.type ?? `${type}?`}`);
  expect((await read(upload[1], changed, { reader: upload[0], ...hints })).values.v).toHaveLength(1);
  return detail;
}

describe.each(Object.entries(FORMATS))('in %s', (_, uploadWith) => {
  it.each([
    ['int64', '103.5', 'float64', 'more than 15 digits may be rounded; decimal(38,1) would keep them'],
    ['int32', '103.5', 'float64', ''],
    ['int32', 'NaN', 'float64', ''],
    ['int8', '300', 'int32', ''],
    ['uint8', '-1', 'int32', ''],
    ['uint32', '-1', 'int64', ''],
    ['int32', '3000000000', 'int64', ''],
    ['int64', '9223372036854775808', 'decimal(38,0)', ''],
    ['uint64', '-1', 'decimal(38,0)', ''],
    ['int16', '1e40', 'float64', ''],
    ['float32', '1e40', 'float64', ''],
    ['decimal(10,2)', '0.0625', 'decimal(18,4)', ''],
    ['decimal(18,2)', '0.0625', 'decimal(38,4)', ''],
    ['decimal(4,2)', '100', 'decimal(18,2)', ''],
    ['decimal(38,2)', '0.0625', 'float64', 'may be rounded.'],
    ['date', '2024-03-01T10:15:00Z', 'timestamp(us)', 'midnight in UTC'],
    ['timestamp(s)', '2024-03-01T10:15:00.5Z', 'timestamp(us)', ''],
    ['timestamp(us)', '2024-03-01T10:15:00.123456789Z', 'timestamp(ns)', 'outside the years 1678 to 2261'],
    ['timestamp(ns)', '9999-12-31T00:00:00Z', 'timestamp(us)', 'more than 6 decimals'],
    ['ip', '10.0.0.0/8', 'cidr', 'becomes a /32'],
  ])('%s refuses %s, and advises %s', async (type, value, wider, effect) => {
    const detail = await expectChange(uploadWith(value), type, { type: wider }, { lenient: true });
    expect(detail).toContain(effect || `${wider} holds it. To change`);
  });

  it.each(['int8', 'string', 'json'])('a null for %s advises making it nullable', async (type) => {
    await expectChange(uploadWith(null), type, { nullable: true });
  });

  it.each([
    ['int8', 'soon'],
    ['int8', `0.${'0'.repeat(500)}1`],
    ['float64', '1e400'],
    ['date', '2024-02-30'],
    ['timestamp(us)', '1500-03-01T10:15:00.123456789Z'],
    ['ip', '10.0.0.1/8'],
    ['cidr', '10.0.0.1/8'],
  ])('no change is advised for %s where none would help (%#)', async (type, value) => {
    expect(await detailOf(uploadWith(value), defined(`k:int8 v:${type}`), { lenient: true })).not.toContain('PATCH');
  });

  it('no change is advised for an id, which is never null, or for a dataset that is yet to be', async () => {
    const withId = new Definition({ ...definitionOf('k:int8 v:int8', 'k'), uniqueBy: ['v'] });
    expect(await detailOf(uploadWith(null), withId)).not.toContain('PATCH');
    expect(await detailOf(uploadWith('300'), withId, { lenient: true }, false)).not.toContain('PATCH');
  });
});

it.each([
  ['int32', '"1,234.5"', 'float64', {}],
  ['int32', '$3.50', 'float64', { lenient: true }],
  ['date', '31.12.2024 10:15', 'timestamp(us)', {}],
  ['timestamp(s)', '1709251200500', 'timestamp(us)', { epoch: 'ms' }],
  ['ip', ' 10.0.0.0/8 ', 'cidr', {}],
])('the advice for %s goes by what the cell %s means', async (type, cell, wider, hints) => {
  await expectChange(FORMATS.CSV(cell), type, { type: wider }, hints);
});

it.each([
  ['int64', arrow.vectorFromArray([103.5], new arrow.Float64()), 'float64'],
  ['int8', counts(new arrow.Int64(), [300n]), 'int32'],
  ['decimal(10,2)', counts(new arrow.Decimal(3, 20, 128), [1234n]), 'decimal(18,3)'],
  ['date', counts(new arrow.TimestampSecond(), [90_000n]), 'timestamp(us)'],
  ['timestamp(ms)', counts(new arrow.TimestampNanosecond(), [1n]), 'timestamp(ns)'],
])("the advice for %s follows Arrow's own types (%#)", async (type, vector, wider) => {
  await expectChange([readArrowRows, arrowRow(vector)], type, { type: wider });
});

it.each([
  ['int64', 103, 103.5, [103, 103.5]],
  ['int8', 1, null, [1, null]],
  ['date', '2024-03-01', '2024-03-01T10:15Z', ['2024-03-01T00:00:00.000000Z', '2024-03-01T10:15:00.000000Z']],
  ['ip', '10.0.0.1', '10.0.0.0/8', ['10.0.0.1/32', '10.0.0.0/8']],
])('the request advised for %s can be sent as it stands, and keeps the old values', async (type, old, v, both) => {
  const { define, insert, call, ok, column } = await openDataset();
  await define(`k:int8 v:${type}`, 'k');
  await insert([{ k: 1, v: old }]);
  const { detail } = (await call('POST', '/rows', [{ k: 2, v }])).body;
  await ok(...detail.slice(detail.indexOf('PATCH')).split(' '));
  await insert([{ k: 2, v }]);
  expect(await column('/range', 'v')).toEqual(both);
});

it('a value that is looked for, or one for a new dataset, gets no advice', async () => {
  const { define, call } = await openDataset();
  const answers = [await call('POST', '/rows?sortBy=k&type=k:int8', [{ k: 300 }])];
  await define('k:ip', 'k');
  answers.push(await call('GET', '/range?key=10.0.0.0/8'), await call('DELETE', '/rows?key=10.0.0.0/8'));
  for (const { body } of answers) expect([body.code, body.detail.includes('PATCH')]).toEqual(['invalid_value', false]);
});
