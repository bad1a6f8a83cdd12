import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import { delimiter } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Debian puts nats-server and nginx in /usr/sbin, which only root has on its PATH. */
export const PROGRAM_ENVIRONMENT = { ...process.env, PATH: `${process.env.PATH}${delimiter}/usr/sbin` };

/** Calls `check` until it neither throws nor returns false, and resolves to what it returned. */
export async function until(check, ms = 60_000) {
  const deadline = performance.now() + ms;
  for (;;) {
    try {
      const result = await check();
      if (result !== false) return result;
      throw new Error(`This never came true: ${check}`);
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
    await sleep(25);
  }
}

const handedOut = new Set();

/** Below the range that the kernel hands out, so that it stays free while its server is down. */
export async function freePort() {
  for (;;) {
    const port = 10_000 + (Number(process.env.VITEST_POOL_ID ?? 0) % 10) * 2000 + randomInt(2000);
    const isFree = await new Promise((resolve) => {
      const probe = createServer().on('error', () => resolve(false));
      probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(true)));
    });
    if (!isFree || handedOut.has(port)) continue;
    handedOut.add(port);
    return port;
  }
}

/** Resolves, once the program has written `readyText` to stderr, to a function that stops it. */
export async function startProgram(program, args, readyText) {
  const child = spawn(program, args, { env: PROGRAM_ENVIRONMENT, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = new Promise((resolve) => child.on('close', resolve));
  let output = '';
  await new Promise((resolve, reject) => {
    child.on('error', reject);
    child.stderr.on('data', (text) => {
      output = (output + text).slice(-20_000);
      if (output.includes(readyText)) resolve(undefined);
    });
    exited.then((code) => reject(new Error(`${program} ended with ${code}: ${output}`)));
  });
  return async (signal = 'SIGKILL') => {
    child.kill(signal);
    await exited;
  };
}
