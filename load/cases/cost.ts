import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import { describeFigure } from '../harness/report.ts';
import { agree } from '../support/agree.ts';
import { csvBody } from '../support/bodies.ts';
import { type Call, type Client, get } from '../support/client.ts';
import { compact, median, rounded } from '../support/figures.ts';
import { listOf, pick } from '../support/seeded.ts';
import { MILLION } from './with-pairs.ts';

// Two datasets of `count` players, whose right answers follow by arithmetic. In `spread` every score differs, and
// ids are in another order than scores. In `tied`, player i stands at position i, in runs of `run` equal scores.
// Both have a reading in their first row only.

interface Board {
  readonly client: Client;
  readonly count: number;
  readonly run: number;
}

interface Operation {
  readonly name: string;
  /** A request, how to take the part of its answer that is checked, and what that must be. */
  at(board: Board, index: number): readonly [Call, (answer: Reply) => unknown, unknown];
}

interface Reply {
  readonly position: number;
  readonly rank: number;
  readonly row: { readonly score: number };
  readonly rows: readonly Record<string, number | null>[];
  readonly groups: unknown;
}

const SPREAD = '/v1/datasets/spread';
const TIED = '/v1/datasets/tied';
const PAGE = 100;
const UPLOAD_ROWS = 10 * MILLION;
/** A prime above any count, so that multiplying by it shuffles the players. */
const STRIDE = 100_000_007;
/** The most entries that a JavaScript Map holds. */
const MAP_LIMIT = 2 ** 24;

const positionOf = (player: number, count: number): number => (player * STRIDE) % count;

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

function shiftPage(name: string, lagOf: (count: number) => number, skipOf: (count: number) => number): Operation {
  return {
    name: `/shift, ${name}`,
    at({ count }, index) {
      const [lag, skip] = [lagOf(count), skipOf(count) + pick(index, PAGE)];
      const call = get(`${TIED}/shift?column=player&lag=${lag}&skip=${skip}&limit=${PAGE}`);
      const expected = listOf(PAGE, (row) => (skip + row < lag ? null : skip + row - lag));
      return [call, ({ rows }) => rows.map((row) => row.player_shifted), expected];
    },
  };
}

/** Each player in turn gains a point and then loses it, so it leaves its key and comes back behind its equals. */
function update(name: string, path: string, scoreOf: (board: Board, player: number) => number): Operation {
  return {
    name: `Update by id, ${name}`,
    at(board, index) {
      const player = pick(index >> 1, board.count);
      const body = JSON.stringify({ id: player, add: { score: index % 2 === 0 ? 1 : -1 } });
      return [
        { method: 'PATCH', path: `${path}/rows`, body },
        ({ row }) => row.score,
        scoreOf(board, player) + 1 - (index % 2),
      ];
    },
  };
}

const spreadScore = ({ count }: Board, player: number): number => 10 * positionOf(player, count);
const tiedScore = ({ run }: Board, player: number): number => 10 * Math.floor(player / run);
const runOf = ({ count, run }: Board, row: number): { start: number; end: number } => {
  const start = row - (row % run);
  return { start, end: Math.min(count, start + run) };
};
const deep = (count: number): number => count - 2 * PAGE;

const RANK: Operation = {
  name: '/rank, distinct keys',
  at({ count }, index) {
    const player = pick(index, count);
    return [get(`${SPREAD}/rank?id=${player}`), ({ rank }) => rank, positionOf(player, count) + 1];
  },
};
const UPDATE = update('distinct keys', SPREAD, spreadScore);

// The updates are last, since they reorder ties.
const OPERATIONS: readonly Operation[] = [
  {
    name: '/asof, distinct keys',
    at: ({ count }, index) => [
      get(`${SPREAD}/asof?key=${10 * pick(index, count) + 5}`),
      ({ position }) => position,
      pick(index, count),
    ],
  },
  {
    name: '/asof, tied keys',
    at(board, index) {
      const row = pick(index, board.count);
      return [
        get(`${TIED}/asof?key=${tiedScore(board, row) + 5}`),
        ({ position }) => position,
        runOf(board, row).end - 1,
      ];
    },
  },
  RANK,
  {
    name: '/rank, tied keys',
    at(board, index) {
      const player = pick(index, board.count);
      return [
        get(`${TIED}/rank?id=${player}`),
        ({ position, rank }) => [position, rank],
        [player, runOf(board, player).start + 1],
      ];
    },
  },
  shiftPage(
    'lag 1, first pages',
    () => 1,
    () => 0,
  ),
  shiftPage('lag 1, last pages', () => 1, deep),
  shiftPage('lag of half the rows, last pages', (count) => count >> 1, deep),
  {
    name: '/shift, ignoreNulls over all rows, last pages',
    at: ({ count }, index) => [
      get(`${TIED}/shift?column=reading&lag=1&ignoreNulls=true&skip=${deep(count) + pick(index, PAGE)}&limit=${PAGE}`),
      ({ rows }) => rows.map((row) => row.reading_shifted),
      listOf(PAGE, () => 0.5),
    ],
  },
  {
    name: '/groups, one run of one row',
    at({ count }, index) {
      const start = pick(index, count);
      return [
        get(`${SPREAD}/groups?gte=${10 * start}&limit=1`),
        ({ groups }) => groups,
        [{ key: [10 * start], start, count: 1 }],
      ];
    },
  },
  {
    name: '/groups, one run of tied keys',
    at(board, index) {
      const { start, end } = runOf(board, pick(index, board.count));
      const key = tiedScore(board, start);
      return [
        get(`${TIED}/groups?gte=${key}&limit=1`),
        ({ groups }) => groups,
        [{ key: [key], start, count: end - start }],
      ];
    },
  },
  UPDATE,
  update('tied keys', TIED, tiedScore),
];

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
