import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { runAutocannon } from '../support/autocannon.ts';
import { type Call, type Client, writesRows } from '../support/client.ts';
import { rounded } from '../support/figures.ts';
import { joinedBytes, listOf } from '../support/seeded.ts';
import type { BenchRun, Contender } from './bench-run.ts';
import { watchCore } from './cores.ts';

export const CONNECTIONS = 64;
/** How many requests wrk is given for each second, or twice what the last run used if that is more. */
const PREPARED_A_SECOND = 50_000;
/** Large requests are answered more slowly, so fewer are needed. */
const PREPARED_BYTES_A_SECOND = 10_000_000;

/** The compiler shares the server's core, and takes some seconds to finish. */
export const WARM_UP_ROUNDS = 5;

type Generator = 'wrk' | 'autocannon';

/** Requests a second over 64 connections: by wrk, since autocannon tires before the servers do, or else by that. */
export class Throughput implements Contender {
  readonly name: string;
  readonly #bench: BenchRun;
  readonly #client: Client;
  readonly #callAt: (index: number) => Call;
  readonly #file: string;
  /** Each run goes on where the last stopped, since a write sent twice costs some peers nothing. */
  #next: number;
  #lastRate = 0;
  readonly #lastRuns = new Map<Generator, string>();

  constructor(bench: BenchRun, name: string, client: Client, callAt: (index: number) => Call, first = 1000) {
    this.name = name;
    this.#bench = bench;
    this.#client = client;
    this.#callAt = (index): Call => {
      const call = callAt(index);
      return { ...call, headers: client.headersOf(call) };
    };
    this.#file = join(bench.scope.folder(), 'requests');
    this.#next = first;
  }

  measure(isWarmUp: boolean): Promise<number> {
    return this.#run(this.#generator(), this.#bench.settings.seconds * (isWarmUp ? WARM_UP_ROUNDS : 1), isWarmUp);
  }

  /** The rate in the first `seconds` after `prepare`, with no pause between. */
  measureAfter(prepare: () => Promise<unknown>, seconds: number): Promise<number> {
    return this.#run(this.#generator(), seconds, false, prepare);
  }

  /** Reports a run by autocannon beside the last by wrk, with how busy each kept the cores. */
  async compareGenerators(): Promise<void> {
    await this.#bench.quiet();
    if (!this.#lastRuns.has('autocannon')) await this.#run('autocannon', 1, false);
    this.#bench.report.row(
      ['Requests/s in one run (server core, load core busy)', 'wrk', 'autocannon'],
      [this.name, this.#lastRuns.get('wrk') ?? 'skipped', this.#lastRuns.get('autocannon') ?? ''],
    );
  }

  #generator(): Generator {
    if (this.#bench.settings.installed.wrk !== null) return 'wrk';
    this.#bench.skip('wrk');
    return 'autocannon';
  }

  async #run(
    generator: Generator,
    seconds: number,
    isWarmUp: boolean,
    prepare?: () => Promise<unknown>,
  ): Promise<number> {
    const first = this.#next;
    const callAt = (index: number): Call => this.#callAt(first + index);
    const least = Math.min(PREPARED_A_SECOND, PREPARED_BYTES_A_SECOND / rawRequest(callAt(0)).length);
    const prepared = Math.ceil(seconds * Math.max(least, 2 * this.#lastRate));
    if (generator === 'wrk')
      writeFileSync(
        this.#file,
        joinedBytes(0, prepared, (index) => rawRequest(callAt(index))),
      );
    await prepare?.();
    const checkWrites = this.#client.token === undefined ? undefined : await this.#watchVersion(callAt);
    const { cores } = this.#bench.settings;
    const watches = cores === null ? [] : [cores.server, cores.load].map(watchCore);
    const { answered, perSecond } = await (generator === 'wrk'
      ? this.#wrk(seconds)
      : this.#autocannon(seconds, callAt));
    const busy = watches.map((watch) => `${Math.round(100 * watch())}%`).join(', ');
    await checkWrites?.(answered);
    if (generator === 'wrk' && answered > prepared && !isWarmUp)
      this.#bench.report.note(`${this.name} outran its prepared requests in a round, so some were sent twice.`);
    this.#next += answered + 2 * CONNECTIONS;
    this.#lastRate = perSecond;
    this.#lastRuns.set(generator, `${rounded(perSecond)}${busy && ` (${busy})`}`);
    return perSecond;
  }

  /** Returns a check that each answered write made a version. A replay makes none, and would pass for speed. */
  async #watchVersion(callAt: (index: number) => Call): Promise<(answered: number) => Promise<void>> {
    const [dataset] = /^\/v1\/datasets\/[^/?]+/.exec(callAt(0).path) ?? [''];
    const version = async (): Promise<number> => (await this.#client.json<{ version: number }>('GET', dataset)).version;
    const before = await version();
    return async (answered) => {
      const made = (await version()) - before;
      const writes = listOf(answered, callAt).filter(writesRows).length;
      // The answered are not quite the first that were sent: each connection was still waiting for one.
      if (!(made >= writes - CONNECTIONS))
        throw new Error(`${this.name} answered about ${writes} writes, but made only ${made} versions.`);
    };
  }

  async #wrk(seconds: number): Promise<{ answered: number; perSecond: number }> {
    const flags = ['-t1', `-c${CONNECTIONS}`, `-d${seconds}s`, '--timeout', '10s'];
    const script = join(import.meta.dirname, 'replay.lua');
    const { stdout } = await promisify(execFile)('wrk', [...flags, '-s', script, this.#client.url, '--', this.#file]);
    const { answered, microseconds, failed } = JSON.parse(stdout.slice(stdout.lastIndexOf('{')));
    if (failed > 0 || answered === 0)
      throw new Error(`${this.name} answered ${answered} requests, and ${failed} failed.`);
    return { answered, perSecond: (answered / microseconds) * 1e6 };
  }

  async #autocannon(
    seconds: number,
    callAt: (index: number) => Call,
  ): Promise<{ answered: number; perSecond: number }> {
    const { perSecond, latenciesMs } = await runAutocannon({
      url: this.#client.url,
      connections: CONNECTIONS,
      seconds,
      callAt,
    });
    return { answered: latenciesMs.length, perSecond };
  }
}

function rawRequest({ method, path, body, headers = {} }: Call): string {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  const head = `${method} ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\n${lines.join('')}`;
  if (body === undefined) return `${head}\r\n\0`;
  return `${head}Content-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}\0`;
}
