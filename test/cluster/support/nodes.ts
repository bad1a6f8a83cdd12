import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startServer } from '../../support/server.ts';
import { callerOf } from './http.ts';
import { freePort } from './programs.ts';

/** A folder that ends with the test. */
export function scratchFolder({ onTestFinished }) {
  const folder = mkdtempSync(join(tmpdir(), 'rankline-cluster-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A real `rankline serve`, which ends with the test. Its port is not given to anyone else if it is killed. */
export async function startProcessNode(context, args, options) {
  const folder = args.includes('--data-dir') ? [] : ['--data-dir', scratchFolder(context)];
  const port = args.includes('--port') ? [] : ['--port', String(await freePort())];
  const server = await startServer([...args, ...folder, ...port], options);
  context.onTestFinished(() => server.stop('SIGKILL'));
  return { ...server, ...callerOf(server.url), port: new URL(server.url).port };
}
