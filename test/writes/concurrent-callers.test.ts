import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { callerOf } from '../cluster/support/http.ts';
import { temporaryFolder, upTo } from '../storage/fixtures.ts';
import { definitionOf, openDataset } from '../support/app.ts';
import { randomFrom } from '../support/random.ts';

const WORKER = fileURLToPath(new URL('job-worker.mjs', import.meta.url));
const CALLERS = 8;
const PATIENCE = { timeout: 50_000, interval: 20 };

/** A service with a data folder, so that writes wait for the disk together, called over sockets. */
async function serve() {
  const { app } = await openDataset({ dataDir: temporaryFolder(), leafCapacity: 4 });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  return { url, ...callerOf(url) };
}

test('the best score of each player survives a race, with its own row', async () => {
  const { ok } = await serve();
  await ok('PUT', 'best', definitionOf('player:int32 score:int32 caller:int32', '-score', 'player'));
  const random = randomFrom(1);
  const best = [];
  for (const player of upTo(25)) {
    const games = upTo(CALLERS).map((caller) => ({ player, score: random(1000) * CALLERS + caller, caller }));
    const answers = await Promise.all(
      games.map((game) => ok('POST', 'best/rows?onConflict=replace&ifGreater=score', [game])),
    );
    expect(answers.filter(({ inserted }) => inserted === 1)).toHaveLength(1);
    best.push(games.reduce((a, b) => (b.score > a.score ? b : a)));
  }
  expect((await ok('GET', 'best/range')).rows).toEqual(best.toSorted((a, b) => b.score - a.score));
});

test('increments add up, each counted once though sent twice, while the definition keeps changing', async () => {
  const { ok } = await serve();
  await ok('PUT', 'points', definitionOf('player:int32 points:int32', '-points', 'player'));
  const totals = upTo(5).map(() => 0);
  const play = async (caller) => {
    const random = randomFrom(caller);
    for (const round of upTo(12)) {
      const rows = upTo(1 + random(4)).map(() => ({ player: random(5), points: 1 + random(100) }));
      const send = () =>
        ok('POST', 'points/rows?onConflict=update&add=points&returning=true', rows, {
          'idempotency-key': `${caller} ${round}`,
        });
      const [answer, repeat] = await Promise.all([send(), send()]);
      expect(repeat).toEqual(answer);
      for (const { player, points } of rows) totals[player] += points;
    }
  };
  const redefine = async () => {
    for (const type of ['int64', 'float32', 'decimal(9,2)', 'float64', 'uint32']) {
      await ok('PATCH', 'points', { change: { name: 'points', type } });
    }
  };
  await Promise.all([...upTo(CALLERS).map(play), redefine()]);
  const { version, rows } = await ok('POST', 'points/rank', { ids: upTo(5) });
  expect([version, rows.map(({ points }) => points)]).toEqual([1 + CALLERS * 12 + 5, totals]);
});

test('eight workers, one of them killed, finish every job, and none is held twice at once', async () => {
  const { url, ok, call } = await serve();
  const jobs = upTo(120);
  await ok('PUT', 'jobs', definitionOf('job:int32 due:int32 worker:string? tries:int32', 'due', 'job'));
  await ok(
    'POST',
    'jobs/rows',
    jobs.map((job) => ({ job, due: 1, tries: 0 })),
  );
  const setClock = (now) => ok('PUT', 'clock/rows?sortBy=now', [{ now }]);
  const events = [];
  const start = (worker, mode) => {
    const child = spawn(process.execPath, [WORKER, url, worker, mode], { stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => void child.kill('SIGKILL'));
    createInterface(child.stdout).on('line', (line) => events.push({ worker, ...JSON.parse(line) }));
    return { child, closed: once(child, 'close') };
  };
  await setClock(1);
  const doomed = start('doomed', 'hang');
  await vi.waitUntil(() => events.length === 3, PATIENCE);
  const orphans = events.map(({ job }) => job);
  const others = upTo(CALLERS - 1).map((index) => start(`worker ${index}`, 'work'));
  await vi.waitUntil(() => events.length > 20, PATIENCE);
  doomed.child.kill('SIGKILL');
  await vi.waitUntil(async () => (await ok('GET', 'jobs')).count === orphans.length, PATIENCE);
  expect((await call('DELETE', 'jobs/rows', { id: orphans[0], if: { worker: 'worker 0' } })).status).toBe(412);
  await setClock(101);
  expect((await Promise.all(others.map(({ closed }) => closed))).map(([code]) => code)).toEqual(others.map(() => 0));

  for (const job of jobs) {
    const own = events.filter((event) => event.job === job);
    const leases = own.filter(({ event }) => event === 'leased').map(({ time, tries }) => [time, tries]);
    expect(leases).toEqual(
      orphans.includes(job)
        ? [
            [1, 1],
            [101, 2],
          ]
        : [[1, 1]],
    );
    expect(own.filter(({ event }) => event !== 'leased')).toEqual([
      { event: 'finished', job, worker: own.at(-2).worker },
    ]);
  }
});
