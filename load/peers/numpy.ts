import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startProcess, versionOf } from '../support/processes.ts';
import type { Scope } from '../support/scope.ts';

export interface Numpy {
  /** Runs `searchsorted` once, and resolves to the milliseconds that Python saw it take. */
  search(): Promise<number>;
  /** The positions that it finds. */
  readonly lower: number[];
}

// Overrides of the processor's type can only slow numpy down.
const { OPENBLAS_CORETYPE: _type, OPENBLAS_L2_SIZE: _size, ...ENVIRONMENT } = process.env;

export function findNumpy(): { python: string; version: string } | null {
  for (const python of ['python3', '/usr/bin/python3']) {
    const version = versionOf([python, '-c', 'import numpy; print(numpy.__version__)'], /(\d\S*)/);
    if (version !== null) return { python, version };
  }
  return null;
}

export async function startNumpy(
  scope: Scope,
  launcher: readonly string[],
  keys: Float64Array,
  probes: Float64Array,
): Promise<Numpy> {
  const folder = scope.folder();
  writeFileSync(join(folder, 'keys'), keys);
  writeFileSync(join(folder, 'probes'), probes);
  const command = [...launcher, findNumpy()?.python ?? 'python3', join(import.meta.dirname, 'searchsorted.py'), folder];
  const child = startProcess(scope, command, ENVIRONMENT);
  await child.read(/^ready/);
  return {
    lower: JSON.parse(readFileSync(join(folder, 'lower'), 'utf8')),
    async search(): Promise<number> {
      child.write('');
      return Number(await child.read(/^\d/));
    },
  };
}
