import { expect, test } from 'vitest';
import { openDataset } from '../support/app.ts';

// Logs are replayed through these conversions, so this table is part of the storage format. Add to it, and change nothing.
// Each line is a type and a value as JSON, and then for other types the value that it becomes, or null if it is refused.
const TABLE = [
  ['bool', 'true', { string: '"true"', json: 'true', int8: null, float64: null, date: null }],
  [
    'int8',
    '1',
    { bool: null, uint64: '1', 'decimal(3,2)': '"1.00"', 'decimal(2,2)': null, category: '"1"', ip: null, cidr: null },
  ],
  ['int32', '-129', { int8: null, int16: '-129', uint32: null, float32: '-129', json: '-129', timestamp: null }],
  ['int32', '20240301', { date: null, timestamp: null, string: '"20240301"' }],
  [
    'int64',
    '9007199254740993',
    { float64: '9007199254740992', float32: '9007199000000000', json: '9007199254740993', int32: null },
  ],
  [
    'uint64',
    '18446744073709551615',
    { int64: null, 'decimal(20,0)': '"18446744073709551615"', string: '"18446744073709551615"' },
  ],
  ['float32', '1.1', { float64: '1.1', 'decimal(5,1)': '"1.1"', int8: null, string: '"1.1"' }],
  [
    'float64',
    '0.30000000000000004',
    { float32: '0.3', 'decimal(5,2)': null, 'decimal(20,17)': '"0.30000000000000004"' },
  ],
  ['float64', '-0', { float32: '-0', int8: '0', uint8: '0', 'decimal(3,1)': '"0.0"', string: '"-0"', json: '-0' }],
  ['float64', '1e21', { string: '"1e+21"', 'decimal(22,0)': '"1000000000000000000000"', uint64: null }],
  ['float64', '1e300', { float32: null }],
  ['float64', '5e-324', { float32: '0', int8: null, json: '5e-324' }],
  ['float64', '"NaN"', { float32: '"NaN"', int64: null, 'decimal(9,0)': null, string: '"NaN"', json: '"NaN"' }],
  ['float32', '"-Infinity"', { float64: '"-Infinity"', int64: null }],
  [
    'decimal(6,2)',
    '"12.00"',
    { int8: '12', float64: '12', string: '"12.00"', json: '"12.00"', 'decimal(2,0)': '"12"' },
  ],
  ['decimal(6,2)', '"12.35"', { int8: null, 'decimal(6,1)': null, 'decimal(38,3)': '"12.350"', float32: '12.35' }],
  ['string', '"007"', { int8: '7', float64: '7', category: '"007"', json: '"007"', bool: null }],
  ['string', '"1e2"', { int8: '100', 'decimal(4,1)': '"100.0"' }],
  ['string', '""', { int8: null, float64: null, bool: null, date: null, ip: null, category: '""', json: '""' }],
  ['string', '"1,234"', { int32: null, float64: null }],
  ['string', '"$5"', { int32: null }],
  ['string', '"5 "', { int32: null }],
  ['string', '"false"', { bool: 'false', json: '"false"' }],
  ['string', '"TRUE"', { bool: null }],
  ['string', '"null"', { json: '"null"', int8: null, category: '"null"' }],
  ['string', '"{\\"é\\":1}"', { json: '"{\\"é\\":1}"' }],
  ['string', '"31.12.2024"', { date: null }],
  ['string', '"2024-03-01 10:00:00+02:00"', { 'timestamp(s)': '"2024-03-01T08:00:00Z"', date: null }],
  ['category', '"2001:DB8::0:1"', { ip: '"2001:db8::1"', cidr: '"2001:db8::1/128"', string: '"2001:DB8::0:1"' }],
  ['category', '"10.1.0.0/16"', { cidr: '"10.1.0.0/16"', ip: null }],
  ['category', '"10.1.0.1/16"', { cidr: null }],
  [
    'date',
    '"2024-02-29"',
    { 'timestamp(ms)': '"2024-02-29T00:00:00.000Z"', string: '"2024-02-29"', json: '"2024-02-29"', int32: null },
  ],
  ['date', '"9999-12-31"', { 'timestamp(ns)': null }],
  [
    'timestamp(us)',
    '"2024-03-01T00:00:00Z"',
    { date: '"2024-03-01"', string: '"2024-03-01T00:00:00.000000Z"', int64: null },
  ],
  [
    'timestamp(ms)',
    '"2024-03-01T00:00:00.5Z"',
    { date: null, 'timestamp(s)': null, 'timestamp(ns)': '"2024-03-01T00:00:00.500000000Z"' },
  ],
  ['ip', '"192.0.2.1"', { cidr: '"192.0.2.1/32"', string: '"192.0.2.1"', uint32: null }],
  ['cidr', '"192.0.2.1"', { ip: null, string: '"192.0.2.1/32"', json: '"192.0.2.1/32"' }],
  ['json', '"a\\n\\"b"', { string: '"a\\n\\"b"', category: '"a\\n\\"b"', int8: null }],
  ['json', '"12"', { int8: '12' }],
  ['json', '1.50', { float64: '1.5', string: '"1.50"', 'decimal(2,1)': '"1.5"', int8: null }],
  ['json', 'true', { bool: 'true', string: '"true"' }],
  ['json', '{"a": [1, null]}', { string: '"{\\"a\\":[1,null]}"', int8: null }],
];

const WITH_EPOCH_S = [
  ['int64', '1709251200', { 'timestamp(ms)': '"2024-03-01T00:00:00.000Z"', date: null }],
  ['float64', '1.5', { 'timestamp(ms)': '"1970-01-01T00:00:01.500Z"', 'timestamp(s)': null }],
  [
    'timestamp(ms)',
    '"1970-01-01T00:00:01.5Z"',
    { float64: '1.5', int64: null, string: '"1.5"', 'timestamp(us)': '"1970-01-01T00:00:01.500000Z"' },
  ],
];

test.each([
  ['', TABLE],
  ['?epoch=s', WITH_EPOCH_S],
])('each value converts as it always has, and null stays null%s', async (query, table) => {
  const { ok, call, define } = await openDataset();
  const convert = async (from, value, to) => {
    await define(`n:int8 v:${from}?`, 'n');
    await ok('POST', '/rows', `[{"n":0},{"n":1,"v":${value}}]`);
    const { body } = await call('PATCH', query, { change: { name: 'v', type: to } });
    const { text } = await call('GET', '/export?select=v');
    await ok('DELETE', '');
    if (body.code === undefined) return /^\{"v":null\}\n\{"v":(.*)\}\n$/.exec(text)[1];
    expect(body).toMatchObject({ code: 'invalid_value', row: 1, column: 'v' });
    return null;
  };
  for (const [from, value, expected] of table) {
    for (const [to, result] of Object.entries(expected)) {
      expect.soft(await convert(from, value, to), `${from} ${value} as ${to}`).toBe(result);
    }
  }
});

test('a value that its quotes take past the limit is refused', async () => {
  const { call, define, insert } = await openDataset({ limits: { valueBytes: 100 } });
  await define('n:int8 v:string', 'n');
  await insert([{ n: 1, v: 'x'.repeat(99) }]);
  expect((await call('PATCH', '', { change: { name: 'v', type: 'json' } })).body).toMatchObject({
    code: 'too_large',
    row: 0,
  });
});
