import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import postgres, { type Sql } from 'postgres';
import { freePort, startProcess, versionOf } from '../support/processes.ts';
import type { Scope } from '../support/scope.ts';

export interface PostgresServer {
  readonly port: number;
  readonly pid: number;
  readonly sql: Sql;
}

const DEBIAN_FOLDER = '/usr/lib/postgresql';
const START_ATTEMPTS = 100;

/** Debian keeps the server's programs off the path. */
function program(name: string): string {
  const newest = existsSync(DEBIAN_FOLDER)
    ? readdirSync(DEBIAN_FOLDER).sort((a, b) => Number(b) - Number(a))[0]
    : undefined;
  return newest === undefined ? name : join(DEBIAN_FOLDER, newest, 'bin', name);
}

/** Null when PostgreSQL is not installed. */
export function postgresVersion(): string | null {
  return versionOf([program('postgres'), '--version'], /(\d+\.\d+)/);
}

export function connect(port: number, connections: number): Sql {
  return postgres({ host: '127.0.0.1', port, user: 'bench', database: 'postgres', max: connections });
}

/** A new cluster on loopback, with room to keep its tables in memory. */
export async function startPostgres(scope: Scope, launcher: readonly string[]): Promise<PostgresServer> {
  const folder = scope.folder();
  const asOwner: string[] = [];
  // It refuses to run as root.
  if (process.getuid?.() === 0) {
    const [user, group] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
    chownSync(folder, user, group);
    asOwner.push('setpriv', `--reuid=${user}`, `--regid=${group}`, '--clear-groups');
  }
  const [command, ...args] = [...asOwner, program('initdb'), '-D', folder, '-U', 'bench', '-A', 'trust', '--no-sync'];
  execFileSync(command, args, { cwd: folder });
  const port = await freePort();
  const settings = ['shared_buffers=1GB', 'fsync=off', 'log_min_messages=panic', 'unix_socket_directories='].flatMap(
    (setting) => ['-c', setting],
  );
  const server = [
    'env',
    '-C',
    folder,
    program('postgres'),
    '-D',
    folder,
    '-h',
    '127.0.0.1',
    '-p',
    String(port),
    ...settings,
  ];
  const { pid } = startProcess(scope, [...launcher, ...asOwner, ...server]);
  const sql = connect(port, 1);
  scope.defer(async () => {
    await sql.end({ timeout: 0 });
    // Killed outright, it would leave its shared memory behind.
    process.kill(pid, 'SIGQUIT');
    await sleep(500);
  });
  for (let attempt = 1; ; attempt++) {
    try {
      await sql`SELECT 1`;
      return { port, pid, sql };
    } catch (error) {
      if (attempt === START_ATTEMPTS) throw error;
      await sleep(100);
    }
  }
}
