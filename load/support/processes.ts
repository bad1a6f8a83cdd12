import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Scope } from './scope.ts';

export interface Started {
  readonly pid: number;
  write(line: string): void;
  /** The next line of its output that matches. Fails if it ends first. */
  read(pattern: RegExp): Promise<string>;
}

export function startProcess(scope: Scope, [command, ...args]: readonly string[], env = process.env): Started {
  const child = spawn(command, args, { env, stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(child, 'close').catch(() => {});
  scope.defer(() => {
    child.kill('SIGKILL');
    return closed;
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    pid: child.pid as number,
    write: (line): void => void child.stdin.write(`${line}\n`),
    async read(pattern): Promise<string> {
      let last = '';
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        if (pattern.test(line.value)) return line.value;
        last = line.value;
      }
      throw new Error(`${[command, ...args].join(' ')} ended early. ${last}`);
    },
  };
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** The first group of `pattern` in what a command prints, or null when it is not installed. */
export function versionOf([command, ...args]: readonly string[], pattern: RegExp): string | null {
  const { stdout } = spawnSync(command, args, { encoding: 'utf8' });
  return pattern.exec(stdout ?? '')?.[1] ?? null;
}

/** `VmRSS` is what is resident now, and `VmHWM` the most that ever was. Linux only. */
export function residentBytes(pid: number, field: 'VmRSS' | 'VmHWM' = 'VmRSS'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]) * 1024;
}

function cpuTicks(pid: number): number {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return Number(user) + Number(system);
}

/** Waits out background work, such as a snapshot, that would be charged to whoever is measured next. Linux only. */
export async function untilQuiet(pids: readonly number[]): Promise<void> {
  const ticks = (): number => pids.reduce((sum, pid) => sum + cpuTicks(pid), 0);
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; ) {
    const before = ticks();
    await sleep(60);
    if (ticks() - before <= 1) return;
  }
  throw new Error('A server was still busy two minutes after its last request.');
}
