import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import { Throughput } from '../harness/throughput.ts';
import { encodeZadds, pipeCommands } from '../peers/redis.ts';
import { agree } from '../support/agree.ts';
import { csvBody, jsonBody } from '../support/bodies.ts';
import { type Call, type Client, get } from '../support/client.ts';
import { compact } from '../support/figures.ts';
import { listOf, pick } from '../support/seeded.ts';
import { playerOf, scoreOf } from './memory-data.ts';
import { MILLION, OVER_REDIS } from './with-pairs.ts';

const PATH = '/v1/datasets/board';
const BOARD = {
  columns: [
    { name: 'player', type: 'string' },
    { name: 'score', type: 'int64' },
  ],
  sortBy: ['-score'],
  uniqueBy: ['player'],
};
const SCORES = 1_000_000;
const SAMPLES = 100;
const BATCH_PROBES = 10_000;
const BATCH_UPDATES = 64;

interface Standing {
  readonly position: number;
  readonly row: { readonly score: number };
}

/** Gives Rankline and a durable Redis these scores. Returns what calls Fastify over that Redis. */
async function loadBoards(bench: BenchRun, ours: Client, scores: readonly number[]): Promise<Client | undefined> {
  const count = scores.length;
  await ours.json('PUT', PATH, BOARD);
  await ours.send(
    'POST',
    `${PATH}/rows`,
    csvBody('player,score', 0, count, (row) => `${playerOf(row)},${scores[row]}`),
  );
  const redis = await bench.redis({ isDurable: true });
  if (redis)
    await pipeCommands(
      redis,
      encodeZadds('board', count, (row) => [scores[row], playerOf(row)]),
    );
  return redis && (await bench.fastify(redis));
}

/** Loads and checks a board with many ties, beside a durable Redis, and returns what measures it. */
async function prepareLeaderboard(bench: BenchRun, ours: Client, count: number): Promise<() => Promise<void>> {
  const scores = listOf(count, scoreOf);
  const gainOf = (index: number): number => 1 + (index % 1000);
  const rank = (index: number): Call => get(`${PATH}/rank?id=${playerOf(pick(index, count))}`);
  const update = (index: number): Call => {
    const body = `{"id":"${playerOf(pick(index, count))}","add":{"score":${gainOf(index)}}}`;
    return { method: 'PATCH', path: `${PATH}/rows`, body };
  };

  const theirs = await loadBoards(bench, ours, scores);

  const clients = theirs ? [ours, theirs] : [ours];
  for (let index = 0; index < SAMPLES; index++) {
    scores[pick(index, count)] += gainOf(index);
    const score = scores[pick(index, count)];
    const above = scores.reduce((sum, other) => sum + Number(other > score), 0);
    const tied = scores.reduce((sum, other) => sum + Number(other === score), 0);
    for (const client of clients) {
      // The two order ties differently, so a position is right anywhere among them.
      for (const call of [update(index), rank(index)]) {
        const { position, row } = await client.call<Standing>(call);
        agree(`${call.method} ${index}`, [row.score, position >= above && position < above + tied], [score, true]);
      }
      const { lower } = await client.json('POST', `${PATH}/search`, { keys: [score], side: 'lower' });
      agree(`The count of scores above ${score}`, lower, [above]);
    }
  }

  const batch = jsonBody({ keys: listOf(BATCH_PROBES, (index) => pick(index, SCORES)), side: 'lower' });
  const batching = (name: string, client: Client): Contender => {
    let next = SAMPLES;
    const updates = (): Promise<unknown>[] => listOf(BATCH_UPDATES, () => client.call(update(next++)));
    return bench.timed(name, () => Promise.all([client.send('POST', `${PATH}/search`, batch), ...updates()]));
  };
  const mixing = (name: string, client: Client): Contender =>
    new Throughput(bench, name, client, (index) => (index % 2 === 0 ? update(index) : rank(index)));

  return async () => {
    for (const [work, unit, contender] of [
      ['Leaderboard: half /rank, half durable updates', 'requests/s', mixing],
      [`Leaderboard: ${compact(BATCH_PROBES)} JSON probes amid ${BATCH_UPDATES} durable updates`, 'ms', batching],
    ] as const) {
      const figures = await bench.alternate(unit, [
        contender('Rankline', ours),
        theirs && contender(OVER_REDIS, theirs),
      ]);
      bench.report.compare(work, ...figures, 1);
    }
  };
}

export const leaderboard: BenchCase = {
  name: 'leaderboard',
  title: 'A leaderboard under updates',
  async run(bench): Promise<void> {
    const measure = await prepareLeaderboard(bench, (await bench.rankline()).client, bench.scaled(MILLION));
    await measure();
  },
};

const RANKED_IDS = 50;

export const increments: BenchCase = {
  name: 'increments',
  title: 'Increments and ranks of many players',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    const scores = listOf(count, scoreOf);
    const ours = (await bench.rankline()).client;
    const theirs = await loadBoards(bench, ours, scores);
    const rowsOf = (index: number, size: number): number[] => listOf(size, (at) => pick(index * size + at, count));
    const adding =
      (size: number) =>
      (index: number): Call => {
        const rows = rowsOf(index, size).map((row) => `{"player":"${playerOf(row)}","score":7}`);
        return { method: 'POST', path: `${PATH}/rows?onConflict=update&add=score&positions=false`, body: `[${rows}]` };
      };
    const ranking = (index: number): Call => {
      return {
        method: 'POST',
        path: `${PATH}/rank`,
        body: JSON.stringify({ ids: rowsOf(index, RANKED_IDS).map(playerOf) }),
      };
    };
    for (const row of rowsOf(0, 100)) scores[row] += 7;
    for (const client of theirs ? [ours, theirs] : [ours]) {
      agree('The increments', (await client.call(adding(100)(0))).replaced, 100);
      const { rows } = await client.call<{ rows: Standing['row'][] }>(ranking(0));
      agree(
        'The scores',
        rows.map(({ score }) => score),
        rowsOf(0, RANKED_IDS).map((row) => scores[row]),
      );
    }
    for (const [work, callAt, target] of [
      [`The ranks of ${RANKED_IDS} ids`, ranking, 2],
      ['Single durable increments', adding(1), 1],
      ['Batches of 100 durable increments', adding(100), 2],
    ] as const) {
      const figures = await bench.alternate('requests/s', [
        new Throughput(bench, 'Rankline', ours, callAt),
        theirs && new Throughput(bench, OVER_REDIS, theirs, callAt),
      ]);
      bench.report.compare(`${work}, ${compact(count)} players`, ...figures, target);
    }
  },
};
