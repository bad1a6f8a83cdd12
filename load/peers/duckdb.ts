import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Body } from '../support/bodies.ts';
import type { Scope } from '../support/scope.ts';

export interface DuckDb {
  run(sql: string): Promise<unknown>;
  /** Brings the whole result into typed arrays, making no JavaScript value of a cell: its quickest way out. */
  fetch(sql: string): Promise<void>;
  /** The first column, for checking. */
  numbers(sql: string): Promise<(number | null)[]>;
  /** Every cell, for checking. A timestamp is a `Date`. */
  rows(sql: string): Promise<unknown[][]>;
  /** Saves a CSV body, and returns the SQL that reads it with these column types. */
  source(csv: Body, columns: Readonly<Record<string, string>>): string;
}

/** In this process, in memory, on one thread. */
export async function openDuckDb(scope: Scope): Promise<DuckDb> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  scope.defer(() => {
    connection.closeSync();
    instance.closeSync();
  });
  return {
    run: (sql) => connection.run(sql),
    async fetch(sql): Promise<void> {
      const result = await connection.run(sql);
      for (let index = 0; index < result.chunkCount; index++) {
        const chunk = result.getChunk(index);
        for (let column = 0; column < chunk.columnCount; column++) chunk.getColumnVector(column);
      }
    },
    async numbers(sql): Promise<(number | null)[]> {
      const [values] = (await connection.runAndReadAll(sql)).getColumns();
      return values.map((value) => (value === null ? null : Number(value)));
    },
    rows: async (sql) => (await connection.runAndReadAll(sql)).getRowsJS(),
    source(csv, columns): string {
      const path = join(scope.folder(), 'rows.csv');
      writeFileSync(path, csv.bytes);
      const types = Object.entries(columns).map(([name, type]) => `'${name}': '${type}'`);
      return `read_csv('${path.replaceAll("'", "''")}', header = true, auto_detect = false, columns = {${types}})`;
    },
  };
}
