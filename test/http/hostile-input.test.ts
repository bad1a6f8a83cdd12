import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { openDataset } from '../support/app.ts';
import { checkApp } from '../support/check-tree.ts';

const COLUMNS = 'g:category? t:timestamp(ms) id:uint8 x:float32? n:decimal(5,2)? a:ip? j:json? b:bool?';
const WORDS = [
  'g',
  't',
  'id',
  'x',
  'n',
  'j',
  'a',
  'b',
  '',
  '__proto__',
  '-t',
  'x:int8',
  '2024-03-01',
  '1.5h',
  'NaN',
  '-Infinity',
  '::1',
  'nearest',
  'replace',
  'columns',
  'csv',
  'arrow',
  'WzEsImEiXQ',
  '\ud800',
];

const scalar = fc.oneof(
  fc.constantFrom(...WORDS),
  fc.constantFrom(null, true, false, 0, 1, 2, -1, 0.5, 1e30, 255),
  fc.string(),
);
const value = fc.oneof(
  { weight: 6, arbitrary: scalar },
  fc.array(fc.oneof(scalar, fc.array(scalar, { maxLength: 3 })), { maxLength: 3 }),
  fc.dictionary(fc.constantFrom(...WORDS), scalar, { maxKeys: 2 }),
);

test('no mix of parameters, bodies and cut bytes gives a 500 or a refusal that changed something', async () => {
  const d = await openDataset({ leafCapacity: 2, limits: { minVersionWaitMs: 1 } });
  await d.define(COLUMNS, 'g -t', 'id');
  const rows = [0, 1, 2, 3, 4, 5].map((id) => ({
    g: ['g', 't', null][id % 3],
    t: `2024-03-0${id + 1}`,
    id,
    x: id,
    n: 999,
  }));
  const { paths } = parse((await d.app.inject('/openapi.yaml')).body);
  const operations = Object.entries(paths)
    .filter(([path]) => path.includes('{name}/'))
    .flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, { parameters, requestBody }]) => {
        const inQuery = parameters.filter((parameter) => parameter.in === 'query').map(({ name }) => name);
        const inBody = Object.keys(
          requestBody?.content['application/json'].schema.properties ?? { rows: 0, columns: 0 },
        );
        return fc.record({
          method: fc.constant(method.toUpperCase()),
          path: fc.constant(path.replace('{name}', 'd')),
          query: fc.array(fc.tuple(fc.constantFrom(...inQuery), scalar), { maxLength: method === 'get' ? 4 : 1 }),
          body: fc.dictionary(fc.constantFrom(...inBody), value, { maxKeys: 3 }),
          isCut: fc.nat(7).map((n) => n === 3),
        });
      }),
    );
  const statuses = new Set();
  await fc.assert(
    fc.asyncProperty(fc.oneof(...operations), async ({ method, path, query, body, isCut }) => {
      const { version } = await d.ok('PUT', '/rows', rows);
      const text = JSON.stringify(body);
      const sent = method === 'GET' ? undefined : text.slice(0, isCut ? text.length >> 1 : undefined);
      const answer = await d.call(method, `${path}?${new URLSearchParams(query)}`, sent);
      statuses.add(answer.status);
      expect(answer.status, answer.text).not.toBe(500);
      if (answer.status >= 400) expect(d.app.rankline.catalog.version('d')).toBe(version);
      checkApp(d.app);
    }),
    { seed: 500, numRuns: 1000 },
  );
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 409]));
});
