import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { tableFromIPC } from 'apache-arrow';
import { beforeEach, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { Client, RanklineError } from '../../src/client/index.ts';
import { collect, serviceForFile } from './support.ts';

const service = serviceForFile({ writeTokens: ['sesame'] });

const SCORES = {
  columns: [
    { name: 'player', type: 'string' },
    { name: 'score', type: 'int64' },
  ],
  sortBy: ['-score'],
  uniqueBy: ['player'],
} as const;
const [KIT, ADA, BO, CY] = [
  { player: 'kit', score: 95n },
  { player: 'ada', score: 80n },
  { player: 'bo', score: 80n },
  { player: 'cy', score: 10n },
];

let made = 0;
let client: Client;
let scores = null;
beforeEach(async () => {
  client = new Client({ url: service.url, token: 'sesame' });
  scores = client.dataset(`scores${++made}`, SCORES);
  await scores.create();
  await scores.insert([ADA, CY, KIT, BO]);
});

describe('datasets', () => {
  test('a dataset is described, listed and dropped', async () => {
    const described = await scores.describe();
    expect(described).toMatchObject({ name: scores.name, sortBy: ['-score'], count: 4, version: 2 });
    expect(await client.list()).toContainEqual(described);
    expect(await scores.drop()).toBeUndefined();
    await expect(scores.describe()).rejects.toMatchObject({ code: 'dataset_not_found', status: 404 });
  });

  test('a description serves as the definition of another dataset', async () => {
    const copy = client.dataset('copy', await scores.describe());
    expect(await copy.create()).toMatchObject({ name: 'copy', uniqueBy: ['player'], count: 0 });
  });

  test('without a definition, values still get the types of their columns', async () => {
    expect((await client.dataset(scores.name).range({ limit: 1 })).rows).toEqual([KIT]);
  });

  test('a handle without a definition follows the dataset through its own drop and load', async () => {
    const loose = client.dataset(scores.name);
    await loose.range();
    await loose.drop();
    await loose.load('score\nhigh\n', { format: 'csv', sortBy: ['score'] });
    expect((await loose.range()).rows).toEqual([{ score: 'high' }]);
  });

  test('a name cannot steer a call to another route', async () => {
    for (const name of ['', '.', '..']) expect(() => client.dataset(name)).toThrow('is not a dataset name');
    await expect(client.dataset(`${scores.name}/rows?all=true`).drop()).rejects.toMatchObject({
      code: 'invalid_request',
    });
    expect((await scores.describe()).count).toBe(4);
  });
});

describe('reads', () => {
  test('search gives the bounds of one key and of many', async () => {
    expect(await scores.search(80n)).toEqual({ version: 2, found: true, lower: 1, upper: 3 });
    expect(await scores.searchMany([80.5, [10n], null])).toEqual({ version: 2, lower: [1, 3, 4], upper: [1, 4, 4] });
    expect(await scores.searchMany([80n], { side: 'upper' })).toEqual({ version: 2, upper: [3] });
  });

  test('range takes a selection and picks columns', async () => {
    const rows = [{ player: 'bo' }, { player: 'ada' }];
    expect(await scores.range({ gt: 10n, lt: 95n, reverse: true, select: ['player'] })).toEqual({
      ...{ version: 2, count: 2, start: 1, end: 3, position: 2 },
      ...{ rows, next: null },
    });
  });

  test('pages give each row once, though rows come and go between them', async () => {
    const pages = [];
    for await (const { rows } of scores.rangePages({ skip: 1, limit: 2 })) {
      if (pages.push(rows) === 1) await scores.delete({ id: 'kit' });
    }
    expect(pages).toEqual([[ADA, BO], [CY]]);
  });

  test('a shifted value has the type of its column, selected or not', async () => {
    const query = { column: 'score', lag: 1, default: -1n, suffix: '_above', select: ['player'], limit: 3 };
    const pages = await collect(scores.shiftPages(query));
    expect(pages.map(({ rows }) => rows.map((row) => row.score_above))).toEqual([[-1n, 95n, 80n], [80n]]);
    expect((await scores.shift({ column: ['score'], lead: 1, start: 3 })).rows).toEqual([
      { ...CY, score_shifted: null },
    ]);
  });

  test('asof finds the row in force for one key and for many', async () => {
    expect(await scores.asof(90n)).toEqual({ version: 2, position: 2, row: BO });
    expect(await scores.asof(90n, { tolerance: 9n })).toEqual({ version: 2, position: null, row: null });
    expect(await scores.asofMany([11n, 96n], { direction: 'forward' })).toEqual({
      version: 2,
      positions: [1, null],
      rows: [ADA, null],
    });
  });

  test('groups have typed keys, and page', async () => {
    expect((await scores.groups({ minCount: 2 })).groups).toEqual([{ key: [80n], start: 1, count: 2 }]);
    const pages = await collect(scores.groupsPages({ limit: 2 }));
    expect(pages.map(({ groups }) => groups.map(({ key }) => key))).toEqual([[[95n], [80n]], [[10n]]]);
  });

  test('rank gives a row with its neighbours', async () => {
    expect(await scores.rank('bo', { around: 1 })).toEqual({
      ...{ version: 2, position: 2, rank: 2, count: 4 },
      ...{ row: BO, before: [ADA], after: [CY] },
    });
  });

  test('an export comes as bytes in each format, and the digest is the hash of the NDJSON', async () => {
    const bytes = async (query) => Buffer.concat(await collect((await scores.export(query)).body));
    expect(String(await bytes({ format: 'csv', key: 80n }))).toBe('player,score\r\nada,80\r\nbo,80\r\n');
    expect([...tableFromIPC(await bytes({ format: 'arrow' })).getChild('score')]).toEqual([95n, 80n, 80n, 10n]);
    const sha256 = createHash('sha256')
      .update(await bytes({}))
      .digest('hex');
    expect(await scores.digest()).toEqual({ version: 2, count: 4, sha256 });
  });

  test('an export of many pieces yields every row of one version', async () => {
    const rows = Array.from({ length: 20_000 }, (_, index) => ({ player: `é😀${index}`, score: BigInt(-index) }));
    await scores.replace(rows);
    const seen = [];
    for await (const row of scores.exportRows()) {
      if (seen.push(row) === 1) await scores.delete({ all: true });
    }
    expect(seen).toEqual(rows);
  });
});

describe('writes', () => {
  test('insert passes its options on', async () => {
    const answer = await scores.insert([{ player: 'cy', score: 80n }], { onConflict: 'replace', ties: 'first' });
    expect(answer).toEqual({ version: 3, inserted: 0, replaced: 1, ignored: 0, positions: [1] });
  });

  test('patch and delete answer typed rows', async () => {
    const row = { player: 'cy', score: 2n ** 60n + 11n };
    expect(await scores.patch('cy', { add: { score: 2n ** 60n + 1n } })).toEqual({ version: 3, position: 0, row });
    expect(await scores.delete({ limit: 1, returning: true })).toEqual({ version: 4, deleted: 1, rows: [row] });
  });

  test('a delete that says nothing deletes nothing', async () => {
    await expect(scores.delete({ id: undefined })).rejects.toMatchObject({ code: 'invalid_request' });
  });

  test('ifVersion makes a write conditional', async () => {
    await expect(scores.replace([], { ifVersion: 1 })).rejects.toMatchObject({ code: 'version_mismatch', status: 412 });
    expect((await scores.replace([], { ifVersion: 2 })).version).toBe(3);
  });

  test.each([
    ['text', (text) => text, {}],
    ['gzipped bytes', (text) => gzipSync(text), { gzip: true }],
    ['bytes in a named charset', (text) => Buffer.from(text, 'latin1'), { charset: 'windows-1252' }],
    ['a Blob', (text) => new Blob([text]), {}],
    ['a stream', (text) => new Blob([text]).stream(), {}],
    ['a function that opens a stream', (text) => () => new Blob([text]).stream(), {}],
  ])('load creates a dataset from %s', async (_kind, bodyOf, options) => {
    const loaded = client.dataset(`loaded${made}`);
    const creation = { format: 'csv', sortBy: ['+a&b'], type: ['n:decimal(4,2)'], ...options };
    await loaded.load(bodyOf('a&b,n\né,2\nb,1\n'), creation);
    expect((await loaded.range()).rows).toEqual([
      { 'a&b': 'b', n: '1.00' },
      { 'a&b': 'é', n: '2.00' },
    ]);
  });
});

describe('errors and operations', () => {
  test('a refusal is a RanklineError that says where the fault lies', async () => {
    const error = await scores.load('player,score\nx,1\ny,many\n', { format: 'csv' }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RanklineError);
    expect(error).toMatchObject({ code: 'invalid_value', status: 400, column: 'score', row: 1, line: 3 });
    expect(error.message).toContain('"many"');
  });

  test('a missing token is refused', async () => {
    await expect(new Client({ url: service.url }).list()).rejects.toMatchObject({ code: 'unauthorized', status: 401 });
  });

  test('a misspelt option is refused by name', async () => {
    await expect(scores.range({ limt: 1 })).rejects.toThrow('"limt" is not a parameter');
  });

  test('health, readiness, metrics and the OpenAPI document are there', async () => {
    expect([await client.health(), await client.ready()]).toEqual([{ status: 'ok' }, { status: 'ok' }]);
    expect(await client.metrics()).toMatch(/^# HELP /);
    expect(parse(await client.openapi()).info.title).toBe('Rankline');
  });
});
