// Two time series databases, each on loopback with a folder of its own.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '../support/client.ts';
import { freePort, startProcess, versionOf } from '../support/processes.ts';
import type { Scope } from '../support/scope.ts';

export type TimeSeriesKind = keyof typeof COMMANDS;

export interface TimeSeriesServer {
  readonly client: Client;
  readonly pid: number;
  readonly dataDir: string;
}

const START_MS = 30_000;

export function influxVersion(): string | null {
  return versionOf(['influxd', 'version'], /InfluxDB v(1\.\S+)/);
}

/** Debian's build does not know its own version. */
export function victoriaVersion(): string | null {
  if (versionOf(['victoria-metrics', '-help'], /(victoria-metrics)/) === null) return null;
  return (
    versionOf(['victoria-metrics', '-version'], /v(\d+\.\d+\.\d+)/) ??
    versionOf(['dpkg-query', '-W', 'victoria-metrics'], /\t([\d.]+)/) ??
    'of unknown version'
  );
}

const COMMANDS = {
  // It reports to nobody. Its cache of answers is off, since a benchmark repeats its queries.
  VictoriaMetrics: async (address: string, dataDir: string): Promise<string[]> => [
    'victoria-metrics',
    `-httpListenAddr=${address}`,
    `-storageDataPath=${dataDir}`,
    '-retentionPeriod=100y',
    '-search.disableCache',
    '-loggerLevel=ERROR',
  ],
  // By default it would take hours to compact what has been written. Debian and its makers name the report's switch differently.
  async InfluxDB(address: string, dataDir: string): Promise<string[]> {
    const path = join(dataDir, 'influxdb.conf');
    const folder = (name: string): string => JSON.stringify(join(dataDir, name));
    const lines = [
      ...['reporting-enabled = false', 'reporting-disabled = true', `bind-address = "127.0.0.1:${await freePort()}"`],
      ...['[meta]', `dir = ${folder('meta')}`],
      ...['[data]', `dir = ${folder('data')}`, `wal-dir = ${folder('wal')}`, 'query-log-enabled = false'],
      ...['cache-snapshot-write-cold-duration = "3s"', 'compact-full-write-cold-duration = "5s"'],
      ...['[http]', `bind-address = "${address}"`, 'log-enabled = false'],
      ...['[monitor]', 'store-enabled = false', '[logging]', 'level = "error"', 'suppress-logo = true'],
    ];
    writeFileSync(path, lines.join('\n'));
    return ['influxd', 'run', '-config', path];
  },
};

export async function startTimeSeries(
  scope: Scope,
  kind: TimeSeriesKind,
  launcher: readonly string[],
): Promise<TimeSeriesServer> {
  const [address, dataDir] = [`127.0.0.1:${await freePort()}`, scope.folder()];
  const { pid } = startProcess(scope, [...launcher, ...(await COMMANDS[kind](address, dataDir))]);
  const client = new Client(`http://${address}`);
  scope.defer(() => client.close());
  for (const deadline = Date.now() + START_MS; ; await sleep(100)) {
    try {
      await client.send('GET', '/ping');
      return { client, pid, dataDir };
    } catch (cause) {
      if (Date.now() > deadline) throw new Error(`${kind} did not start: ${cause}`);
    }
  }
}
