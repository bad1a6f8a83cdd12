import { spawnSync } from 'node:child_process';
import { PROGRAM_ENVIRONMENT } from './programs.ts';

const PROGRAMS = { 'nats-server': '-v', nginx: '-v', openssl: 'version' };

/** Without these the cluster tests fail: a skip would pass for a success. */
export default function requirePrograms() {
  for (const [program, flag] of Object.entries(PROGRAMS)) {
    if (spawnSync(program, [flag], { env: PROGRAM_ENVIRONMENT }).status === 0) continue;
    throw new Error(`The cluster tests need ${program} on the PATH. On Debian: apt-get install ${program}`);
  }
}
