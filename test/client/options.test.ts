import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { Client } from '../../src/client/index.ts';
import { OPTION_NAMES } from '../../src/client/option-names.ts';
import { collect, datasetMaker, serviceForFile } from './support.ts';

const service = serviceForFile();
const datasetOf = datasetMaker(service);

const sent = [];
const url = 'http://127.0.0.1:1';
/** It reaches no server: whatever it would send ends in `sent`. */
const client = new Client({
  url,
  retries: 0,
  fetch: (target) => sent.push(target) && Promise.reject(new Error('sent')),
});
const DEFINITION = { columns: [{ name: 'n', type: 'int8' }], sortBy: ['n'] };

function methodsOf(object) {
  const prototype = Object.getPrototypeOf(object);
  if (prototype === Object.prototype) return [];
  return [...Object.getOwnPropertyNames(prototype).filter((name) => name !== 'constructor'), ...methodsOf(prototype)];
}

const METHODS = [...methodsOf(client), ...methodsOf(client.dataset('d'))].filter((name) => name !== 'dataset');
const TAKES_A_VALUE_FIRST = /^(insert|replace|load|patch|(search|asof|rank)(Many)?)$/;

/** The error of a call with these arguments from its options on, and how many requests it made. */
async function outcomeOf(method, ...given) {
  sent.length = 0;
  const dataset = client.dataset('d', DEFINITION);
  const result = (method in client ? client : dataset)[method](
    ...(TAKES_A_VALUE_FIRST.test(method) ? [[]] : []),
    ...given,
  );
  const { code, message } = await (Symbol.asyncIterator in result ? collect(result) : result).catch((error) => error);
  return { code, message, requests: sent.length };
}

const refusal = (text) => ({ code: 'invalid_request', message: expect.stringContaining(text), requests: 0 });

describe.each(METHODS)('%s', (method) => {
  const takes = (name) => OPTION_NAMES[method].includes(name);

  test('refuses what it would lose, and sends nothing', async () => {
    const misplaced = takes('ifVersion') ? 'minVersion' : 'ifVersion';
    expect(await outcomeOf(method, { nonsense: 1 })).toEqual(refusal(`"nonsense" is not a parameter of ${method}()`));
    expect(await outcomeOf(method, { [misplaced]: 1 })).toEqual(refusal(`"${misplaced}" is not a parameter`));
    expect(await outcomeOf(method, {}, { ifVersion: 1 })).toEqual(refusal('"ifVersion"'));
    expect(await outcomeOf(method, {}, undefined, 1)).toEqual(refusal('one argument too many'));
    for (const options of [1, 'a', [], new Map([['ifVersion', 1]]), Promise.resolve({}), AbortSignal.abort()]) {
      expect(await outcomeOf(method, options)).toEqual(refusal('go in an object'));
    }
  });

  test('passes over what is undefined', async () => {
    const options = { nonsense: undefined, ifVersion: undefined, format: method === 'load' ? 'csv' : undefined };
    const outcome = await outcomeOf(method, options, undefined, { ifVersion: undefined });
    expect(outcome).toMatchObject({ code: 'connection_failed', requests: 1 });
  });
});

test.each([
  [
    'patch',
    [{ add: { n: 1 } }, { ifVersion: 1 }],
    '"ifVersion" is in an argument too many. All options go in one object: patch(id, { ..., ifVersion }).',
  ],
  [
    'range',
    [{ ifVersion: 1 }],
    '"ifVersion" is not a parameter of range(). It belongs in the options of create(), alter(), drop(), insert(), replace(), load(), patch(), update(), delete().',
  ],
  ['drop', [{ if_version: 1 }], '"if_version" is not a parameter of drop(). Write it as ifVersion.'],
  [
    'drop',
    [{ ifMatch: 1 }],
    '"ifMatch" is not a parameter of drop(). It takes ifVersion, idempotencyKey, signal, timeoutMs.',
  ],
  ['insert', [{ replace: true }], '"replace" is not a parameter of insert(). It belongs in the options of load().'],
  ['patch', [{ id: 1 }], '"id" is not a parameter of patch(). It is the first argument: patch(id, { ... }).'],
  ['list', [{ retries: 1 }], '"retries" is not a parameter of list(). It belongs in the options of new Client().'],
])('%s with %j says where the option belongs', async (method, given, message) => {
  expect((await outcomeOf(method, ...given)).message).toBe(message);
});

test('a client and a handle refuse options too', () => {
  expect(() => new Client({ url, ifVersion: 1 })).toThrow('"ifVersion" is not a parameter of new Client(). It belongs');
  expect(() => new Client({ url, timeout: 5 })).toThrow('Write it as timeoutMs.');
  expect(new Client({ url, region: 'mine' })).toBeInstanceOf(Client);
  expect(() => new Client({ url }, { token: 'secret' })).toThrow(/^"token" is in an argument too many(?!.*secret)/);
  expect(() => client.dataset('d', DEFINITION, { ifVersion: 1 })).toThrow(/^"ifVersion" .* It belongs/);
  expect(() => client.dataset('d', { ...DEFINITION, ifVersion: 1 })).toThrow(/^"ifVersion" .* It belongs/);
  expect(() => client.dataset('d', { ...DEFINITION, uniqueby: ['n'] })).toThrow('Write it as uniqueBy.');
  expect(client.dataset('d', { ...DEFINITION, comment: 'mine', ifVersion: undefined }, undefined).name).toBe('d');
});

test('an option that is inherited, or a getter, counts', async () => {
  const numbers = await datasetOf({ n: 'int8' }, { sortBy: ['n'] }, [{ n: 1 }]);
  class Stale {
    get ifVersion() {
      return 1;
    }
  }
  for (const options of [new Stale(), Object.create({ ifVersion: 1 })]) {
    await expect(numbers.replace([], options)).rejects.toMatchObject({ code: 'version_mismatch' });
  }
});

test('parameters that the types leave out, but that always reached the server, still do', async () => {
  const numbers = new Client({ url: service.url }).dataset('untyped', { columns: [], sortBy: [] });
  await numbers.insert([{ n: 1 }], { sortBy: ['n'], type: ['n:int8'] });
  expect((await numbers.range({ layout: 'columns' })).columns).toEqual({ n: [1] });
});

test('the methods of a route take its parameters, and no others', async () => {
  const ROUTES = {
    changeDataset: ['alter'],
    listDatasets: ['list'],
    insertRows: ['insert', 'load'],
    patchRow: ['patch', 'update'],
    exportRows: ['export', 'exportRows'],
  };
  const OWN = ['signal', 'timeoutMs', 'ifVersion', 'idempotencyKey', 'gzip', 'charset', 'replace'];
  // The client sets these itself, or has them as arguments.
  const SET = ['int64', 'layout', 'keys', 'format'];
  const BY_POSITION = { search: ['key'], asof: ['key'], rank: ['id', 'ids'], patchRow: ['id'] };
  const { paths, components } = parse(await new Client({ url: service.url }).openapi());
  const operations = Object.values(paths).flatMap((path) => Object.values(path));
  const membersOf = ({ $ref, properties = {} } = {}) =>
    $ref ? membersOf(components.schemas[$ref.split('/').at(-1)]) : Object.keys(properties);
  for (const operationId of new Set(operations.map((each) => each.operationId.replace('ByPost', '')))) {
    const parameters = operations
      .filter((each) => each.operationId.replace('ByPost', '') === operationId)
      .flatMap(({ parameters = [], requestBody }) => [
        ...parameters.filter((each) => each.in === 'query').map(({ name }) => name),
        ...(/^(create|insert|replace)/.test(operationId)
          ? []
          : membersOf(requestBody?.content['application/json'].schema)),
      ]);
    const stem = operationId.replace(/(Dataset|Rows)$/, '');
    const methods = ROUTES[operationId] ?? METHODS.filter((name) => name.replace(/Many$|Pages$/, '') === stem);
    const passed = [...OWN, ...SET, ...(BY_POSITION[operationId] ?? [])];
    const named = (names) => [...new Set(names)].filter((name) => !passed.includes(name)).sort();
    expect(methods, operationId).not.toEqual([]);
    expect(named(methods.flatMap((name) => OPTION_NAMES[name])), operationId).toEqual(named(parameters));
  }
});

test('a call in the wrong shape is told the right one, and sends nothing', async () => {
  expect(await outcomeOf('update', { id: 1, set: { n: 2 } })).toMatchObject({
    message: expect.stringContaining('patch(id'),
    requests: 0,
  });
  expect(await outcomeOf('insert', { add: { n: 1 } })).toMatchObject({
    message: expect.stringContaining('name columns'),
    requests: 0,
  });
  await expect(client.dataset('d', DEFINITION).insert({ n: 1 })).rejects.toThrow('[row]');
  expect(() => new Client(url)).toThrow('new Client({ url })');
});
