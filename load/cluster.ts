// Write throughput and replication lag of three nodes on three NATS servers, beside one durable node.
//
//     npm run build && npx tsx load/cluster.ts [--seconds 3] [--rounds 3]

import assert from 'node:assert/strict';
import { parseArgs } from 'node:util';
import { startNatsCluster } from '../test/cluster/support/nats.ts';
import { startServer } from '../test/support/server.ts';
import { type Body, csvBody } from './support/bodies.ts';
import { Client } from './support/client.ts';
import { hardware, markdownTable, median, millisecondsOf, percentile, rounded } from './support/figures.ts';
import { runTool, wholeFlag } from './support/flags.ts';
import { keyOfRow, PAIRS } from './support/pairs.ts';
import { startRankline } from './support/rankline.ts';
import { Scope } from './support/scope.ts';
import { listOf } from './support/seeded.ts';

const LOADS = [
  { title: '1 writer, 1 row a write', writers: 1, rows: 1 },
  { title: '48 writers, 1 row a write', writers: 48, rows: 1 },
  { title: '6 writers, 1,000 rows a write', writers: 6, rows: 1000 },
] as const;
type Load = (typeof LOADS)[number];

const BODIES = 256;
const WRITES_A_SAMPLE = 8;

interface Figures {
  readonly writesPerSecond: number;
  /** From a write's answer until a read of its version has been answered by the next node. */
  readonly lagsMs: readonly number[];
}

async function startCluster(scope: Scope): Promise<{ nodes: Client[]; version: string }> {
  const { urls, admin, remove } = await startNatsCluster();
  scope.defer(remove);
  const nodes: Client[] = [];
  while (nodes.length < 3) {
    const server = await startServer(['--nats', urls, '--data-dir', scope.folder()]);
    const client = new Client(server.url as string);
    scope.defer(() => {
      client.close();
      return server.stop('SIGKILL');
    });
    nodes.push(client);
  }
  return { nodes, version: admin.connection.info.version };
}

/** The writers are spread over the nodes, and all write to one dataset. */
async function measure(nodes: readonly Client[], name: string, load: Load, seconds: number): Promise<Figures> {
  const path = `/v1/datasets/${name}`;
  const bodies: Body[] = listOf(BODIES, (index) =>
    csvBody('key,value', index * load.rows, (index + 1) * load.rows, (row) => `${keyOfRow(row)},${row}`),
  );
  for (const node of nodes) await node.json('PUT', path, PAIRS);
  const lagsMs: number[] = [];
  let reading: Promise<void> | null = null;
  let writes = 0;
  const sampleLag = async (reader: Client, etag = ''): Promise<void> => {
    lagsMs.push(await millisecondsOf(() => reader.drain('GET', `${path}?minVersion=${JSON.parse(etag)}`)));
    reading = null;
  };
  const end = performance.now() + seconds * 1000;
  const write = async (writer: number): Promise<void> => {
    while (performance.now() < end) {
      const index = writes++;
      const { headers } = await nodes[writer % nodes.length].send('POST', `${path}/rows`, bodies[index % BODIES]);
      if (index % WRITES_A_SAMPLE === 0) reading ??= sampleLag(nodes[(writer + 1) % nodes.length], headers.etag);
    }
  };
  const ms = await millisecondsOf(() => Promise.all(listOf(load.writers, write)));
  await reading;
  for (const node of nodes) {
    const { version, count } = await node.json('GET', `${path}?minVersion=${writes + 1}`);
    assert.deepEqual({ version, count }, { version: writes + 1, count: writes * load.rows });
  }
  await nodes[0].send('DELETE', path);
  return { writesPerSecond: (writes / ms) * 1000, lagsMs };
}

function rowsOf({ title }: Load, single: readonly Figures[], cluster: readonly Figures[]): string[][] {
  const lag = (share: number) => (runs: readonly Figures[]) =>
    percentile(
      runs.flatMap(({ lagsMs }) => lagsMs),
      share,
    );
  const measures = {
    'writes a second': (runs: readonly Figures[]) => median(runs.map(({ writesPerSecond }) => writesPerSecond)),
    'lag, median, ms': lag(0.5),
    'lag, 99th percentile, ms': lag(0.99),
  };
  return Object.entries(measures).map(([name, of], index) => [
    index === 0 ? title : '',
    name,
    ...[of(single), of(cluster), of(cluster) / of(single)].map(rounded),
  ]);
}

await runTool(() =>
  Scope.run(async (scope) => {
    const { values } = parseArgs({
      options: { seconds: { type: 'string', default: '3' }, rounds: { type: 'string', default: '3' } },
    });
    const seconds = wholeFlag('seconds', values.seconds, 30);
    const rounds = wholeFlag('rounds', values.rounds, 10);
    const { client } = await startRankline(scope);
    const { nodes, version } = await startCluster(scope);
    const sides = [[client], nodes];
    for (const side of sides) await measure(side, 'warm-up', LOADS[1], seconds);
    const rows: string[][] = [];
    for (const [index, load] of LOADS.entries()) {
      const runs: [Figures[], Figures[]] = [[], []];
      for (let round = 0; round < rounds; round++) {
        for (const [at, side] of sides.entries())
          runs[at].push(await measure(side, `d${index}-${round}`, load, seconds));
      }
      rows.push(...rowsOf(load, ...runs));
    }
    console.log(markdownTable(['Load', 'Measure', 'One durable node', 'Cluster', 'Ratio'], rows));
    console.log(`\n${hardware()}; nats-server ${version}; ${rounds} × ${seconds} s.`);
  }),
);
