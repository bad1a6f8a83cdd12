import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { arrowParts } from '../../src/cli/parquet/arrow-parts.ts';
import { Client } from '../../src/client/index.ts';
import { collect, serviceForFile, stubServer } from '../client/support.ts';
import { runCli } from '../support/server.ts';
import { parquetPeer } from './parquet-support.ts';

const service = serviceForFile();
const { exported, rowsOf } = await parquetPeer();
const datasetOf = (name, definition) => new Client({ url: service.url }).dataset(name, definition);
const load = (name, path, sortBy) => runCli(['load', name, path, '--sort-by', sortBy, '--url', service.url]);

/** For each type: what DuckDB calls it, and values. A pair is a value and DuckDB's spelling of it. */
const TYPES = {
  bool: ['BOOLEAN', true, false],
  int8: ['TINYINT', '-128', '127'],
  int16: ['SMALLINT', '-32768', '32767'],
  int32: ['INTEGER', '-2147483648', '2147483647'],
  int64: ['BIGINT', '-9223372036854775808', '9223372036854775807', '9007199254740993'],
  uint8: ['UTINYINT', '0', '255'],
  uint16: ['USMALLINT', '0', '65535'],
  uint32: ['UINTEGER', '0', '4294967295'],
  uint64: ['UBIGINT', '0', '18446744073709551615'],
  float32: ['FLOAT', '0.0', '-0.0', ['NaN', 'nan'], '1.1'],
  float64: ['DOUBLE', '0.0', '-0.0', ['NaN', 'nan'], ['-Infinity', '-inf'], '5e-324'],
  'decimal(1,0)': ['DECIMAL(1,0)', '-9', '9'],
  'decimal(9,2)': ['DECIMAL(9,2)', '-9999999.99', '0.01'],
  'decimal(18,4)': ['DECIMAL(18,4)', '99999999999999.9999', '-0.0001'],
  'decimal(38,10)': ['DECIMAL(38,10)', `-${'9'.repeat(28)}.${'9'.repeat(10)}`, '0.0000000001'],
  string: ['VARCHAR', '', 'é\u0000😀', '=1+1'],
  category: ['VARCHAR', 'b', '', 'b'],
  date: ['DATE', '0001-01-01', '9999-12-31'],
  'timestamp(s)': ['TIMESTAMP WITH TIME ZONE', '0001-01-01 00:00:00', '9999-12-31 23:59:59'],
  'timestamp(ms)': ['TIMESTAMP WITH TIME ZONE', '1969-12-31 23:59:59.999'],
  'timestamp(us)': ['TIMESTAMP WITH TIME ZONE', '9999-12-31 23:59:59.999999'],
  'timestamp(ns)': ['TIMESTAMP_NS', '1969-12-31 23:59:59.999999999', '2024-03-01 10:15:00.123456789'],
  ip: ['VARCHAR', '10.0.0.1', '2001:db8::1'],
  cidr: ['VARCHAR', '10.0.0.0/8', '2001:db8::/32'],
  json: ['JSON', [{ a: [1, 'x'] }, '{"a":[1,"x"]}'], ['text', '"text"']],
};
const KEY = { name: '\ufeffk', type: 'int8', nullable: true };
const COLUMNS = [KEY, ...Object.keys(TYPES).map((type) => ({ name: type, type, nullable: true }))];
/** The last row is all null. */
const valuesOf = (type, pick) => Array.from({ length: 6 }, (_, k) => pick([TYPES[type][k + 1] ?? null].flat()));

let path = '';
beforeAll(async () => {
  const dataset = datasetOf('all', { columns: COLUMNS, sortBy: [KEY.name] });
  await dataset.create();
  const columns = Object.fromEntries(Object.keys(TYPES).map((type) => [type, valuesOf(type, ([value]) => value)]));
  await dataset.load(JSON.stringify({ columns }), { format: 'json' });
  const result = await exported(service.url, 'all');
  expect(result).toMatchObject({ code: 0, stderr: '' });
  path = result.path;
});

test('an export loads back to the same types and digest', async () => {
  expect(await load('back', path, KEY.name)).toMatchObject({ code: 0, stderr: '' });
  expect((await datasetOf('back').describe()).columns).toEqual(COLUMNS);
  expect((await datasetOf('back').digest()).sha256).toBe((await datasetOf('all').digest()).sha256);
});

test.each(Object.entries(TYPES))('DuckDB reads %s to the same values', async (type, [peerType]) => {
  const value = peerType.endsWith('ZONE') ? `make_timestamp(epoch_us("${type}"))` : `"${type}"`;
  expect(await rowsOf(`select typeof("${type}"), ${value}::varchar from '${path}'`)).toEqual(
    valuesOf(type, (spellings) => [peerType, spellings[0] === null ? null : String(spellings.at(-1))]),
  );
});

test('an empty selection is a file with the columns and no rows', async () => {
  const empty = await exported(service.url, 'all', '--start', '6');
  expect(await rowsOf(`select count(*) from '${empty.path}'`)).toEqual([[0n]]);
  await load('empty', empty.path, KEY.name);
  expect(await datasetOf('empty').describe()).toMatchObject({ count: 0, columns: COLUMNS });
});

test('a large export has several row groups, each with its own categories and statistics', async () => {
  const columns = [
    { name: 'at', type: 'timestamp(s)' },
    { name: 'kind', type: 'category' },
    { name: 'text', type: 'string' },
  ];
  const large = datasetOf('large', { columns, sortBy: ['at'] });
  await large.create();
  const rows = Array.from({ length: 200 }, (_, n) => ({ at: n, kind: `k${n >> 2}`, text: `${n}`.padEnd(100_000) }));
  await large.insert(rows, { epoch: 's' });
  const file = (await exported(service.url, 'large')).path;
  expect(await rowsOf(`select num_rows, num_row_groups from parquet_file_metadata('${file}')`)).toEqual([[200n, 2n]]);
  const late = `select kind, trim(text) from '${file}' where "at" >= '1970-01-01 00:03:19+00'`;
  expect(await rowsOf(late)).toEqual([['k49', '199']]);
  await load('large-back', file, 'at');
  expect((await datasetOf('large-back').digest()).sha256).toBe((await large.digest()).sha256);
});

const arrowExport = async () => (await service.app.inject('/v1/datasets/all/export?format=arrow')).rawPayload;

test('the parts of an Arrow stream do not depend on how its bytes arrive', async () => {
  const arrow = await arrowExport();
  const singly = (async function* () {
    for (const byte of arrow) yield Uint8Array.of(byte);
  })();
  expect(await collect(arrowParts(singly, { bytes: 1e9, rows: 1e9 }))).toEqual([arrow.subarray(0, -8)]);
});

test('an export that is cut short fails, and leaves no file that could pass for a whole one', async () => {
  const arrow = await arrowExport();
  const url = await stubServer((_, response) => response.writeHead(200, { etag: '"1"' }).end(arrow.subarray(0, -8)));
  const cut = await exported(url, 'all');
  expect(cut).toMatchObject({ code: 1, stderr: expect.stringMatching(/^rankline: .*incomplete.*\n$/) });
  expect(readFileSync(cut.path).lastIndexOf('PAR1')).toBe(0);
});
