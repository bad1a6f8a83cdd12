// The recipes' own requests, on data that is less kind than their examples.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openDataset } from '../support/app.ts';
import { ROOT } from './examples.ts';

const SECTIONS = readFileSync(new URL('docs/recipes.md', ROOT), 'utf8').split(/^### /m);

/** A recipe's request to a route: its path and query, and its body if it has one. */
function requestOf(title, route) {
  const section = SECTIONS.find((text) => text.startsWith(title));
  const [, path, body] = new RegExp(`\\$URL/\\w+(/${route}[^" ]*)(?: --json '(.*)')?`).exec(section);
  return { path, body };
}

/** A dataset with the definition that a recipe gives. */
async function datasetOf(title) {
  const section = SECTIONS.find((text) => text.startsWith(title));
  const dataset = await openDataset();
  await dataset.ok('PUT', '', /-X PUT \S+ --json '([^']*)'/.exec(section)[1]);
  return dataset;
}

/** The rows of an export, by way of a page of the same selection. */
const paged = ({ path }) => path.replace('/export', '/range');

async function datasetWith(columns, sortBy, uniqueBy, rows) {
  const names = columns.split(' ').map((column) => column.split(':')[0]);
  const dataset = await openDataset();
  await dataset.define(columns, sortBy, uniqueBy);
  await dataset.insert(rows.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index]]))));
  return dataset;
}

test('large trades include the threshold and the whole day, and no trade without a size or a time', async () => {
  const d = await datasetWith('symbol:category? time:timestamp? size:float64?', 'symbol time', undefined, [
    ['A', '2024-02-29T23:59:59.999999Z', 500],
    ['A', '2024-03-01', 100],
    ['A', '2024-03-01', 99.99999999999999],
    ['A', '2024-03-01', null],
    ['A', '2024-03-02', 600],
    ['A', null, 700],
    ['B', '2024-03-01', 'NaN'],
    [null, '2024-03-01T23:59:59.999999Z', 800],
  ]);
  const path = paged(requestOf('Large trades', 'export'));
  expect(await d.column(path, 'size')).toEqual([100, 'NaN', 800]);
  expect(await d.column(`${path}&where=size:lt:NaN`, 'size')).toEqual([100, 800]);
});

test('the latest value is found behind a long run of nulls, and is never that of another sensor or of no time', async () => {
  const d = await datasetWith('sensor:string hour:int64? celsius:float64?', 'sensor hour', undefined, [
    ['a', 1, 5],
    ['a', 1, 0],
    ...Array.from({ length: 3000 }, (_, hour) => ['a', hour + 2, null]),
    ['attic', 1, null],
    ['b', 1, 7],
    ['b', 2, 'NaN'],
    ['b', null, 9],
  ]);
  const title = 'The latest value that is not null';
  const path = paged(requestOf(title, 'export'));
  expect(await d.column(path, 'celsius')).toEqual([0, 'NaN']);
  expect(await d.column(path.replace('celsius:isNull:false', 'celsius:lt:NaN'), 'celsius')).toEqual([0, 7]);
  expect((await d.get(requestOf(title, 'asof').path)).row).toBeNull();
});

test('the top customers go by exact totals net of refunds, with ties in order and null last', async () => {
  const d = await datasetWith(
    'customer:string day:date amount:decimal(20,2)? state:category?',
    'customer day',
    undefined,
    [
      ['blank', '2024-03-01', null, 'paid'],
      ['even', '2024-03-01', '9007199254740992.00', 'paid'],
      ['more', '2024-03-01', '9007199254740992.01', 'paid'],
      ['refunded', '2024-03-01', '99999999999999999.00', 'paid'],
      ['refunded', '2024-03-02', '-99999999999999999.50', 'paid'],
      ['tied', '2024-03-01', '9007199254740992.00', 'paid'],
      ['unknown', '2024-03-01', '5.00', null],
    ],
  );
  const { path } = requestOf('The top customers', 'aggregate');
  expect(await d.column(path, 'customer')).toEqual(['more', 'even']);
  const all = await d.column(path.replace('limit=2', 'limit=9'), 'customer');
  expect(all).toEqual(['more', 'even', 'tied', 'refunded', 'blank']);
});

test("a friends' board takes odd, repeated and unknown names, and ranks rightly while scores change", async () => {
  const friends = ['ada', 'a:in:b', 'x,y&z', '', 'Ada'];
  const strangers = Array.from({ length: 2000 }, (_, index) => [`stranger-${index}`, index % 20]);
  const d = await datasetWith('player:string score:int64', '-score', 'player', [
    ...friends.map((name) => [name, 10]),
    ...strangers,
  ]);
  const ask = (route, list) => {
    const { path, body } = requestOf("A friends' board", route);
    return d.call('POST', path, body.replace(/\[.*\]/, JSON.stringify(list)));
  };
  const list = [...friends, 'ada', 'nobody'];
  expect((await ask('range', list)).body.rows.map(({ player }) => player)).toEqual(friends);
  expect((await ask('range', [])).body.rows).toEqual([]);
  expect((await ask('rank', friends.slice(1))).status).toBe(404);

  // Each write lifts one more friend above ada, so an answer's version says what her rank is.
  const { version } = await d.get('');
  const answers = await Promise.all([
    ask('rank', list),
    ...friends.slice(1).map((id) => d.ok('PATCH', '/rows', { id, add: { score: 1 } }).then(() => ask('rank', list))),
  ]);
  for (const { body } of answers) expect(body).toMatchObject({ rank: 1 + body.version - version, count: 5 });
});

test('every board agrees with the submissions up to its version, through ties, losses, moves and repeats', async () => {
  const title = 'Global, country and total boards';
  const d = await datasetOf(title);
  const submissions = Array.from({ length: 60 }, (_, at) => {
    const score = ((at * 7) % 4) - 1;
    return { player: ['ada', '', 'Ada', 'x,y&z', 'é'][at % 5], country: ['se', null, ''][at % 3], score, total: score };
  });
  const submit = (at) => d.ok('POST', requestOf(title, 'rows').path, [submissions[at]], { 'idempotency-key': `${at}` });
  const boards = [
    ['', (other, ada) => other.score > ada.score],
    ['&order=byCountry&groupBy=country', (other, ada) => other.country === ada.country && other.score > ada.score],
    ['&order=byTotal', (other, ada) => other.total > ada.total],
  ];
  await submit(0);
  const byVersion = [];
  const seen = [];
  const caller = async (first) => {
    for (let at = first; at < submissions.length; at += 6) {
      const [{ version }] = await Promise.all([submit(at), submit(at)]);
      byVersion[version] = submissions[at];
      for (const [query, beats] of boards)
        seen.push({ beats, ...(await d.get(requestOf(title, 'rank').path + query)) });
    }
  };
  await Promise.all([0, 1, 2, 3, 4, 5].map(caller));
  expect((await d.get('')).version).toBe(1 + submissions.length);
  for (const { beats, version, rank, row } of seen) {
    const players = new Map();
    byVersion.slice(0, version + 1).forEach(({ player, total, ...latest }) => {
      players.set(player, { player, ...latest, total: total + (players.get(player)?.total ?? 0) });
    });
    const ada = players.get('ada');
    expect([row, rank]).toEqual([ada, 1 + [...players.values()].filter((other) => beats(other, ada)).length]);
  }
});

test('callers who book at once never give a room two guests or a guest two rooms, and refuse only what clashes', async () => {
  const title = 'Bookings by room and by guest';
  const d = await datasetOf(title);
  const day = (number) => `2024-03-${String(number).padStart(2, '0')}`;
  const wishes = Array.from({ length: 36 }, (_, at) => ({
    ref: `b${at}`,
    room: ['oak', 'elm', 'ash'][at % 3],
    guest: ['ada', 'Ada', '', 'ada '][at % 4],
    start: day(1 + ((at * 5) % 11)),
    end: at % 13 === 12 ? null : day(2 + ((at * 5) % 11) + (at % 2)),
  }));
  const book = async (wish) => {
    const period = { from: wish.start, to: wish.end ?? undefined, until: 'end' };
    const room = await d.ok('POST', '/overlaps', { key: wish.room, ...period });
    const guest = await d.ok('POST', '/overlaps', { order: 'byGuest', key: wish.guest, ...period });
    if (room.rows.length + guest.rows.length > 0) return false;
    const { status } = await d.call('POST', '/rows', [wish], { 'if-match': `"${room.version}"` });
    return status === 412 ? book(wish) : status < 300;
  };
  const isBooked = await Promise.all(wishes.map(book));
  const booked = wishes.filter((_, at) => isBooked[at]);
  const startsBeforeEnd = (one, other) => other.end === null || one.start < other.end;
  const clash = (a, b) => (a.room === b.room || a.guest === b.guest) && startsBeforeEnd(a, b) && startsBeforeEnd(b, a);
  expect(wishes.map((wish) => !booked.some((other) => other !== wish && clash(wish, other)))).toEqual(isBooked);

  const kept = booked.filter(({ guest, start }) => guest !== 'ada' || start < day(4)).map(({ ref }) => ref);
  expect(kept.length).toBeLessThan(booked.length);
  await d.ok('DELETE', '/rows', { order: 'byGuest', key: 'ada', on: 'start', gte: day(4) });
  expect((await d.column('/range', 'ref')).sort()).toEqual(kept.sort());
});
