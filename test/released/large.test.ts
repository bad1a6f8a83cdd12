import { expect, test } from 'vitest';
import { definitionOf } from '../support/app.ts';
import { randomFrom } from '../support/random.ts';
import { RELEASES } from '../support/released.ts';
import { openReleased, openThisBuild, releasedReferee } from './builds.ts';

const ARROW = 'application/vnd.apache.arrow.stream';
const COLUMNS = 'id:int64 symbol:category time:timestamp(ms) price:float64? note:string?';

// Only writes of this size are sliced, packed as they go, or made in the room of the leaves before them.
test.for([
  ['symbol time', undefined],
  ['-price', 'id'],
  ['note -time', 'id'],
  ['id', 'id'],
])('large writes and batches get the released bytes when sorted by %s', async ([sortBy, uniqueBy]) => {
  const app = await openThisBuild();
  const builds = await Promise.all(RELEASES.map((release) => openReleased(release)));
  let referee = releasedReferee(builds, app);
  const random = randomFrom(sortBy.length);
  const send = async (method, route, body, accept = '*/*') => {
    const headers = { accept, ...(body && { 'content-type': 'application/json' }) };
    const answer = await referee.compare(
      { method, url: `/v1/datasets/d${route}`, headers, payload: body && JSON.stringify(body) },
      true,
    );
    // Agreeing on a refusal would show nothing.
    expect(answer.slice(0, 500), `${method} ${route}`).not.toContain('"code":');
  };
  // A sort key holds at most 4 KiB.
  const longNoteBytes = sortBy.includes('note') ? 4000 : 9000;
  const row = () => ({
    id: random(80_000),
    symbol: `S${random(300)}`,
    time: new Date(1.7e12 + random(50_000) * 1000).toISOString(),
    price: [null, 'NaN', '-0'][random(2000)] ?? random(30_000) / 100,
    note: random(9) === 0 ? null : `note/${random(40_000)}`.padEnd(random(500) === 0 ? longNoteBytes : 0),
  });
  const rows = (count) => Array.from({ length: count }, row);
  await send('PUT', '', definitionOf(COLUMNS, sortBy, uniqueBy));
  for (const [step, count] of [40_000, 3, 6000, 6000, 300, 35_000, 6000, 1].entries()) {
    const query = `?ties=${step % 3 === 2 ? 'first' : 'last'}${uniqueBy ? '&onConflict=replace' : ''}`;
    await send('POST', `/rows${query}`, rows(count));
    await send('DELETE', `/rows?skip=${random(20_000)}&limit=${[2, 700, 5000][step % 3]}&returning=true`);
    const keys = rows(step % 2 === 0 ? 5000 : 200).map((key) =>
      sortBy.split(' ').map((name) => key[name.replace('-', '')]),
    );
    await send('POST', '/search', { keys });
    await send('POST', '/asof', { keys, select: ['id', 'price'] }, ARROW);
    await send('POST', '/asof', { keys: keys.slice(0, 1500), direction: 'forward' });
    await send(
      'GET',
      `/shift?column=price&column=note&lag=3&ignoreNulls=true&reverse=true&limit=2000`,
      undefined,
      ARROW,
    );
    if (step % 3 === 0) await app.rankline.upkeep.settle();
  }
  await send('GET', '/digest');
  await send('GET', '/export', undefined, ARROW);

  referee = releasedReferee(
    builds.filter((_, index) => RELEASES[index].format >= 2),
    app,
  );
  const ids = Array.from({ length: 9000 }, () => random(80_000));
  const later = [
    ['PATCH', '/rows', { skip: 500, limit: 12_000, add: { price: 0.25 }, set: { symbol: 'S7' }, returning: true }],
    ['PATCH', '/rows', { all: true, set: { time: '2024-03-01T00:00:00Z' } }],
    ['PATCH', '/rows', { reverse: true, limit: 3000, set: { note: 'n'.repeat(300) } }],
    ...(uniqueBy
      ? [
          ['POST', '/rows?onConflict=update&add=price&set=note&returning=true', rows(9000)],
          ['POST', '/rows?onConflict=replace&ifGreater=time', rows(9000)],
          ['DELETE', '/rows', { ids, returning: true }],
          ['POST', '/rank', { ids: ids.map((id) => id + 1) }],
        ]
      : []),
    [
      'PATCH',
      '',
      { add: { name: 'venue', type: 'category', default: 'X' }, change: [{ name: 'symbol', type: 'string' }] },
    ],
    ['PATCH', '', { rename: { price: 'px' }, sortBy: ['symbol', '-id'] }],
    ['DELETE', '/rows?on=id&tail=20&returning=true'],
    ['GET', '/aggregate?groupBy=symbol&sum=id&min=px&last=note'],
    ['GET', '/rolling?size=700&groupBy=symbol&mean=id&max=px&limit=5000'],
  ];
  for (const [method, route, body] of later) {
    await send(method, route, body);
    await send('GET', '/digest');
    await send('GET', '/range?skip=7000&limit=1');
  }
});
