// A game's four boards: as one dataset with three named orders, and as sorted sets.
import { dictionary, utf8 } from '@uwdata/flechette';
import { encodeZadds, pipeCommands, type RedisServer } from '../peers/redis.ts';
import { agree } from '../support/agree.ts';
import { arrowBody } from '../support/bodies.ts';
import type { Client } from '../support/client.ts';
import { listOf, pick, scramble } from '../support/seeded.ts';
import { playerOf } from './memory-data.ts';

export const PATH = '/v1/datasets/players';
export const SCORES = 1_000_000;
export const ORDERS = { byCountry: ['country', '-score'], byTotal: ['-total'], byWeek: ['-week'] };

const POINTS = ['score', 'total', 'week'] as const;
const COLUMNS = [
  { name: 'player', type: 'string' },
  { name: 'country', type: 'category' },
  ...POINTS.map((name) => ({ name, type: 'int64' })),
];
const COUNTRIES = listOf(50, (index) => `c${index}`);
const BATCH_ROWS = 1_000_000;
const ROW_BITS = 24;

export type Points = (typeof POINTS)[number];

interface Board {
  readonly order?: keyof typeof ORDERS;
  readonly column: Points;
}

const BOARDS: readonly Board[] = [
  { column: 'score' },
  { order: 'byCountry', column: 'score' },
  { order: 'byTotal', column: 'total' },
  { order: 'byWeek', column: 'week' },
];

export const countryOf = (row: number): string => COUNTRIES[pick(row, COUNTRIES.length)];
const setOf = ({ order, column }: Board, row: number): string => (order === 'byCountry' ? countryOf(row) : column);

/** What the servers should hold. The three kinds of points are spread alike, and unrelated. */
export class Players {
  readonly count: number;
  readonly points: Record<Points, Uint32Array>;

  constructor(count: number) {
    const [score, total, week] = POINTS.map((_, kind) =>
      new Uint32Array(count).map((_, row) => scramble(row + (kind << ROW_BITS)) % SCORES),
    );
    this.count = count;
    this.points = { score, total, week };
  }

  /** How many have more points than this, or as many; of one country, if it is given. */
  bounds(column: Points, value: number, country?: string): [lower: number, upper: number] {
    const points = this.points[column];
    let [above, tied] = [0, 0];
    for (let row = 0; row < points.length; row++) {
      if (points[row] < value || (country !== undefined && countryOf(row) !== country)) continue;
      if (points[row] > value) above++;
      else tied++;
    }
    return [above, above + tied];
  }

  /** Into each of the datasets, which are sorted by score unless `members` says otherwise. */
  async load(clients: readonly Client[], members: object = {}): Promise<void> {
    const definition = { columns: COLUMNS, sortBy: ['-score'], uniqueBy: ['player'], ...members };
    for (const client of clients) await client.json('PUT', PATH, definition);
    const rows = (rowAt: (row: number) => string): string[] => listOf(this.count, rowAt);
    const numbers = POINTS.map((name) => [
      name,
      new BigInt64Array(this.count).map((_, row) => BigInt(this.points[name][row])),
    ]);
    const body = arrowBody(
      { player: rows(playerOf), country: rows(countryOf), ...Object.fromEntries(numbers) },
      { player: utf8(), country: dictionary(utf8()) },
    );
    for (const client of clients) await client.send('POST', `${PATH}/rows`, body);
  }

  /** Each set is filled in order of points, which is several times quicker than at random. */
  async loadSets(server: RedisServer): Promise<void> {
    for (const board of BOARDS) {
      const points = this.points[board.column];
      const sorted = new Float64Array(this.count).map((_, row) => points[row] * 2 ** ROW_BITS + row).sort();
      for (let from = 0; from < this.count; from += BATCH_ROWS) {
        const sets = new Map<string, number[]>();
        for (const entry of sorted.subarray(from, from + BATCH_ROWS)) {
          const row = entry % 2 ** ROW_BITS;
          const name = setOf(board, row);
          if (!sets.get(name)?.push(row)) sets.set(name, [row]);
        }
        const zadds = [...sets].map(([name, rows]) =>
          encodeZadds(name, rows.length, (at) => [points[rows[at]], playerOf(rows[at])]),
        );
        await pipeCommands(server, Buffer.concat(zadds));
      }
    }
  }

  /** Checks a player's points and rank on every board, or only on that of `sortBy`. */
  async check(server: Client | RedisServer, row: number, hasOrders = true): Promise<void> {
    for (const board of hasOrders ? BOARDS : BOARDS.slice(0, 1)) {
      const value = this.points[board.column][row];
      const [above] = this.bounds(board.column, value, board.order === 'byCountry' ? countryOf(row) : undefined);
      agree(`${playerOf(row)} in ${board.order ?? 'sortBy'}`, await standingOf(server, board, row), [value, above + 1]);
    }
  }
}

async function standingOf(server: Client | RedisServer, board: Board, row: number): Promise<[number, number]> {
  const { order, column } = board;
  if ('kind' in server) {
    const points = await server.client.zscore(setOf(board, row), playerOf(row));
    return [Number(points), 1 + (await server.client.zcount(setOf(board, row), `(${points}`, '+inf'))];
  }
  const query = { id: playerOf(row), order, groupBy: order === 'byCountry' ? 'country' : undefined };
  const answer = await server.json<{ rank: number; row: Record<Points, number> }>('POST', `${PATH}/rank`, query);
  return [answer.row[column], answer.rank];
}
