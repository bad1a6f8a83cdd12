import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { STATUS_OF_CODE } from '../../src/base/errors.ts';
import { addDemoDatasets } from '../../src/cli/demo.ts';
import { createApp } from '../../src/http/app.ts';
import { EXAMPLES } from '../../src/http/schemas/examples.ts';

const { paths } = parse(readFileSync(new URL('../../openapi.yaml', import.meta.url), 'utf8'));
const OPERATIONS = Object.entries(paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
);
const isWrite = ({ responses }) => 409 in responses;

/** The request that /docs sends when nothing has been edited. */
function requestOf({ path, method, parameters, requestBody }) {
  const query = parameters
    .filter((parameter) => parameter.in === 'query' && 'example' in parameter)
    .flatMap(({ name, example }) => [example].flat().map((value) => [name, value]));
  const name = parameters.find((parameter) => parameter.in === 'path')?.example;
  const payload = requestBody && Object.values(requestBody.content)[0].example;
  return { method, url: `${path.replace('{name}', name)}?${new URLSearchParams(query)}`, payload };
}

async function openDemo() {
  const app = await createApp({});
  onTestFinished(() => app.close());
  await addDemoDatasets(app.rankline);
  return async (operation, differences = {}) => {
    const response = await app.inject(requestOf(operation));
    const { operationId, responses } = operation;
    expect(response.statusCode, `${operationId}: ${response.body}`).toBeLessThan(300);
    const shown = responses[response.statusCode].content?.['application/json']?.example;
    if (shown !== undefined) expect(response.json(), operationId).toEqual({ ...shown, ...differences });
  };
}

test('each operation on a dataset has an example, and each example an operation', () => {
  const onDataset = OPERATIONS.filter(({ path }) => path.includes('{name}'));
  expect(Object.keys(EXAMPLES).sort()).toEqual(onDataset.map(({ operationId }) => operationId).sort());
  for (const operation of onDataset)
    expect('requestBody' in operation).toBe(requestOf(operation).payload !== undefined);
});

test('the examples run under --demo and answer what is shown, also after those that write', async () => {
  const play = await openDemo();
  const reads = OPERATIONS.filter((operation) => !isWrite(operation));
  const writes = OPERATIONS.filter(isWrite);
  for (const read of reads) await play(read);
  for (const write of writes) await play(write);
  for (const read of reads) await play(read, { version: expect.any(Number) });
});

test('each example that writes runs straight after the drop, and all but the drop can be repeated', async () => {
  const play = await openDemo();
  const named = (id) => OPERATIONS.find(({ operationId }) => operationId === id);
  const drop = named('dropDataset');
  for (const write of OPERATIONS.filter((operation) => isWrite(operation) && operation !== drop)) {
    for (const operation of [drop, write, write, named('createDataset')]) await play(operation);
  }
});

test('each error status shows a body of its own', () => {
  for (const { responses } of OPERATIONS) {
    for (const [status, { content }] of Object.entries(responses).filter(([status]) => !(Number(status) < 400))) {
      const { example } = content['application/problem+json'];
      expect(STATUS_OF_CODE[example.code]).toBe(example.status);
      if (status === 'default') expect(responses).not.toHaveProperty(String(example.status));
      else expect(example.status).toBe(Number(status));
    }
  }
});
