// Writes a sample of the present storage format, with the answers that it must always give.
// Run once for each new format: npx tsx test/storage/write-sample-folder.ts test/storage/format-N

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { REMEMBERED_KEYS } from '../../src/base/limits.ts';
import { FEWEST_BUNDLED } from '../../src/storage/file/bundle.ts';
import { FileLog } from '../../src/storage/file/file-log.ts';
import { definitionOf } from '../support/app.ts';
import { answersTo, appOver, everyFormat2Probe, everyFormat2Write, everyProbe, everyWrite } from './every-write.ts';

const PREFIXES = ['snapshot.', 'both.', 'log.'];
const [inSnapshot, inBoth, inLog] = PREFIXES.map(everyWrite);
const [newInSnapshot, newInBoth, newInLog] = PREFIXES.map(everyFormat2Write);
const SPLIT = 9;
const droppedNames = Array.from({ length: FEWEST_BUNDLED }, (_, index) => `/v1/datasets/dropped.${index}`);
const define = (url) => ({
  method: 'PUT',
  url,
  payload: JSON.stringify(definitionOf('x:bool', 'x')),
  headers: { 'content-type': 'application/json' },
});
const dropWithKey = (url) => ({ method: 'DELETE', url, headers: { 'idempotency-key': 'drop' } });
const inBundle = droppedNames.flatMap((url) => [define(url), dropWithKey(url)]);
const bundleProbes = [0, 1, -1].flatMap((index) => [dropWithKey, define].map((make) => make(droppedNames.at(index))));

const keyed = (key, method, path, body) => ({
  method,
  url: `/v1/datasets/${path}`,
  payload: JSON.stringify(body),
  headers: { 'content-type': 'application/json', 'idempotency-key': key },
});
const COUNTER = definitionOf('id:int8 n:int32', 'id', 'id');
const count = (key, n = 1) => keyed(String(key), 'PATCH', 'keys/rows', { all: true, add: { n } });
const counts = (from, length) => Array.from({ length }, (_, index) => count(from + index));
const keysInSnapshot = [
  keyed('define', 'PUT', 'keys', { ...COUNTER, keepKeys: REMEMBERED_KEYS + 100 }),
  keyed('row', 'POST', 'keys/rows', [{ id: 1, n: 0 }]),
  ...counts(0, REMEMBERED_KEYS + 50),
];
const keysInLog = [
  keyed('lower', 'PATCH', 'keys', { keepKeys: REMEMBERED_KEYS + 40 }),
  ...counts(REMEMBERED_KEYS + 50, 9),
  keyed('define', 'PUT', 'keys.log', { ...COUNTER, keepKeys: 5_000_000 }),
  keyed('remove', 'PATCH', 'keys.log', { keepKeys: null }),
];
// Keys up to 19 are forgotten, and those up to 59 are bare.
const keyProbes = [...[20, 59, 60].map((key) => count(key)), count(20, 2), ...keysInLog, count(19), count(20)];

/** Named orders and filters, under a name of their own for each place where they are kept. */
function orderedWrites(name) {
  const board = {
    ...definitionOf('id:int32 club:category? km:int32', '-km', 'id'),
    orders: { byClub: ['club', '-km'] },
  };
  const rows = Array.from({ length: 30 }, (_, id) => ({ id, club: ['a', 'b', null][id % 3], km: id % 4 }));
  return [
    ['PUT', '', board],
    ['POST', '/rows', rows],
    ['PATCH', '', { orders: { byId: ['-id'] }, rename: { club: 'team' } }],
    ['PATCH', '/rows', { order: 'byClub', on: 'km', head: 1, add: { km: 2 }, returning: true }],
    ['PATCH', '/rows', { where: { team: { in: ['a', null] }, id: { gt: 20 } }, set: { team: 'c' } }],
    ['DELETE', '/rows', { order: 'byId', limit: 3, where: { km: { ne: 1 } }, returning: true }],
    ['PATCH', '', { orders: { byId: null, byKm: ['km'] } }],
  ].map(([method, path, body], index) => keyed(`key ${index}`, method, name + path, body));
}
const ORDERED = ['snapshot.board', 'log.board'];
const orderProbes = ORDERED.flatMap((name) => [
  ...orderedWrites(name),
  ...['', '/export?order=byClub', '/export?order=byKm', '/range?order=byKm&limit=1'].map((path) => ({
    method: 'GET',
    url: `/v1/datasets/${name}${path}`,
  })),
]);

/** Stands in for two billion earlier rows, so that the snapshot has arrival numbers past 32 bits. */
function age(catalog, name) {
  const capture = catalog.capture(name);
  const { rows, ids, orders, version } = capture.dataset;
  catalog.restore({
    ...capture,
    dataset: capture.dataset.next(version, { rows, ids, orders, nextArrival: 2 ** 31 - 10 }),
  });
}

async function fill(app) {
  await answersTo(app, [...keysInSnapshot, ...inBundle, ...inSnapshot, ...newInSnapshot, inBoth[0]]);
  await answersTo(app, orderedWrites(ORDERED[0]));
  age(app.rankline.catalog, 'both.wide');
  await answersTo(app, [...inBoth.slice(1, SPLIT), ...newInBoth.slice(0, SPLIT)]);
  await app.rankline.log.checkpoint?.();
  await answersTo(app, [...inBoth.slice(SPLIT), ...newInBoth.slice(SPLIT)]);
  await answersTo(app, [...inLog, ...newInLog, ...keysInLog, ...orderedWrites(ORDERED[1]), define(droppedNames[1])]);
}

const folder = process.argv[2];
// Fails if it exists: a sample is never written again.
mkdirSync(folder);
const directory = join(folder, 'data');
const stored = await appOver((parts) => new FileLog({ directory, ...parts }), { leafCapacity: 8 });
await fill(stored);
await stored.close();
for (const name of ['lock', 'reserve']) rmSync(join(directory, name));

// The answers come from a service that never stored anything.
const twin = await appOver();
await fill(twin);
const requests = [
  ...[everyWrite, everyFormat2Write, everyProbe, everyFormat2Probe].flatMap((make) => PREFIXES.flatMap(make)),
  ...bundleProbes,
  ...keyProbes,
  ...orderProbes,
  ...['keys', 'keys/export', 'keys.log'].map((path) => ({ method: 'GET', url: `/v1/datasets/${path}` })),
];
const answers = await answersTo(twin, requests);
await twin.close();
const lines = requests.map((request, index) => `${JSON.stringify({ request, answer: answers[index] })}\n`);
writeFileSync(join(folder, 'answers.ndjson'), lines.join(''));
