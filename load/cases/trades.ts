import { dictionary, TimeUnit, timestamp, utf8 } from '@uwdata/flechette';
import type { DuckDb } from '../peers/duckdb.ts';
import { arrowBody } from '../support/bodies.ts';
import type { Client } from '../support/client.ts';
import { listOf } from '../support/seeded.ts';

// Ten trades a second, made by arithmetic that SQL can repeat.

export const START_US = Date.UTC(2024, 0, 1) * 1000;
export const SYMBOLS = 1000;
const US_A_ROW = 100_000;
const BATCH_ROWS = 500_000;

export const noiseOf = (row: number): number => (((row * 48_271) % 2_147_483_647) * 16_807) % 2_147_483_647;
export const timeOf = (row: number): number => START_US + row * US_A_ROW + (noiseOf(row) % US_A_ROW);
const symbolOf = (row: number): string => `S${noiseOf(row) % SYMBOLS}`;
const priceOf = (row: number): number => (10_000 + (Math.floor(row / 50) % 2000) + (noiseOf(row) % 61)) / 100;
const sizeOf = (row: number): number => 1 + (noiseOf(row) % 997);

export function tradeOf(row: number): object {
  return { symbol: symbolOf(row), time: timeOf(row), price: priceOf(row), size: sizeOf(row) };
}

export async function loadTrades(
  client: Client,
  name: string,
  sortBy: readonly string[],
  count: number,
): Promise<void> {
  const types = { symbol: 'category', time: 'timestamp(us)', price: 'float64', size: 'int64' };
  const columns = Object.entries(types).map(([column, type]) => ({ name: column, type }));
  await client.json('PUT', `/v1/datasets/${name}`, { columns, sortBy });
  for (let from = 0; from < count; from += BATCH_ROWS) {
    const rows = listOf(Math.min(BATCH_ROWS, count - from), (index) => from + index);
    const values = {
      symbol: rows.map(symbolOf),
      time: BigInt64Array.from(rows, (row) => BigInt(timeOf(row))),
      price: Float64Array.from(rows, priceOf),
      size: BigInt64Array.from(rows, (row) => BigInt(sizeOf(row))),
    };
    const body = arrowBody(values, { symbol: dictionary(utf8()), time: timestamp(TimeUnit.MICROSECOND, 'UTC') });
    await client.send('POST', `/v1/datasets/${name}/rows`, body);
  }
}

export function createTrades(duckDb: DuckDb, name: string, sortBy: readonly string[], count: number): Promise<unknown> {
  return duckDb.run(`CREATE TABLE ${name} AS
    SELECT 'S' || noise % ${SYMBOLS} AS symbol, make_timestamp(${START_US} + n * ${US_A_ROW} + noise % ${US_A_ROW}) AS time,
      (10000 + n // 50 % 2000 + noise % 61)::DOUBLE / 100 AS price, 1 + noise % 997 AS size
    FROM (SELECT n, n * 48271 % 2147483647 * 16807 % 2147483647 AS noise FROM range(${count}) AS rows(n))
    ORDER BY ${sortBy.join(', ')}`);
}
