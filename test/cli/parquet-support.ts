import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll } from 'vitest';
import { CLI } from '../support/server.ts';

/** DuckDB, which writes and reads Parquet with no code of ours, and a folder for the files of one test file. */
export async function parquetPeer() {
  const folder = mkdtempSync(join(tmpdir(), 'rankline-parquet-'));
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const duck = await instance.connect();
  afterAll(() => {
    duck.closeSync();
    instance.closeSync();
    rmSync(folder, { recursive: true });
  });
  let files = 0;
  const newPath = () => join(folder, `${files++}.parquet`);
  return {
    newPath,
    rowsOf: async (query) => (await duck.runAndReadAll(query)).getRowsJS(),
    /** The path of a file that holds the query's rows. */
    async fileOf(query, ...options) {
      const path = newPath();
      await duck.run(`copy (${query}) to '${path}' (${['format parquet', ...options]})`);
      return path;
    },
    /** Runs `rankline export --format parquet` into a file. */
    async exported(url, ...args) {
      const path = newPath();
      const out = openSync(path, 'w');
      const command = [CLI, 'export', ...args, '--format', 'parquet', '--url', url];
      const child = spawn(process.execPath, command, { stdio: ['ignore', out, 'pipe'] });
      const [stderr, [code]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
      closeSync(out);
      return { path, code, stderr: stderr.join('') };
    },
  };
}
