import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type DuckDb, openDuckDb } from '../peers/duckdb.ts';
import type { Installed } from '../peers/installed.ts';
import { type Numpy, startNumpy } from '../peers/numpy.ts';
import { type PostgresServer, startPostgres } from '../peers/postgres.ts';
import { type RedisOptions, type RedisServer, startRedis } from '../peers/redis.ts';
import { startTimeSeries, type TimeSeriesKind, type TimeSeriesServer } from '../peers/time-series.ts';
import { Client } from '../support/client.ts';
import { millisecondsOf } from '../support/figures.ts';
import { startProcess, untilQuiet } from '../support/processes.ts';
import { type Rankline, type RanklineOptions, startRankline } from '../support/rankline.ts';
import type { Scope } from '../support/scope.ts';
import type { Cores } from './cores.ts';
import { type Figure, Report } from './report.ts';

export interface Settings {
  readonly rounds: number;
  readonly seconds: number;
  readonly scale: number;
  readonly profileDir?: string;
  readonly cores: Cores | null;
  readonly installed: Installed;
}

export interface BenchCase {
  readonly name: string;
  readonly title: string;
  /** Runs only when named. */
  readonly isOptIn?: boolean;
  run(bench: BenchRun): Promise<void>;
}

export interface Contender {
  readonly name: string;
  /** The figure of one round. */
  measure(isWarmUp: boolean): Promise<number>;
}

/** A skipped peer is undefined in place, and so is its figure. */
export type FiguresOf<Entrants> = {
  [Index in keyof Entrants]: undefined extends Entrants[Index] ? Figure | undefined : Figure;
};

type ServerOptions = Omit<RanklineOptions, 'launcher' | 'profileDir'> & { readonly label?: string };

const LEAST_ROWS = 1000;
/** Longer than Rankline waits after a write before it starts a snapshot. */
const STILL_FOLDER_MS = 700;

/** What a case works with. Servers and peers start on the servers' core and stop with the case. */
export class BenchRun {
  readonly settings: Settings;
  readonly scope: Scope;
  readonly report = new Report();
  readonly #name: string;
  readonly #launcher: readonly string[];
  readonly #pids = new Set<number>();
  readonly #dataDirs: string[] = [];

  constructor(name: string, settings: Settings, scope: Scope) {
    this.settings = settings;
    this.scope = scope;
    this.#name = name;
    this.#launcher = settings.cores === null ? [] : ['taskset', '-c', String(settings.cores.server)];
  }

  scaled(count: number): number {
    return Math.max(LEAST_ROWS, Math.round(count * this.settings.scale));
  }

  /** `label` tells the profiles of a case's servers apart. */
  async rankline({
    label = '',
    inMemory = false,
    isReleased = false,
    hasToken = false,
    dataDir,
  }: ServerOptions = {}): Promise<Rankline> {
    const { profileDir } = this.settings;
    const options = {
      inMemory,
      isReleased,
      hasToken,
      dataDir,
      launcher: this.#launcher,
      profileDir: isReleased ? undefined : profileDir && join(profileDir, this.#name, label),
    };
    const rankline = await startRankline(this.scope, options);
    this.#dataDirs.push(rankline.dataDir);
    const stop = (): Promise<unknown> => {
      this.#pids.delete(rankline.pid);
      return rankline.stop();
    };
    return this.#watched({ ...rankline, stop });
  }

  async redis({ kind = 'Redis', isDurable }: RedisOptions = {}): Promise<RedisServer | undefined> {
    if (this.settings.installed[kind] === null) return this.skip(kind);
    return this.#watched(await startRedis(this.scope, { kind, isDurable, launcher: this.#launcher }));
  }

  /** Fastify over this Redis, or with none, only its empty route. */
  fastify(redis?: RedisServer): Promise<Client> {
    return this.#front('fastify-server.ts', redis?.port);
  }

  async postgres(): Promise<(PostgresServer & { readonly front: Client }) | undefined> {
    if (this.settings.installed.PostgreSQL === null) return this.skip('PostgreSQL');
    const server = this.#watched(await startPostgres(this.scope, this.#launcher));
    return { ...server, front: await this.#front('postgres-server.ts', server.port) };
  }

  async timeSeries(kind: TimeSeriesKind): Promise<TimeSeriesServer | undefined> {
    if (this.settings.installed[kind] === null) return this.skip(kind);
    return this.#watched(await startTimeSeries(this.scope, kind, this.#launcher));
  }

  async duckDb(): Promise<DuckDb | undefined> {
    return this.settings.installed.DuckDB === null ? this.skip('DuckDB') : openDuckDb(this.scope);
  }

  async numpy(keys: Float64Array, probes: Float64Array): Promise<Numpy | undefined> {
    if (this.settings.installed.numpy === null) return this.skip('numpy');
    return startNumpy(this.scope, this.#launcher, keys, probes);
  }

  skip(peer: string): undefined {
    this.report.note(`Skipped ${peer}, which is not installed.`);
  }

  /** Waits until no server is working, or about to. */
  async quiet(): Promise<void> {
    await untilQuiet([...this.#pids]);
    if (!this.#dataDirs.some(isJustWritten)) return;
    await sleep(STILL_FOLDER_MS);
    return this.quiet();
  }

  /** A warm-up and then the rounds, each starting with another contender so that drift favours none. */
  async alternate<const Entrants extends readonly (Contender | undefined)[]>(
    unit: Figure['unit'],
    entrants: Entrants,
  ): Promise<FiguresOf<Entrants>> {
    const figures = entrants.map((entrant) => entrant && { name: entrant.name, unit, rounds: [] as number[] });
    for (let round = 0; round <= this.settings.rounds; round++) {
      for (let turn = 0; turn < entrants.length; turn++) {
        const index = (turn + round) % entrants.length;
        const entrant = entrants[index];
        if (entrant === undefined) continue;
        await this.quiet();
        const figure = await entrant.measure(round === 0);
        if (round > 0) figures[index]?.rounds.push(figure);
      }
    }
    return figures as FiguresOf<Entrants>;
  }

  /** The mean milliseconds of `work`, which is repeated for a quarter of `--seconds` if it is quicker than that. */
  timed(name: string, work: () => Promise<unknown>): Contender {
    const leastMs = this.settings.seconds * 250;
    return {
      name,
      async measure(): Promise<number> {
        let [totalMs, times] = [0, 0];
        for (; totalMs < leastMs; times++) totalMs += await millisecondsOf(work);
        return totalMs / times;
      },
    };
  }

  async #front(file: string, port: number | undefined): Promise<Client> {
    const node = [
      process.execPath,
      '--import',
      import.meta.resolve('tsx'),
      join(import.meta.dirname, '../peers', file),
    ];
    const server = startProcess(this.scope, [
      ...this.#launcher,
      ...node,
      ...(port === undefined ? [] : [String(port)]),
    ]);
    const client = new Client(await this.#watched(server).read(/^http:/));
    this.scope.defer(() => client.close());
    return client;
  }

  #watched<Server extends { pid: number }>(server: Server): Server {
    this.#pids.add(server.pid);
    return server;
  }
}

function isJustWritten(folder: string): boolean {
  const changedAt = (name: string): number => statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return readdirSync(folder).some((name) => Math.abs(Date.now() - changedAt(name)) < STILL_FOLDER_MS);
}
