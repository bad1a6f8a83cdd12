import { randomUUID } from 'node:crypto';
import { releasedCli } from '../../test/support/released.ts';
import { startServer } from '../../test/support/server.ts';
import { Client } from './client.ts';
import type { Scope } from './scope.ts';

export interface RanklineOptions {
  /** Without it the server is durable, as by default. */
  readonly inMemory?: boolean;
  /** The last release, built from git history, in place of this build. */
  readonly isReleased?: boolean;
  /** The server asks for a token, and its client sends that and a key with each write. */
  readonly hasToken?: boolean;
  /** That of a server that has stopped, in place of a new one. */
  readonly dataDir?: string;
  readonly launcher?: readonly string[];
  /** Where to write its CPU profile. */
  readonly profileDir?: string;
}

export interface Rankline {
  readonly client: Client;
  readonly pid: number;
  readonly dataDir: string;
  /** Grows as the server logs. */
  readonly logs: readonly { readonly msg: string; readonly ms?: number }[];
  /** A clean stop. */
  stop(): Promise<unknown>;
}

/** The built server with default settings, on a free loopback port. */
export async function startRankline(scope: Scope, options: RanklineOptions = {}): Promise<Rankline> {
  const { inMemory = false, isReleased = false, hasToken = false, launcher = [], profileDir } = options;
  const dataDir = options.dataDir ?? scope.folder();
  const token = hasToken ? randomUUID() : undefined;
  const nodeFlags = profileDir === undefined ? [] : ['--cpu-prof', '--cpu-prof-dir', profileDir];
  const server = await startServer(inMemory ? ['--memory'] : ['--data-dir', dataDir], {
    env: hasToken ? { RANKLINE_WRITE_TOKENS: token } : {},
    launcher,
    nodeFlags,
    cli: isReleased ? releasedCli() : undefined,
  });
  const client = new Client(server.url as string, token);
  scope.defer(() => {
    client.close();
    // A clean stop may write a snapshot that nobody will read, but only a clean stop writes a profile.
    return server.stop(profileDir === undefined ? 'SIGKILL' : 'SIGTERM');
  });
  return { client, pid: server.child.pid as number, dataDir, logs: server.logs, stop: () => server.stop() };
}
