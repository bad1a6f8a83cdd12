import { readFileSync } from 'node:fs';
import Ajv from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { definitionOf, openDataset } from '../support/app.ts';

const committed = readFileSync(new URL('../../openapi.yaml', import.meta.url), 'utf8');
const { paths, components } = parse(committed);
const ajv = new Ajv({ strict: false, validateFormats: false });
const faultsOf = (schema, value) => (ajv.validate({ ...schema, components }, value) ? null : ajv.errorsText());

test('openapi.yaml is what the routes generate (npm run openapi rewrites it)', async () => {
  const { app } = await openDataset();
  expect(committed).toBe((await app.inject('/openapi.yaml')).body);
});

test('every example fits its schema', () => {
  const bodies = Object.values(paths)
    .flatMap(Object.values)
    .map((operation) => operation.requestBody?.content['application/json'].schema);
  const examples = [...Object.values(components.schemas), ...bodies].flatMap((schema) =>
    (schema?.examples ?? []).map((example) => [schema, example]),
  );
  expect(examples.length).toBeGreaterThan(20);
  for (const [schema, example] of examples) expect(faultsOf(schema, example)).toBeNull();
});

test('real answers of every operation fit the document', async () => {
  const { app } = await openDataset();
  const reads = {
    search: { key: 5 },
    range: { limit: 1 },
    shift: { column: 'id', lag: 1, layout: 'columns' },
    asof: { key: -1 },
    aggregate: { every: 4, sum: 'n', limit: 1 },
    rolling: { size: 2, mean: 'n', head: 2 },
    overlaps: { at: 5, through: 'n' },
    groups: { limit: 1 },
    rank: { id: 'a', around: 1 },
    export: { format: 'csv' },
    digest: {},
  };
  const dataset = '/v1/datasets/{name}';
  const requests = [
    ['get', dataset],
    ['put', dataset, '', definitionOf('id:string n:int64', 'n', 'id')],
    ['put', dataset, '', definitionOf('id:string n:int64', 'n', 'id')],
    ['put', `${dataset}/rows`, '', [{ id: 'a', n: 5 }]],
    ['post', `${dataset}/rows`, '', { columns: { id: ['b', 'c'], n: [5, 9] } }],
    ['post', `${dataset}/rows`, '', [{ id: 'd', n: 0.5 }]],
    ['patch', `${dataset}/rows`, '', { id: 'a', add: { n: 1 } }],
    ...Object.entries(reads).flatMap(([route, parameters]) => [
      ['get', `${dataset}/${route}`, new URLSearchParams(parameters)],
      ['post', `${dataset}/${route}`, '', parameters],
    ]),
    ['post', `${dataset}/search`, '', { keys: [1, [9]], side: 'upper' }],
    ['post', `${dataset}/asof`, '', { keys: [1, 9] }],
    ['post', `${dataset}/rank`, '', { ids: ['a', 'nobody'] }],
    ['post', `${dataset}/rows`, 'onConflict=update&add=n&returning=true', [{ id: 'a', n: 1 }]],
    ['patch', `${dataset}/rows`, '', { on: 'n', gte: 9, add: { n: 1 }, returning: true }],
    ['patch', dataset, '', { sortBy: ['n', 'id'] }],
    ['get', `${dataset}/range`, 'on=id&tail=1'],
    ['delete', `${dataset}/rows`, 'id=b&returning=true'],
    ...[dataset, '/v1/datasets', '/healthz', '/readyz', '/metrics', '/openapi.yaml'].map((path) => ['get', path]),
    ['delete', dataset],
  ];
  const succeeded = new Set();
  for (const [method, path, query = '', payload] of requests) {
    const response = await app.inject({ method, url: `${path.replace('{name}', 'd')}?${query}`, payload });
    const { responses, requestBody, operationId } = paths[path][method];
    const { content } = responses[response.statusCode] ?? responses.default;
    if (response.statusCode < 300) succeeded.add(operationId);
    if (payload) expect(faultsOf(requestBody.content['application/json'].schema, payload)).toBeNull();
    if (content === undefined) continue;
    const type = response.headers['content-type'].split(';')[0];
    expect([
      operationId,
      faultsOf(content[type].schema, type.endsWith('json') ? response.json() : response.body),
    ]).toEqual([operationId, null]);
  }
  const all = Object.values(paths).flatMap((methods) => Object.values(methods).map(({ operationId }) => operationId));
  expect([...succeeded].sort()).toEqual(all.sort());
});
