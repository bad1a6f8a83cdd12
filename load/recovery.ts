// How long a restart takes, beside Redis loading the same rows from its RDB file.
//
//     npm run build && npx tsx load/recovery.ts [--rows 10000000] [--rounds 3]

import assert from 'node:assert/strict';
import { cpSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Redis } from 'ioredis';
import { startServer } from '../test/support/server.ts';
import { encodeZadds, pipeCommands, redisVersion, startRedis } from './peers/redis.ts';
import { Client } from './support/client.ts';
import { compact, hardware, markdownTable, median, rounded } from './support/figures.ts';
import { runTool, wholeFlag } from './support/flags.ts';
import { keyOfRow, loadPairs, SortedCodes } from './support/pairs.ts';
import { startProcess } from './support/processes.ts';
import { Scope } from './support/scope.ts';

const SAMPLE_ROWS = 100;

/** The row count and the keys of some rows from the middle. */
type Sample = [count: number, keys: number[]];

interface Restart {
  /** From starting the process until it is ready. */
  readonly ms: number;
  /** The part spent on the data, as the server logs it. */
  readonly loadingMs: number;
  readonly sample: Sample;
}

interface Contender {
  readonly name: string;
  readonly folder: string;
  restart(scope: Scope): Promise<Restart>;
}

interface Served {
  readonly ms: number;
  readonly loadingMs: number;
  readonly client: Client;
  /** How many log records its start replayed. */
  readonly replayed: number;
  stop(signal: string): Promise<unknown>;
}

async function serve(scope: Scope, folder: string): Promise<Served> {
  const began = performance.now();
  const { url, logs, stop } = await startServer(['--data-dir', folder]);
  const ms = performance.now() - began;
  const client = new Client(url as string);
  scope.defer(() => stop('SIGKILL'));
  scope.defer(() => client.close());
  const { replayed, ms: loadingMs } = logs.find(({ msg }) => msg === 'recovered');
  return { ms, loadingMs, client, stop, replayed };
}

/** Each restart gets a copy, as a server goes on to replace its log with a snapshot. */
function ranklineOn(name: string, folder: string, middle: number): Contender {
  const restart = async (scope: Scope): Promise<Restart> => {
    const copy = scope.folder();
    cpSync(folder, copy, { recursive: true });
    // A start syncs the log, and must not be charged for writing the copy out.
    await startProcess(scope, ['sh', '-c', 'sync "$0"/* && echo synced', copy]).read(/synced/);
    const { ms, loadingMs, client } = await serve(scope, copy);
    const path = `/v1/datasets/pairs/range?skip=${middle}&limit=${SAMPLE_ROWS}&layout=columns`;
    const { count, columns } = await client.json<{ count: number; columns: { key: number[] } }>('GET', path);
    return { ms, loadingMs, sample: [count, columns.key] };
  };
  return { name, folder, restart };
}

async function prepareRankline(scope: Scope, rows: number, middle: number): Promise<Contender[]> {
  const [killed, settled] = [scope.folder(), scope.folder()];
  const loader = await serve(scope, killed);
  await loadPairs(loader.client, 'pairs', rows);
  await loader.stop('SIGKILL');
  for (const name of readdirSync(killed)) if (name.endsWith('.tmp')) rmSync(join(killed, name));
  cpSync(killed, settled, { recursive: true });
  const first = await serve(scope, settled);
  await first.stop('SIGTERM');
  const second = await serve(scope, settled);
  await second.stop('SIGKILL');
  const source = ({ replayed }: Served): string => (replayed === 0 ? 'snapshot' : 'log replayed');
  return [
    ranklineOn(`Rankline, after a stop (${source(second)})`, settled, middle),
    ranklineOn(`Rankline, killed as the load was answered (${source(first)})`, killed, middle),
  ];
}

async function prepareRedis(outer: Scope, rows: number, middle: number): Promise<Contender> {
  const folder = outer.folder();
  await Scope.run(async (scope) => {
    const server = await startRedis(scope);
    await pipeCommands(
      server,
      encodeZadds('pairs', rows, (row) => [keyOfRow(row), row]),
    );
    await server.client.save();
    const [, saved] = (await server.client.config('GET', 'dir')) as string[];
    cpSync(saved, folder, { recursive: true });
  });
  const restart = async (scope: Scope): Promise<Restart> => {
    const path = join(scope.folder(), 'socket');
    const began = performance.now();
    const flags = ['--port', '0', '--unixsocket', path, '--dir', folder, '--save', ''];
    const server = startProcess(scope, ['redis-server', ...flags]);
    const loaded = await server.read(/DB loaded from disk/);
    await server.read(/ready to accept connections/i);
    const ms = performance.now() - began;
    const client = new Redis({ path, protocol: 2 });
    scope.defer(() => client.disconnect());
    const entries = await client.zrange('pairs', middle, String(middle + SAMPLE_ROWS - 1), 'WITHSCORES');
    const keys = entries.filter((_, at) => at % 2 === 1).map(Number);
    const loadingMs = Number(/([\d.]+) seconds/.exec(loaded)?.[1]) * 1000;
    return { ms, loadingMs, sample: [await client.zcard('pairs'), keys] };
  };
  return { name: `Redis ${redisVersion()}, RDB file`, folder, restart };
}

function megabytesIn(folder: string): number {
  return readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0) / 1e6;
}

async function compare(scope: Scope, rows: number, rounds: number): Promise<void> {
  const middle = rows >>> 1;
  const sorted = new SortedCodes(rows);
  const expected: Sample = [rows, sorted.keysFrom(sorted.codes[middle], SAMPLE_ROWS)];
  const contenders = [...(await prepareRankline(scope, rows, middle)), await prepareRedis(scope, rows, middle)];
  const restarts = contenders.map((): Restart[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, { name, restart }] of contenders.entries()) {
      const result = await Scope.run(restart);
      assert.deepEqual(result.sample, expected, `${name} came back with other rows.`);
      restarts[index].push(result);
    }
  }
  const secondsOf = (index: number, part: 'ms' | 'loadingMs'): number =>
    median(restarts[index].map((result) => result[part])) / 1000;
  const lines = contenders.map(({ name, folder }, index) => {
    const seconds = secondsOf(index, 'ms');
    const ratio = secondsOf(contenders.length - 1, 'ms') / seconds;
    return [name, ...[seconds, secondsOf(index, 'loadingMs'), ratio, megabytesIn(folder)].map(rounded)];
  });
  console.log(`${compact(rows)} rows of two numbers, files in the page cache, median of ${rounds}. ${hardware()}\n`);
  console.log(
    markdownTable(
      ['', 'Seconds from start to ready', 'Of which loading', 'Times as fast as Redis', 'MB on disk'],
      lines,
    ),
  );
}

await runTool(async () => {
  const { values } = parseArgs({
    options: { rows: { type: 'string', default: '10000000' }, rounds: { type: 'string', default: '3' } },
  });
  const rows = wholeFlag('rows', values.rows, 100_000_000);
  const rounds = wholeFlag('rounds', values.rounds, 20);
  if (redisVersion() === null) throw new Error('redis-server and redis-cli are not installed.');
  await Scope.run((scope) => compare(scope, rows, rounds));
});
