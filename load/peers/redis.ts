import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Redis } from 'ioredis';
import { freePort, startProcess, versionOf } from '../support/processes.ts';
import type { Scope } from '../support/scope.ts';
import { joinedBytes } from '../support/seeded.ts';

/** Valkey is a fork of Redis, with the same flags and protocol. */
export type RedisKind = 'Redis' | 'Valkey';

export interface RedisOptions {
  readonly kind?: RedisKind;
  /** Syncs its log before each answer, as Rankline does. Otherwise it keeps nothing on disk. */
  readonly isDurable?: boolean;
  readonly launcher?: readonly string[];
}

export interface RedisServer {
  readonly kind: RedisKind;
  readonly port: number;
  readonly pid: number;
  readonly client: Redis;
}

type Word = string | number;

function programOf(kind: RedisKind, role: 'server' | 'cli'): string {
  return `${kind.toLowerCase()}-${role}`;
}

/** Null when it is not installed. Valkey also installs itself as `redis-server`, which must not pass for Redis. */
export function redisVersion(kind: RedisKind = 'Redis'): string | null {
  return (
    versionOf([programOf(kind, 'cli'), '--version'], /(\d\S*)/) &&
    versionOf([programOf(kind, 'server'), '--version'], new RegExp(`^${kind} server v=(\\S+)`))
  );
}

export async function startRedis(scope: Scope, options: RedisOptions = {}): Promise<RedisServer> {
  const { kind = 'Redis', isDurable = false, launcher = [] } = options;
  const port = await freePort();
  const place = ['--bind', '127.0.0.1', '--port', String(port), '--dir', scope.folder()];
  // No rewrite of the log, which would take the core from it in mid-run.
  const log = ['--appendonly', 'yes', '--appendfsync', 'always', '--auto-aof-rewrite-percentage', '0'];
  const program = programOf(kind, 'server');
  const server = startProcess(scope, [...launcher, program, ...place, '--save', '', ...(isDurable ? log : [])]);
  await server.read(/Ready to accept connections/);
  const client = new Redis({ host: '127.0.0.1', port, protocol: 2, enableAutoPipelining: true });
  scope.defer(() => client.disconnect());
  return { kind, port, pid: server.pid, client };
}

/** Commands of ASCII words, in the form that `redis-cli --pipe` takes. */
export function encodeCommands(count: number, commandAt: (index: number) => readonly Word[]): Buffer {
  return joinedBytes(0, count, (index) => {
    const words = commandAt(index).map(String);
    return `*${words.length}\r\n${words.map((word) => `$${word.length}\r\n${word}\r\n`).join('')}`;
  });
}

/** ZADD commands for `count` entries, each a score and a member. */
export function encodeZadds(set: string, count: number, entryAt: (row: number) => Word[], rowsEach = 1000): Buffer {
  return encodeCommands(Math.ceil(count / rowsEach), (command) => {
    const words: Word[] = ['ZADD', set];
    const end = Math.min(count, (command + 1) * rowsEach);
    for (let row = command * rowsEach; row < end; row++) words.push(...entryAt(row));
    return words;
  });
}

/** Resolves once every command is answered, and fails if any was refused. */
export async function pipeCommands({ kind, port }: RedisServer, commands: Buffer): Promise<void> {
  const program = programOf(kind, 'cli');
  const child = spawn(program, ['-h', '127.0.0.1', '-p', String(port), '--pipe']);
  child.stdin.on('error', () => {}).end(commands);
  const [output, errors] = await Promise.all([child.stdout.toArray(), child.stderr.toArray(), once(child, 'close')]);
  if (!output.join('').includes('errors: 0,')) throw new Error(`${program} --pipe failed: ${errors[0] ?? output}`);
}
