import type { BenchRun, Contender } from '../harness/bench-run.ts';
import { bestOf, describeFigure } from '../harness/report.ts';
import { Throughput } from '../harness/throughput.ts';
import { pipeCommands } from '../peers/redis.ts';
import type { Call, Client } from '../support/client.ts';

export interface Writer {
  readonly name: string;
  readonly client: Client;
}

/** The servers of a case of durable writes, all holding the same rows. */
export class Writers {
  readonly plain: Writer;
  /** A second Rankline, called as its own client calls it. */
  readonly keyed: Writer;
  /** Fastify over Redis and over Valkey, as far as they are installed. */
  readonly peers: readonly Writer[];
  readonly #bench: BenchRun;

  constructor(bench: BenchRun, [plain, keyed, ...peers]: readonly Writer[]) {
    this.#bench = bench;
    this.plain = plain;
    this.keyed = keyed;
    this.peers = peers;
  }

  /** `load` gives a Rankline its rows, and `zadds` a peer. */
  static async start(bench: BenchRun, load: (client: Client) => Promise<unknown>, zadds: Buffer): Promise<Writers> {
    const writers: Writer[] = [
      { name: 'Rankline', ...(await bench.rankline()) },
      { name: 'Rankline with a token and keys', ...(await bench.rankline({ label: 'keyed', hasToken: true })) },
    ];
    for (const { client } of writers) await load(client);
    for (const kind of ['Redis', 'Valkey'] as const) {
      const server = await bench.redis({ kind, isDurable: true });
      if (server === undefined) continue;
      await pipeCommands(server, zadds);
      const name = `Fastify over ${kind} ${bench.settings.installed[kind]}`;
      writers.push({ name, client: await bench.fastify(server) });
    }
    bench.report.note(
      'The peers run with `appendfsync always`, on the same disk. They check no token and keep no keys.',
    );
    return new Writers(bench, writers);
  }

  get all(): Writer[] {
    return [this.plain, this.keyed, ...this.peers];
  }

  /** Reports each Rankline beside the faster peer. `variants` take turns with them, and have the same target. */
  async compare(
    work: string,
    callAt: (index: number) => Call,
    target: number,
    variants: readonly Contender[] = [],
  ): Promise<void> {
    const { report } = this.#bench;
    const contenders = this.all.map(({ name, client }) => new Throughput(this.#bench, name, client, callAt));
    const [plain, keyed, ...others] = await this.#bench.alternate('requests/s', [...contenders, ...variants]);
    const peers = others.slice(0, this.peers.length);
    const faster = bestOf(peers);
    report.compare(work, plain, faster, target);
    report.compare(`${work}, with a token and keys`, keyed, faster);
    for (const variant of others.slice(peers.length))
      report.compare(`${work}, ${variant.name}`, variant, faster, target);
    if (peers.length > 1) report.row(['Work', ...peers.map(({ name }) => name)], [work, ...peers.map(describeFigure)]);
  }
}
