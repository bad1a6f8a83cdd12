import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { tableFromIPC, utf8 } from '@uwdata/flechette';
import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import { agree } from '../support/agree.ts';
import { ARROW, arrowBody, csvBody } from '../support/bodies.ts';
import { type Client, get } from '../support/client.ts';
import { compact, rounded } from '../support/figures.ts';
import type { Workload } from '../support/pair-calls.ts';
import { listOf, pick, scramble } from '../support/seeded.ts';
import { checked } from './single-requests.ts';
import { MILLION } from './with-pairs.ts';

// Each block of 2,048 addresses has a network that fills it or half of it, so a quarter of the addresses are in none.
// Every ninth has a /24 inside, which makes a tenth of all networks nested.

const FIRST_ADDRESS = 2 ** 28;
const BLOCK = 2048;
const BATCH_PROBES = 100_000;
const LOAD_ROWS = MILLION;

interface Network {
  readonly first: number;
  readonly length: number;
}

const dotted = (address: number): string => [24, 16, 8, 0].map((shift) => (address >>> shift) & 255).join('.');
const sizeOf = ({ length }: Network): number => 2 ** (32 - length);

function networkOf(row: number): Network {
  const isNested = row % 10 === 9;
  const block = row - Math.floor((row + 1) / 10);
  const first = FIRST_ADDRESS + block * BLOCK;
  return isNested ? { first: first + 256, length: 24 } : { first, length: 21 + (scramble(block) % 2) };
}

/** The row of the longest prefix that holds the address, or null. */
function holderOf(address: number): number | null {
  const block = Math.floor((address - FIRST_ADDRESS) / BLOCK);
  const row = block + Math.floor(block / 9);
  const holds = (network: Network): boolean => address >= network.first && address < network.first + sizeOf(network);
  return [row + 1, row].find((candidate) => holds(networkOf(candidate))) ?? null;
}

const asnOf = (answer: Record<string, unknown>): number | null => (answer.row as { asn: number } | null)?.asn ?? null;

export const networks: BenchCase = {
  name: 'networks',
  title: 'The longest prefix',
  async run(bench): Promise<void> {
    const count = Math.ceil(bench.scaled(MILLION) / 10) * 10;
    const addressOf = (index: number): number => FIRST_ADDRESS + pick(index, count * 0.9 * BLOCK);
    const cidrs = csvBody(
      'network,asn',
      0,
      count,
      (row) => `${dotted(networkOf(row).first)}/${networkOf(row).length},${row}`,
    );
    const ranges = csvBody('first,last,asn', 0, count, (row) => {
      const network = networkOf(row);
      return `${dotted(network.first)},${dotted(network.first + sizeOf(network) - 1)},${row}`;
    });
    const { client } = await bench.rankline();
    await client.send('PUT', '/v1/datasets/networks/rows?sortBy=network&type=network:cidr&type=asn:int32', cidrs);
    await client.send('PUT', '/v1/datasets/ranges/rows?sortBy=first&type=first:ip&type=last:ip&type=asn:int32', ranges);
    const postgres = await bench.postgres();
    if (postgres) {
      const { sql } = postgres;
      await sql`CREATE TABLE networks (network cidr, asn integer)`;
      await pipeline(Readable.from([cidrs.bytes]), await sql`COPY networks FROM STDIN (FORMAT csv, HEADER)`.writable());
      await sql`CREATE INDEX ON networks USING gist (network inet_ops)`;
      await sql`VACUUM ANALYZE networks`;
    }

    const longest: Workload = {
      callAt: (index) => get(`/v1/datasets/networks/asof?key=${dotted(addressOf(index))}`),
      check: (index, answer) => agree(`Address ${index}`, asnOf(answer), holderOf(addressOf(index))),
    };
    const plain: Workload = {
      callAt: (index) => get(`/v1/datasets/ranges/asof?through=last&key=${dotted(addressOf(index))}`),
      // It misses what lies past a nested range, and is right otherwise.
      check: (index, answer) => asnOf(answer) !== null && longest.check(index, answer),
    };
    const [ours, ourPlain, theirs] = await bench.alternate('requests/s', [
      await checked(bench, 'Rankline', client, longest),
      await checked(bench, 'Its /asof with `through`', client, plain),
      postgres && (await checked(bench, 'Fastify over PostgreSQL, GiST', postgres.front, longest)),
    ]);
    const work = `GET /asof, ${compact(count)} networks`;
    bench.report.compare(work, ours, ourPlain, 0.85);
    bench.report.compare(work, ours, theirs, 3);

    const addresses = listOf(bench.scaled(BATCH_PROBES), addressOf);
    const body = arrowBody({ key: addresses.map(dotted) }, { key: utf8() });
    const batch = async (path: string): Promise<Iterable<unknown>> =>
      tableFromIPC((await client.send('POST', `/v1/datasets/${path}select=asn`, body, ARROW)).bytes).getChild('asn');
    agree('The batch', [...(await batch('networks/asof?'))], addresses.map(holderOf));
    const batches = await bench.alternate('ms', [
      bench.timed('Rankline', () => batch('networks/asof?')),
      bench.timed('Its /asof with `through`', () => batch('ranges/asof?through=last&')),
    ]);
    bench.report.compare(`POST /asof, ${compact(addresses.length)} addresses as Arrow`, ...batches, 0.5);

    const { memoryBytes } = await client.json<{ memoryBytes: number }>('GET', '/v1/datasets/networks');
    const [stored] = postgres ? await postgres.sql`SELECT pg_total_relation_size('networks') AS bytes` : [];
    bench.report.row(
      ['Bytes a network, each by its own count', 'Rankline', 'PostgreSQL, table and index'],
      [`${compact(count)} networks`, rounded(memoryBytes / count), stored ? rounded(stored.bytes / count) : 'skipped'],
    );
  },
};

/** Row 0 never ends. Row n is `[10n, 10n + 5)`, so the points between those are in row 0 alone. */
async function loadIntervals(client: Client, count: number): Promise<void> {
  for (let from = 0; from < count; from += LOAD_ROWS) {
    const lineAt = (row: number): string => `${10 * row},${row === 0 ? '' : 10 * row + 5}`;
    await client.send(
      'POST',
      '/v1/datasets/spells/rows?sortBy=from',
      csvBody('from,to', from, Math.min(count, from + LOAD_ROWS), lineAt),
    );
  }
}

async function lookups(bench: BenchRun, count: number): Promise<[Contender, Contender, Contender]> {
  const { client } = await bench.rankline({ label: compact(count) });
  await loadIntervals(client, count);
  const asking = (name: string, query: string, member: string, expected: unknown): Promise<Contender> =>
    checked(bench, name, client, {
      callAt: (index) => get(`/v1/datasets/spells/${query}=${17 + 10 * pick(index, count - 1)}&until=to`),
      check: (index, answer) => agree(`${name} ${index}`, answer[member], expected),
    });
  return [
    await asking('Rankline', 'asof?nested=true&key', 'position', 0),
    await asking('Rankline', 'overlaps?at', 'positions', [0]),
    await asking('Its /asof without `nested`, which finds nothing', 'asof?key', 'position', null),
  ];
}

export const longInterval: BenchCase = {
  name: 'long-interval',
  title: 'One long interval before many short ones',
  async run(bench): Promise<void> {
    for (const count of [MILLION, 10 * MILLION].map((rows) => bench.scaled(rows))) {
      const [nested, overlaps, plain] = await bench.alternate('requests/s', await lookups(bench, count));
      bench.report.compare(`GET /asof with \`nested\`, ${compact(count)} rows`, nested, plain);
      bench.report.compare(`GET /overlaps, ${compact(count)} rows`, overlaps, plain);
    }
  },
};
