import { versionOf } from '../support/processes.ts';
import { findNumpy } from './numpy.ts';
import { postgresVersion } from './postgres.ts';
import { type RedisKind, redisVersion } from './redis.ts';

/** Versions, with null for what is missing. */
export type Installed = Readonly<Record<RedisKind | 'PostgreSQL' | 'DuckDB' | 'numpy' | 'wrk', string | null>>;

export async function findInstalled(): Promise<Installed> {
  return {
    Redis: redisVersion(),
    Valkey: redisVersion('Valkey'),
    PostgreSQL: postgresVersion(),
    // Its native part is not published for every platform.
    DuckDB: await import('@duckdb/node-api').then(
      ({ version }) => version().replace(/^v/, ''),
      () => null,
    ),
    numpy: findNumpy()?.version ?? null,
    wrk: versionOf(['wrk', '--version'], /(\d+\.\d+\.\d+)/),
  };
}
