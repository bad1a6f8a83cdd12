import type { BenchRun } from '../harness/bench-run.ts';
import type { DuckDb } from '../peers/duckdb.ts';
import { encodeZadds, pipeCommands, type RedisServer } from '../peers/redis.ts';
import type { Body } from '../support/bodies.ts';
import { keyOfRow, loadPairs } from '../support/pairs.ts';
import type { Rankline } from '../support/rankline.ts';

// Each contender, holding the same `count` rows under the name `pairs`.

export const MILLION = 1_000_000;
export const RELEASED = 'The last release';
export const OVER_REDIS = 'Fastify over Redis';

export async function ranklineWithPairs(bench: BenchRun, count: number, label?: string): Promise<Rankline> {
  const rankline = await bench.rankline({ label });
  await loadPairs(rankline.client, 'pairs', count);
  return rankline;
}

export function pairZadds(count: number, rowsEach?: number): Buffer {
  return encodeZadds('pairs', count, (row) => [keyOfRow(row), row], rowsEach);
}

export async function redisWithPairs(bench: BenchRun, count: number): Promise<RedisServer | undefined> {
  const redis = await bench.redis();
  if (redis) await pipeCommands(redis, pairZadds(count));
  return redis;
}

export function pairsLoadSql(duckDb: DuckDb, csv: Body): string {
  return `CREATE OR REPLACE TABLE pairs AS FROM ${duckDb.source(csv, { key: 'DOUBLE', value: 'BIGINT' })} ORDER BY key`;
}
