import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { extentOf, pagesOf, printFooter, readFooter } from '../../src/cli/parquet/footer.ts';
import { ChunkField, ElementField, FileField, GroupField, Physical } from '../../src/cli/parquet/format.ts';
import { i32, i64, Struct, struct, structs } from '../../src/cli/parquet/thrift.ts';
import { losingProxy, serviceForFile } from '../client/support.ts';
import { runCli } from '../support/server.ts';
import { parquetPeer } from './parquet-support.ts';

const service = serviceForFile();
const { fileOf, newPath } = await parquetPeer();
const load = (name, path, flags = [], input = '') =>
  runCli(['load', name, path, '--sort-by', 'k', ...flags], { input, env: { RANKLINE_URL: service.url } });
const get = (path) => service.app.inject(`/v1/datasets/${path}`);
const typesOf = async (name) => (await get(name)).json().columns.map((column) => `${column.name} ${column.type}`);
const valuesOf = async (name) => (await get(`${name}/range?layout=columns&int64=string`)).json().columns;

async function expectRefused(path, flags, ...causes) {
  const { code, stdout, stderr } = await load('refused', path, flags);
  expect([code, stdout, stderr]).toEqual([1, '', expect.stringMatching(/^rankline: .*\n$/)]);
  for (const cause of causes) expect(stderr).toContain(cause);
  expect((await get('refused')).statusCode).toBe(404);
}

/** A copy of a file, after `change` has had its pages and has given the bytes of another footer. */
async function altered(path, change) {
  const bytes = readFileSync(path);
  const footer = await readFooter({ size: bytes.length, read: async (start, end) => bytes.subarray(start, end) });
  const pages = Buffer.from(bytes.subarray(0, -8 - bytes.readUInt32LE(bytes.length - 8)));
  const tail = change({ pages, footer, groups: footer.structs(FileField.groups) });
  const copy = newPath();
  writeFileSync(copy, Buffer.concat([pages, tail]));
  return copy;
}

test('every value keeps its digits, and every column its type', async () => {
  const columns = [
    ['k', '(-9223372036854775808)::bigint', 'int64', '-9223372036854775808'],
    ['u', '18446744073709551615::ubigint', 'uint64', '18446744073709551615'],
    ['small', '-5::tinyint', 'int8', -5],
    ['zero', "'-0'::double", 'float64', -0],
    ['nan', "'nan'::float", 'float32', 'NaN'],
    ['none', 'null::boolean', 'bool', null],
    ['cents', '0.3::decimal(4,2)', 'decimal(4,2)', '0.30'],
    ['wide', `'${'9'.repeat(37)}.1'::decimal(38,1)`, 'decimal(38,1)', `${'9'.repeat(37)}.1`],
    ['day', "date '0001-01-01'", 'date', '0001-01-01'],
    ['zoned', "timestamptz '9999-12-31 23:59:59.999999+01'", 'timestamp(us)', '9999-12-31T22:59:59.999999Z'],
    ['nano', "timestamp_ns '1969-12-31 23:59:59.999999999'", 'timestamp(ns)', '1969-12-31T23:59:59.999999999Z'],
    ['né', "'é😀'", 'string', 'é😀'],
    ['id', "'550e8400-e29b-41d4-a716-446655440000'::uuid", 'string', '550e8400-e29b-41d4-a716-446655440000'],
    ['doc', `'{"a":[1]}'::json`, 'json', { a: [1] }],
    ['docs', "['[2]'::json, null]", 'json', ['[2]', null]],
    ['tags', "map {'a': 1}", 'json', { a: 1 }],
  ];
  const path = await fileOf(`select ${columns.map(([name, sql]) => `${sql} as "${name}"`)}, {lat: 1.5::double} as geo`);
  expect(await load('exact', path)).toMatchObject({ code: 0, stderr: '' });
  expect(await typesOf('exact')).toEqual([...columns.map(([name, , type]) => `${name} ${type}`), 'geo.lat float64']);
  const values = columns.map(([name, , , value]) => [name, [value]]);
  expect(await valuesOf('exact')).toEqual({ ...Object.fromEntries(values), 'geo.lat': [1.5] });
});

const GROUPS = "select i::int as k, 'v' || i % 7 as v from range(6144) t(i)";
const GROUPS_AS_NDJSON = Array.from({ length: 6144 }, (_, k) => `{"k":${k},"v":"v${k % 7}"}\n`).join('');
const threeGroups = (...options) => fileOf(GROUPS, 'row_group_size 2048', ...options);

test('a footer is written back byte for byte, and keeps no hold on the bytes that it was read from', async () => {
  const file = readFileSync(await threeGroups());
  const bytes = file.subarray(-8 - file.readUInt32LE(file.length - 8), -8);
  const [original, footer] = [Buffer.from(bytes), Struct.parse(bytes)];
  bytes.fill(0);
  expect(footer.toBytes()).toEqual(original);
});

describe('all row groups are one write', () => {
  async function expectLoaded(name) {
    const { body, headers } = await get(`${name}/export`);
    expect([body, headers.etag]).toEqual([GROUPS_AS_NDJSON, '"1"']);
  }

  test('from a gzipped pipe, with the encodings of version 2', async () => {
    await load('piped', '-', [], gzipSync(readFileSync(await threeGroups('compression zstd', 'parquet_version v2'))));
    await expectLoaded('piped');
  });

  test('sent again when the answer is lost', async () => {
    const { url, keys } = await losingProxy(service.url, 1);
    expect([(await load('again', await threeGroups(), ['--url', url])).code, keys.length]).toEqual([0, 2]);
    await expectLoaded('again');
  });

  test("when the file's own count of rows was left at 0", async () => {
    const path = await altered(await threeGroups(), ({ footer }) => {
      const bytes = footer.with({ [FileField.rows]: i64(0) }).toBytes();
      return Buffer.concat([bytes, Buffer.from(Uint32Array.of(bytes.length).buffer), Buffer.from('PAR1')]);
    });
    await load('uncounted', path);
    await expectLoaded('uncounted');
  });

  // With --lenient the server takes a stream that stops between batches.
  test('so damage in the last group loads nothing, even with --lenient', async () => {
    const path = await altered(await threeGroups(), ({ pages, footer, groups }) => {
      const { start, end } = extentOf(pagesOf(groups[2]));
      pages.fill(0xff, start, end);
      return printFooter(footer, groups);
    });
    await expectRefused(path, ['--lenient'], 'in row group 3 of 3', 'Nothing was loaded.');
  });

  test('so a group with fewer rows than it declares loads nothing', async () => {
    const path = await altered(await threeGroups(), ({ footer, groups }) =>
      printFooter(footer, groups.with(1, groups[1].with({ [GroupField.rows]: i64(2049) }))),
    );
    await expectRefused(path, [], 'in row group 2 of 3: it declares 2049 rows and holds 2048');
  });

  test('so a value that does not fit loads nothing, and is named by its row in the file', async () => {
    const path = await fileOf(
      "select i as k, if(i = 5000, 'infinity', '2024-01-01')::date as day from range(6144) t(i)",
      'row_group_size 2048',
    );
    await expectRefused(path, [], 'Row 5000', '"day"', 'date');
  });

  test('so a file that is cut short loads nothing', async () => {
    const path = await threeGroups();
    writeFileSync(path, readFileSync(path).subarray(0, -1));
    await expectRefused(path, [], 'cannot be read as Parquet: it is cut short');
  });
});

describe('a column that cannot be stored', () => {
  test.each([
    ["'x'::blob", 'Column "b" holds the Parquet type BYTE_ARRAY', '--type=b:string'],
    ['{span: interval 1 day}', 'Column "b.span" holds the Parquet type INTERVAL', '--omit=b.span '],
    ['1::variant', 'Column "b" holds the Parquet type VARIANT', '--omit=b '],
  ])('is refused by name and type: %s', async (sql, ...causes) => {
    await expectRefused(await fileOf(`select 1 as k, ${sql} as b`), [], ...causes);
  });

  test('can be left out, or read as text', async () => {
    const path = await fileOf("select '\\xFF'::blob as raw, 1 as k, {b: '\\xFF'::blob, n: 2} as s, 'x'::blob as note");
    await load('some', path, ['--omit', 'raw,s.b', '--type', 'note:category']);
    expect(await valuesOf('some')).toEqual({ k: [1], 's.n': [2], note: ['x'] });
    await expectRefused(path, ['--omit', 's,note', '--type', 'raw:string'], '"raw"', 'not valid UTF-8');
  });
});

describe('INT96 times', () => {
  /** DuckDB writes none, so they are written over the plain page of a UUID column. */
  async function int96File(times) {
    const words = times.flatMap(([day, nanoseconds]) => [
      ...new Int32Array(BigInt64Array.of(nanoseconds).buffer),
      Date.parse(day) / 86_400_000 + 2_440_588,
    ]);
    const options = ['compression uncompressed', 'dictionary_size_limit 0'];
    // What is left over at the end of the page is not read.
    const path = await fileOf(`select i::int as k, uuid() as "at" from range(${times.length}) t(i)`, ...options);
    return altered(path, ({ pages, footer, groups: [group] }) => {
      const [chunks, schema] = [group.structs(GroupField.chunks), footer.structs(FileField.schema)];
      pages.set(Buffer.from(Int32Array.from(words).buffer), extentOf(pagesOf(group)).end - 16 * times.length);
      const asInt96 = { [ElementField.type]: i32(Physical.int96) };
      const element = schema[2].with({
        ...asInt96,
        [ElementField.length]: undefined,
        [ElementField.logical]: undefined,
      });
      const chunk = chunks[1].with({ [ChunkField.pages]: struct(pagesOf(group)[1].with(asInt96)) });
      return printFooter(footer.with({ [FileField.schema]: structs(schema.with(2, element)) }), [
        group.with({ [GroupField.chunks]: structs(chunks.with(1, chunk)) }),
      ]);
    });
  }
  const FAR = ['9999-12-31', 3_600_000_001_000n];
  const FINE = ['1969-12-31', 1n];

  test.each([
    ['us', [FAR, ['0001-01-01', 0n]], ['9999-12-31T01:00:00.000001Z', '0001-01-01T00:00:00.000000Z']],
    ['ns', [['2024-03-01', 0n], FINE], ['2024-03-01T00:00:00.000000000Z', '1969-12-31T00:00:00.000000001Z']],
  ])('get the unit that holds them all: %s', async (unit, times, at) => {
    await load(unit, await int96File(times));
    expect([await typesOf(unit), (await valuesOf(unit)).at]).toEqual([['k int32', `at timestamp(${unit})`], at]);
  });

  test('are refused if no unit does', async () => {
    await expectRefused(await int96File([FAR, FINE]), [], 'Column "at" holds the Parquet type INT96');
  });
});
