import { versionOf } from '../support/processes.ts';
import { findNumpy } from './numpy.ts';
import { postgresVersion } from './postgres.ts';
import { type RedisKind, redisVersion } from './redis.ts';
import { influxVersion, type TimeSeriesKind, victoriaVersion } from './time-series.ts';

/** Versions, with null for what is missing. */
export type Installed = Readonly<
  Record<RedisKind | TimeSeriesKind | 'PostgreSQL' | 'DuckDB' | 'numpy' | 'wrk', string | null>
>;

export async function findInstalled(): Promise<Installed> {
  return {
    Redis: redisVersion(),
    Valkey: redisVersion('Valkey'),
    PostgreSQL: postgresVersion(),
    VictoriaMetrics: victoriaVersion(),
    InfluxDB: influxVersion(),
    // Its native part is not published for every platform.
    DuckDB: await import('@duckdb/node-api').then(
      ({ version }) => version().replace(/^v/, ''),
      () => null,
    ),
    numpy: findNumpy()?.version ?? null,
    wrk: versionOf(['wrk', '--version'], /(\d+\.\d+\.\d+)/),
  };
}
