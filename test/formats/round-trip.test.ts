import fc from 'fast-check';
import { expect, it } from 'vitest';
import { openDataset } from '../support/app.ts';

const AWKWARD = ['', ' ', '  a ', '\t', 'NA', 'null', '\ufeff', '\ufeffa', 'sep=;', 'a;b', 'a,b', 'a|b', '"', ' "a"'];
const MORE = [
  '\r',
  '\r\n',
  '\0',
  '\u00a0',
  '=1+1',
  "'=1",
  '1,234',
  'a',
  'A',
  'a.b',
  'a.b.c',
  '__proto__',
  'Total',
  '東京',
];
const awkward = fc.constantFrom(...AWKWARD, ...MORE);
const json = (arbitrary) => arbitrary.map((value) => JSON.stringify(value));
const spelled = (...values) => json(fc.constantFrom(...values));
const whole = (bits, signed) => {
  const span = 2n ** BigInt(signed ? bits - 1 : bits);
  return fc.bigInt(signed ? -span : 0n, span - 1n).map(String);
};
const float = (arbitrary) => json(fc.oneof(arbitrary.map(String), fc.constantFrom('-0', '1.234', 'NaN', '-Infinity')));

/** By type, values as JSON. */
const VALUES = {
  bool: json(fc.boolean()),
  ...Object.fromEntries(
    [8, 16, 32, 64].flatMap((bits) => [
      [`int${bits}`, whole(bits, true)],
      [`uint${bits}`, whole(bits, false)],
    ]),
  ),
  float32: float(fc.float()),
  float64: float(fc.double()),
  'decimal(6,3)': spelled('1.234', '-999.999', '1', '12.5'),
  'decimal(38,0)': spelled('9'.repeat(38), '-1'),
  string: json(fc.oneof(awkward, fc.string({ unit: 'binary' }))),
  category: json(awkward),
  date: spelled('0000-01-01', '2024-03-04', '9999-12-31'),
  'timestamp(s)': spelled('0000-01-01T00:00:00Z', '9999-12-31T23:59:59Z'),
  'timestamp(ms)': spelled('1969-12-31T23:59:59.999Z'),
  'timestamp(us)': spelled('9999-12-31T23:59:59.999999Z', '2024-03-04'),
  'timestamp(ns)': spelled('1677-09-21T00:12:43.145224192Z', '2262-04-11T23:47:16.854775807Z'),
  ip: spelled('::', '192.168.100.200', '2001:db8::1'),
  json: fc.oneof(json(awkward), fc.constantFrom('1.234', '-1e999', '{"b":{"c":1.10}}', '{}', '[null," "]')),
};

const FORMATS = [
  ['?format=ndjson', 'application/x-ndjson'],
  ['?format=csv&escapeFormulas=false', 'text/csv'],
];

async function expectRoundTrips({ ok, call }, definition, body, type = 'application/json') {
  await ok('PUT', '', definition);
  try {
    await ok('POST', '/rows', body, { 'content-type': type });
    const { count, sha256 } = await ok('GET', '/digest');
    for (const [query, contentType] of FORMATS) {
      const exported = await call('GET', `/export${query}`);
      await ok('PUT', '/rows', exported.bytes, { 'content-type': contentType });
      expect(await ok('GET', '/digest'), exported.text).toMatchObject({ count, sha256 });
    }
  } finally {
    await ok('DELETE', '');
  }
}

it('an export of any columns loads back to the same digest', async () => {
  const dataset = await openDataset();
  const typeName = fc.oneof(fc.constantFrom('string', 'decimal(6,3)'), fc.constantFrom(...Object.keys(VALUES)));
  const column = fc.record({ name: awkward, type: typeName, nullable: fc.boolean() });
  const columns = fc.uniqueArray(column, { minLength: 1, maxLength: 3, selector: ({ name }) => name });
  const table = columns
    .filter((drawn) => drawn.some(({ type }) => type !== 'json'))
    .chain((drawn) => {
      const cells = drawn.map(({ type, nullable }) =>
        nullable ? fc.oneof(VALUES[type], fc.constant('null')) : VALUES[type],
      );
      return fc.tuple(fc.constant(drawn), fc.array(fc.tuple(...cells), { maxLength: 5 }), fc.constantFrom('+', '-'));
    });
  const property = fc.asyncProperty(table, async ([drawn, rows, sign]) => {
    const sortBy = [sign + drawn.find(({ type }) => type !== 'json').name];
    const objects = rows.map((cells) => `{${cells.map((cell, at) => `${JSON.stringify(drawn[at].name)}:${cell}`)}}`);
    await expectRoundTrips(dataset, { columns: drawn, sortBy }, `[${objects}]`);
  });
  await fc.assert(property, { seed: 8, numRuns: 200 });
});

it('rows of nothing but nulls keep their place among rows with a null key', async () => {
  const columns = ['k', 'v'].map((name) => ({ name, type: 'string', nullable: true }));
  await expectRoundTrips(await openDataset(), { columns, sortBy: ['k'] }, [
    { k: 'a' },
    {},
    { v: 'b' },
    {},
    { v: ' ' },
    {},
  ]);
});

it('JSON nested as deep as a cell may be loads back from NDJSON', async () => {
  const columns = [
    { name: 'k', type: 'int8' },
    { name: 'v', type: 'json' },
  ];
  const body = `k,v\n1,${'['.repeat(32)}${']'.repeat(32)}\n`;
  await expectRoundTrips(await openDataset(), { columns, sortBy: ['k'] }, body, 'text/csv');
});

it('CSV quotes only what needs it, and escapes formulas in text and names but not in numbers', async () => {
  const { define, insert, call } = await openDataset();
  await define('k:int8 =v:string? j:json?', 'k');
  await insert([{ k: -1, '=v': '-1', j: -1 }, { k: 0, '=v': '' }, { k: 1, '=v': '@"a",b', j: ['x'] }, { k: 2 }]);
  expect((await call('GET', '/export?format=csv')).text).toBe(
    `k,'=v,j\r\n-1,'-1,-1\r\n0,"",\r\n1,"'@""a"",b","[""x""]"\r\n2,,\r\n`,
  );
});
