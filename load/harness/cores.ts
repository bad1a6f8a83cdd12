import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { versionOf } from '../support/processes.ts';

export interface Cores {
  readonly server: number;
  readonly load: number;
}

/** Moves this process, and so all that it starts, to the load's core. Null where there is no way to. */
export function pinToCores(): Cores | null {
  const list = /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? '0';
  const allowed = list.split(/[,-]/).map(Number);
  if (allowed.length < 2 || versionOf(['taskset', '--version'], /(\d\S*)/) === null) return null;
  const cores = { server: allowed[0], load: allowed[allowed.length - 1] };
  execFileSync('taskset', ['--all-tasks', '--pid', '--cpu-list', String(cores.load), String(process.pid)]);
  return cores;
}

/** Returns a function that says what share of the time since then the core was busy. */
export function watchCore(core: number): () => number {
  const read = (): { idle: number; all: number } => {
    const line = new RegExp(`^cpu${core} (.*)`, 'm').exec(readFileSync('/proc/stat', 'utf8'))?.[1] ?? '';
    const ticks = line.split(' ').slice(0, 8).map(Number);
    return { idle: ticks[3] + ticks[4], all: ticks.reduce((sum, count) => sum + count) };
  };
  const before = read();
  return () => {
    const after = read();
    return 1 - (after.idle - before.idle) / (after.all - before.all);
  };
}
