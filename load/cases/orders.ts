import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import type { Figure } from '../harness/report.ts';
import { Throughput } from '../harness/throughput.ts';
import { agree } from '../support/agree.ts';
import { type Call, type Client, get } from '../support/client.ts';
import { compact, millisecondsOf, rounded } from '../support/figures.ts';
import { residentBytes } from '../support/processes.ts';
import type { Rankline } from '../support/rankline.ts';
import { listOf, pick } from '../support/seeded.ts';
import { rest } from './memory.ts';
import { playerOf } from './memory-data.ts';
import { countryOf, ORDERS, PATH, Players, type Points, SCORES } from './orders-boards.ts';
import { MILLION } from './with-pairs.ts';

const SAMPLES = 5;
const PAGE_ROWS = 100;
/** Of the scores, and so about of the players, that one delete takes. */
const DELETED_SHARE = 0.005;

const addOrders = (client: Client, orders: object = ORDERS): Promise<unknown> => client.json('PATCH', PATH, { orders });

/** The order by total beside that of `sortBy`, whose keys are spread alike. */
async function reads(bench: BenchRun, players: Players): Promise<void> {
  const { client } = await bench.rankline({ inMemory: true });
  await players.load([client]);
  await addOrders(client, { byTotal: ORDERS.byTotal });
  const callsIn = (order: string): Record<string, (index: number) => Call> => ({
    search: (index) => get(`${PATH}/search?key=${pick(index, SCORES)}${order}`),
    range: (index) => get(`${PATH}/range?lte=${pick(index, SCORES)}&limit=${PAGE_ROWS}${order}`),
    rank: (index) => get(`${PATH}/rank?id=${playerOf(pick(index, players.count))}${order}`),
  });
  const sides = [
    { name: 'Rankline', column: 'total', calls: callsIn('&order=byTotal') },
    { name: 'the order of `sortBy`', column: 'score', calls: callsIn('') },
  ] as const;
  for (const { column, calls } of sides) {
    const points = players.points[column];
    const sorted = points.toSorted().reverse();
    for (let index = 0; index < SAMPLES; index++) {
      const bounds = players.bounds(column, pick(index, SCORES));
      const { lower, upper } = await client.call(calls.search(index));
      agree(`A search by ${column}`, [lower, upper], bounds);
      const { rows } = await client.call<{ rows: Record<Points, number>[] }>(calls.range(index));
      const page = rows.map((row) => row[column]);
      agree(`A range by ${column}`, page, [...sorted.subarray(bounds[0], bounds[0] + PAGE_ROWS)]);
      const [above] = players.bounds(column, points[pick(index, players.count)]);
      agree(`A rank by ${column}`, (await client.call(calls.rank(index))).rank, above + 1);
    }
  }
  for (const route of Object.keys(sides[0].calls)) {
    const [named, main] = sides.map(({ name, calls }): Contender => {
      const throughput = new Throughput(bench, name, client, calls[route]);
      // Both warm the same code, so a round each is enough.
      return { name, measure: () => throughput.measure(false) };
    });
    const figures = await bench.alternate('requests/s', [named, main]);
    bench.report.compare(`\`/${route}\` in a named order, ${compact(players.count)} players`, ...figures, 0.9);
  }
}

async function writes(bench: BenchRun, players: Players): Promise<void> {
  const { count, points } = players;
  const { client } = await bench.rankline();
  const valkey = await bench.redis({ kind: 'Valkey', isDurable: true });
  await Promise.all([players.load([client]).then(() => addOrders(client)), valkey && players.loadSets(valkey)]);
  const front = valkey && (await bench.fastify(valkey));
  const resultOf = (index: number): [row: number, score: number, gain: number] => [
    pick(index, count),
    pick(~index, SCORES),
    1 + (index % 1000),
  ];
  const submit = (index: number): Call => {
    const [row, score, gain] = resultOf(index);
    return {
      method: 'POST',
      path: `${PATH}/rows?onConflict=update&set=score&add=total&add=week&positions=false`,
      body: JSON.stringify([{ player: playerOf(row), country: countryOf(row), score, total: gain, week: gain }]),
    };
  };
  for (let index = 0; index < SAMPLES; index++) {
    const [row, score, gain] = resultOf(index);
    points.score[row] = score;
    points.total[row] += gain;
    points.week[row] += gain;
    for (const server of [client, front]) await server?.call(submit(index));
    for (const server of [client, valkey]) if (server) await players.check(server, row);
  }
  const figures = await bench.alternate('requests/s', [
    new Throughput(bench, 'Rankline', client, submit),
    front && new Throughput(bench, 'Fastify over Valkey, one `MULTI`', front, submit),
  ]);
  bench.report.compare(`A durable submission to four boards, ${compact(count)} players`, ...figures, 1);
}

/** Nothing here is timed, so it can share a machine. */
async function bytes(bench: BenchRun, players: Players): Promise<void> {
  const { count } = players;
  const figureOf = (name: string, total: number): Figure => ({ name, unit: 'B a row', rounds: [total / count] });
  const counted = async ({ client }: Rankline): Promise<number> =>
    (await client.json<{ memoryBytes: number }>('GET', PATH)).memoryBytes;
  const [boards, alone] = [await bench.rankline(), await bench.rankline({ label: 'alone' })];
  const valkey = await bench.redis({ kind: 'Valkey' });
  await rest(bench);
  const [ownIdle, peerIdle] = [residentBytes(boards.pid), valkey ? residentBytes(valkey.pid) : 0];
  await players.load([boards.client], { orders: ORDERS });
  await players.load([alone.client], { sortBy: ORDERS.byTotal, uniqueBy: null });
  if (valkey) await players.loadSets(valkey);
  bench.report.note(await rest(bench));
  bench.report.compare(
    `Resident memory for four boards, ${compact(count)} players`,
    figureOf('Rankline', residentBytes(boards.pid) - ownIdle),
    valkey && figureOf('Valkey', residentBytes(valkey.pid) - peerIdle),
    5,
  );
  for (const server of [boards.client, valkey]) if (server) await players.check(server, count >> 1);
  const withAll = await counted(boards);
  await addOrders(boards.client, { byTotal: null });
  bench.report.compare(
    `\`memoryBytes\` of one more order, ${compact(count)} players`,
    figureOf('Rankline', withAll - (await counted(boards))),
    figureOf('a dataset of its own, without ids', await counted(alone)),
    1,
  );
}

/** What three orders add to a restart and to a delete, beside the same rows without them. */
async function upkeep(bench: BenchRun, players: Players): Promise<void> {
  const { count, points } = players;
  const sides = [
    { name: 'Rankline', hasOrders: true, server: await bench.rankline() },
    { name: 'no named orders', hasOrders: false, server: await bench.rankline({ label: 'plain' }) },
  ];
  await players.load(sides.map(({ server }) => server.client));
  await bench.quiet();
  const addingMs = await millisecondsOf(() => addOrders(sides[0].server.client));
  bench.report.note(`Adding three orders to ${compact(count)} players took ${rounded(addingMs)} ms.`);

  const compare = async (
    work: string,
    measure: (side: (typeof sides)[number]) => Promise<number>,
    target?: number,
  ): Promise<void> => {
    const [ordered, plain] = sides.map((side) => ({ name: side.name, measure: () => measure(side) }));
    bench.report.compare(
      `${work}, ${compact(count)} players`,
      ...(await bench.alternate('ms', [ordered, plain])),
      target,
    );
  };
  await compare(
    'A restart with three orders',
    async (side) => {
      await side.server.stop();
      const ms = await millisecondsOf(async () => {
        side.server = await bench.rankline({ dataDir: side.server.dataDir });
      });
      await players.check(side.server.client, count >> 1, side.hasOrders);
      return ms;
    },
    1 / 4,
  );

  // Each round takes the lowest scores that are left.
  const cutoffs = new Map<object, number>();
  await compare(`A range delete of ${DELETED_SHARE * 100}% with three orders`, async (side) => {
    const from = cutoffs.get(side) ?? 0;
    const to = from + SCORES * DELETED_SHARE;
    cutoffs.set(side, to);
    const expected = players.bounds('score', from)[1] - players.bounds('score', to)[1];
    return millisecondsOf(async () => {
      agree(
        'The delete',
        (await side.server.client.json('DELETE', `${PATH}/rows?on=score&lt=${to}`)).deleted,
        expected,
      );
    });
  });
  const cutoff = cutoffs.get(sides[0]) ?? 0;
  const left = points.total.filter((_, row) => points.score[row] >= cutoff).sort();
  const keys = listOf(SAMPLES, (index) => pick(index, SCORES));
  const { lower } = await sides[0].server.client.json('POST', `${PATH}/search`, { keys, order: 'byTotal' });
  const above = keys.map((key) => left.length - 1 - left.findLastIndex((total) => total <= key));
  agree('The totals that are left', lower, above);
}

const CASES = [
  ['reads', 'reads', reads],
  ['writes', 'submissions', writes],
  ['bytes', 'memory', bytes],
  ['upkeep', 'restarts and range deletes', upkeep],
] as const;

export const orders: readonly BenchCase[] = CASES.flatMap(([name, subject, run]) =>
  [1, 10].map((millions) => ({
    name: `orders-${name}-${millions}m`,
    title: `Named orders: ${subject}, ${millions}M players`,
    run: (bench) => run(bench, new Players(bench.scaled(millions * MILLION))),
  })),
);
