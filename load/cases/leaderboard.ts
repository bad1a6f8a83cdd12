import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import { bestOf } from '../harness/report.ts';
import { Throughput } from '../harness/throughput.ts';
import { encodeZadds, pipeCommands } from '../peers/redis.ts';
import { agree } from '../support/agree.ts';
import { csvBody, jsonBody } from '../support/bodies.ts';
import { type Call, type Client, get } from '../support/client.ts';
import { compact } from '../support/figures.ts';
import { listOf, pick } from '../support/seeded.ts';
import { type Writer, Writers } from './durable-writers.ts';
import { playerOf, scoreOf } from './memory-data.ts';
import { MILLION, OVER_REDIS } from './with-pairs.ts';

export const BOARD_PATH = '/v1/datasets/board';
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

async function loadBoard(client: Client, scores: readonly number[]): Promise<void> {
  await client.json('PUT', BOARD_PATH, BOARD);
  const csv = csvBody('player,score', 0, scores.length, (row) => `${playerOf(row)},${scores[row]}`);
  await client.send('POST', `${BOARD_PATH}/rows`, csv);
}

function boardZadds(scores: readonly number[]): Buffer {
  return encodeZadds('board', scores.length, (row) => [scores[row], playerOf(row)]);
}

function startBoards(bench: BenchRun, scores: readonly number[]): Promise<Writers> {
  return Writers.start(bench, (client) => loadBoard(client, scores), boardZadds(scores));
}

/** A board with many ties. */
async function runLeaderboard(bench: BenchRun): Promise<void> {
  const count = bench.scaled(MILLION);
  const scores = listOf(count, scoreOf);
  const gainOf = (index: number): number => 1 + (index % 1000);
  const rank = (index: number): Call => get(`${BOARD_PATH}/rank?id=${playerOf(pick(index, count))}`);
  const update = (index: number): Call => {
    const body = `{"id":"${playerOf(pick(index, count))}","add":{"score":${gainOf(index)}}}`;
    return { method: 'PATCH', path: `${BOARD_PATH}/rows`, body };
  };

  const writers = await startBoards(bench, scores);
  for (let index = 0; index < SAMPLES; index++) {
    scores[pick(index, count)] += gainOf(index);
    const score = scores[pick(index, count)];
    const above = scores.reduce((sum, other) => sum + Number(other > score), 0);
    const tied = scores.reduce((sum, other) => sum + Number(other === score), 0);
    for (const { client } of writers.all) {
      // The two order ties differently, so a position is right anywhere among them.
      for (const call of [update(index), rank(index)]) {
        const { position, row } = await client.call<Standing>(call);
        agree(`${call.method} ${index}`, [row.score, position >= above && position < above + tied], [score, true]);
      }
      const { lower } = await client.json('POST', `${BOARD_PATH}/search`, { keys: [score], side: 'lower' });
      agree(`The count of scores above ${score}`, lower, [above]);
    }
  }

  const mix = (index: number): Call => (index % 2 === 0 ? update(index) : rank(index));
  await writers.compare('Leaderboard: half /rank, half durable updates', mix, 1.1);

  const batch = jsonBody({ keys: listOf(BATCH_PROBES, (index) => pick(index, SCORES)), side: 'lower' });
  const batching = ({ name, client }: Writer): Contender => {
    let next = SAMPLES;
    const updates = (): Promise<unknown>[] => listOf(BATCH_UPDATES, () => client.call(update(next++)));
    return bench.timed(name, () => Promise.all([client.send('POST', `${BOARD_PATH}/search`, batch), ...updates()]));
  };
  const [ours, ...peers] = await bench.alternate('ms', [writers.plain, ...writers.peers].map(batching));
  const work = `Leaderboard: ${compact(BATCH_PROBES)} JSON probes amid ${BATCH_UPDATES} durable updates`;
  bench.report.compare(work, ours, bestOf(peers), 1);
}

export const leaderboard: BenchCase = {
  name: 'leaderboard',
  title: 'A leaderboard under updates',
  run: runLeaderboard,
};

const RANKED_IDS = 50;

/** The players of a numbered request that names `size` of `count`. */
export function rowsOf(index: number, size: number, count: number): number[] {
  return listOf(size, (at) => pick(index * size + at, count));
}

function ranking(index: number, count: number): Call {
  const ids = rowsOf(index, RANKED_IDS, count).map(playerOf);
  return { method: 'POST', path: `${BOARD_PATH}/rank`, body: JSON.stringify({ ids }) };
}

async function checkScores(client: Client, scores: readonly number[]): Promise<void> {
  const { rows } = await client.call<{ rows: Standing['row'][] }>(ranking(0, scores.length));
  agree(
    'The scores',
    rows.map(({ score }) => score),
    rowsOf(0, RANKED_IDS, scores.length).map((row) => scores[row]),
  );
}

export const increments: BenchCase = {
  name: 'increments',
  title: 'Increments of many players',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    const scores = listOf(count, scoreOf);
    const writers = await startBoards(bench, scores);
    const adding =
      (size: number) =>
      (index: number): Call => {
        const rows = rowsOf(index, size, count).map((row) => `{"player":"${playerOf(row)}","score":7}`);
        return {
          method: 'POST',
          path: `${BOARD_PATH}/rows?onConflict=update&add=score&positions=false`,
          body: `[${rows}]`,
        };
      };
    for (const row of rowsOf(0, 100, count)) scores[row] += 7;
    for (const { client } of writers.all) {
      agree('The increments', (await client.call(adding(100)(0))).replaced, 100);
      await checkScores(client, scores);
    }
    await writers.compare(`Single durable increments, ${compact(count)} players`, adding(1), 0.9);
    await writers.compare(`Batches of 100 durable increments, ${compact(count)} players`, adding(100), 1.5);
  },
};

/** Compares a read of a board of `count` players with Fastify over Redis, once `check` has passed each. */
export async function compareBoardRead(
  bench: BenchRun,
  work: string,
  count: number,
  callAt: (index: number) => Call,
  check: (server: Client, scores: readonly number[], name: string) => Promise<void>,
): Promise<void> {
  const scores = listOf(count, scoreOf);
  const { client } = await bench.rankline();
  await loadBoard(client, scores);
  const redis = await bench.redis();
  if (redis) await pipeCommands(redis, boardZadds(scores));
  const checked = async (name: string, server: Client): Promise<Contender> => {
    await check(server, scores, name);
    return new Throughput(bench, name, server, callAt);
  };
  const figures = await bench.alternate('requests/s', [
    await checked('Rankline', client),
    redis && (await checked(OVER_REDIS, await bench.fastify(redis))),
  ]);
  bench.report.compare(`${work}, ${compact(count)} players`, ...figures, 2);
}

export const ranks: BenchCase = {
  name: 'ranks',
  title: 'Ranks of many players',
  async run(bench): Promise<void> {
    const count = bench.scaled(MILLION);
    await compareBoardRead(
      bench,
      `The ranks of ${RANKED_IDS} ids`,
      count,
      (index) => ranking(index, count),
      checkScores,
    );
  },
};
