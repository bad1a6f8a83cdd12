import { execFile, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { serveSettings } from '../../src/cli/serve-settings.ts';
import { shouldTrim, trimWarning } from '../../src/storage/jetstream/options.ts';
import { CLI } from '../support/server.ts';
import { NUMBERS, paddedRows } from './support/http.ts';
import { HAS_SYNC_INTERVAL, NATS_SERVER, startNatsCluster } from './support/nats.ts';
import { deployed, NODES, startNginx } from './support/nginx.ts';
import { scratchFolder, startProcessNode } from './support/nodes.ts';
import { PROGRAM_ENVIRONMENT, until } from './support/programs.ts';

const { services } = parse(deployed('compose.yaml'), { merge: true });

describe.concurrent('the shipped deployment', () => {
  test('routes each dataset to nodes that hold it, passes verify, and outlives a node', async (context) => {
    const { urls, admin, remove } = await startNatsCluster();
    context.onTestFinished(remove);
    const nats = ['--nats', urls];
    const nodes = await Promise.all(
      NODES.map((name) =>
        startProcessNode(context, [...nats, '--datasets', services[name].environment.RANKLINE_DATASETS]),
      ),
    );
    const nginx = await startNginx(
      context,
      nodes.map(({ port }) => port),
    );
    for (const name of ['today', 'archive-2020']) {
      await until(() => nginx.define(name));
      await nginx.ok('POST', `${name}/rows`, paddedRows(0, 1500));
    }
    const statuses = (name) => Promise.all(nodes.map(async (node) => (await node.call('GET', name)).status));
    await until(async () => expect(await statuses('today')).toEqual([200, 200, 421]));
    expect(await statuses('archive-2020')).toEqual([421, 421, 200]);
    expect((await nodes[0].call('PUT', 'archive-new', NUMBERS)).body.code).toBe('dataset_not_held');
    expect(Object.keys((await nodes[2].ok('GET', '/readyz')).lag)).toEqual(['archive-2020']);
    expect(await nginx.ok('GET', 'archive%2D2020?minVersion=2')).toMatchObject({ count: 1500 });
    expect((await admin.streams.info('rankline_log_today')).config.num_replicas).toBe(3);

    const verify = promisify(execFile)(process.execPath, [CLI, 'verify', '--url', nginx.url], {
      signal: context.signal,
    });
    expect((await verify.catch((failure) => failure)).stdout).toMatch(/All \d+ answers are the frozen ones/);
    expect((await admin.streams.names().next()).filter((name) => name.includes('verify'))).toHaveLength(1);

    await nodes[0].stop('SIGKILL');
    for (const n of [1, 2, 3, 4]) {
      expect(await nginx.ok('POST', 'today/search', { key: n, minVersion: 2 })).toMatchObject({ lower: n });
    }
  });

  test('gives each node settings that it accepts', () => {
    for (const name of NODES) {
      const environment = JSON.parse(JSON.stringify(services[name].environment).replace(/\$\{.*?\}/g, 'secret'));
      expect(serveSettings(['--host', '0.0.0.0'], environment).cluster.access).toEqual({
        servers: ['nats-1:4222', 'nats-2:4222', 'nats-3:4222'],
        user: 'rankline',
        password: 'secret',
      });
    }
  });

  test('runs a series of NATS whose streams are trimmed, and whose patches get no warning', () => {
    const series = /^nats:(\d+\.\d+)-/.exec(services['nats-1'].image)[1];
    expect(shouldTrim('auto', `${series}.0`)).toBe(true);
    expect(trimWarning('auto', `${series}.1`)).toBeNull();
  });

  test('has NATS sync each write before it acknowledges it, in a file that nats-server accepts', (context) => {
    const text = deployed('nats.conf');
    expect(text).toMatch(/^jetstream \{[^}]*^ {2}sync_interval: always$/m);
    const { NATS_NAME, NATS_PASSWORD } = services['nats-1'].environment;
    const env = { ...PROGRAM_ENVIRONMENT, NATS_NAME, NATS_PASSWORD: NATS_PASSWORD.replace(/\$\{.*\}/, '12ab') };
    const path = join(scratchFolder(context), 'nats.conf');
    writeFileSync(path, HAS_SYNC_INTERVAL ? text : text.replace('sync_interval: always', ''));
    const { status, stderr } = spawnSync(NATS_SERVER, ['-t', '-c', path], { env, encoding: 'utf8' });
    expect(status, stderr).toBe(0);
  });
});
