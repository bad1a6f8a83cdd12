import { type Call, type Client, get } from '../support/client.ts';
import { listOf, pick } from '../support/seeded.ts';

// Two datasets of `count` players, whose right answers follow by arithmetic. In `spread` every score differs, and
// ids are in another order than scores. In `tied`, player i stands at position i, in runs of `run` equal scores.
// Both have a reading in their first row only.

export interface Board {
  readonly client: Client;
  readonly count: number;
  readonly run: number;
}

export interface Operation {
  readonly name: string;
  /** A request, how to take the part of its answer that is checked, and what that must be. */
  at(board: Board, index: number): readonly [Call, (answer: Reply) => unknown, unknown];
}

export interface Reply {
  readonly position: number;
  readonly rank: number;
  readonly row: { readonly score: number };
  readonly rows: readonly Record<string, number | null>[];
  readonly groups: unknown;
}

export const SPREAD = '/v1/datasets/spread';
export const TIED = '/v1/datasets/tied';
export const PAGE = 100;
/** A prime above any count, so that multiplying by it shuffles the players. */
const STRIDE = 100_000_007;

const positionOf = (player: number, count: number): number => (player * STRIDE) % count;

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

export const spreadScore = ({ count }: Board, player: number): number => 10 * positionOf(player, count);
export const tiedScore = ({ run }: Board, player: number): number => 10 * Math.floor(player / run);
const runOf = ({ count, run }: Board, row: number): { start: number; end: number } => {
  const start = row - (row % run);
  return { start, end: Math.min(count, start + run) };
};
const deep = (count: number): number => count - 2 * PAGE;

export const RANK: Operation = {
  name: '/rank, distinct keys',
  at({ count }, index) {
    const player = pick(index, count);
    return [get(`${SPREAD}/rank?id=${player}`), ({ rank }) => rank, positionOf(player, count) + 1];
  },
};
export const UPDATE = update('distinct keys', SPREAD, spreadScore);

// The updates are last, since they reorder ties.
export const OPERATIONS: readonly Operation[] = [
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
