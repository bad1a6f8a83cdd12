import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import { describeFigure } from '../harness/report.ts';
import { agree } from '../support/agree.ts';
import { csvBody } from '../support/bodies.ts';
import type { Client } from '../support/client.ts';
import { compact, median, rounded } from '../support/figures.ts';
import {
  type Board,
  OPERATIONS,
  type Operation,
  PAGE,
  RANK,
  type Reply,
  SPREAD,
  spreadScore,
  TIED,
  tiedScore,
  UPDATE,
} from './cost-operations.ts';
import { MILLION } from './with-pairs.ts';

const UPLOAD_ROWS = 10 * MILLION;
/** The most entries that a JavaScript Map holds. */
const MAP_LIMIT = 2 ** 24;

async function loadBoard(
  client: Client,
  path: string,
  count: number,
  scoreOf: (player: number) => number,
): Promise<void> {
  const columns = [
    { name: 'score', type: 'int64' },
    { name: 'player', type: 'int64' },
    { name: 'reading', type: 'float64', nullable: true },
  ];
  await client.json('PUT', path, { columns, sortBy: ['score'], uniqueBy: ['player'] });
  const lineOf = (player: number): string => `${scoreOf(player)},${player},${player === 0 ? 0.5 : ''}`;
  for (let from = 0; from < count; from += UPLOAD_ROWS)
    await client.send(
      'POST',
      `${path}/rows`,
      csvBody('score,player,reading', from, Math.min(count, from + UPLOAD_ROWS), lineOf),
    );
}

/** The median microseconds of a request on one connection, with every answer checked. */
function oneAtATime(bench: BenchRun, board: Board, operation: Operation): Contender {
  let next = 0;
  return {
    name: `${compact(board.count)} rows`,
    async measure(isWarmUp): Promise<number> {
      const times: number[] = [];
      const end = performance.now() + (isWarmUp ? 300 : 100) * bench.settings.seconds;
      // An even number, so that each update is undone.
      while (performance.now() < end || next % 2 === 1) {
        const [call, partOf, expected] = operation.at(board, next++);
        const start = performance.now();
        const answer = await board.client.call<Reply>(call);
        times.push(1000 * (performance.now() - start));
        agree(`${call.method} ${call.path}`, partOf(answer), expected);
      }
      return median(times);
    },
  };
}

/** In memory, since the wait for a sync would hide the cost of an update. */
async function startBoard(bench: BenchRun, count: number): Promise<Board> {
  const { client } = await bench.rankline({ label: compact(count), inMemory: true });
  const board = { client, count, run: bench.scaled(MILLION) };
  await loadBoard(client, SPREAD, count, (player) => spreadScore(board, player));
  return board;
}

async function compareSizes(bench: BenchRun, [small, large]: Board[], operations: readonly Operation[]): Promise<void> {
  for (const operation of operations) {
    const [few, many] = await bench.alternate('µs', [
      oneAtATime(bench, small, operation),
      oneAtATime(bench, large, operation),
    ]);
    const growth = `${rounded(median(many.rounds) / median(few.rounds))}x`;
    bench.report.row(
      ['Request', few.name, many.name, 'Growth'],
      [operation.name, describeFigure(few), describeFigure(many), growth],
    );
  }
  bench.report.note('Median times over HTTP, one request at a time, with nothing on disk.');
}

export const cost: BenchCase = {
  name: 'cost',
  title: 'What a lookup costs as rows grow',
  async run(bench): Promise<void> {
    const boards = [
      await startBoard(bench, bench.scaled(MILLION)),
      await startBoard(bench, bench.scaled(10 * MILLION)),
    ];
    for (const board of boards) await loadBoard(board.client, TIED, board.count, (player) => tiedScore(board, player));
    await compareSizes(bench, boards, OPERATIONS);
    bench.report.note(`A tied key is shared by ${compact(boards[0].run)} rows, and a page has ${PAGE}.`);
  },
};

export const manyIds: BenchCase = {
  name: 'ids',
  title: 'An id index with more entries than a Map can hold',
  isOptIn: true,
  async run(bench): Promise<void> {
    const boards = [
      await startBoard(bench, bench.scaled(MILLION)),
      await startBoard(bench, bench.scaled(20 * MILLION)),
    ];
    const { client, count } = boards[1];
    const again = await client.json('POST', `${SPREAD}/rows?onConflict=ignore`, [{ score: 0, player: count - 1 }]);
    agree('Inserting the last id again', [again.inserted, again.ignored], [0, 1]);
    const described = await client.json<{ count: number; memoryBytes: number }>('GET', SPREAD);
    agree('The count', described.count, count);
    await compareSizes(bench, boards, [RANK, UPDATE]);
    bench.report.note(
      `${compact(count)} ids, where a Map stops at ${compact(MAP_LIMIT)}, take ${rounded(described.memoryBytes / count)} B a row with their three columns.`,
    );
  },
};
