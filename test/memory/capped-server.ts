import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { temporaryFolder } from '../storage/fixtures.ts';
import { definitionOf } from '../support/app.ts';
import { startServer } from '../support/server.ts';

export const MIB = 2 ** 20;
/** What a container of this size gives a budget of 256 MiB. */
export const CONTAINER_BYTES = 555 * MIB;
/** A write may get 503 while memory is being freed. */
export const PATIENCE = { timeout: 60_000, interval: 100 };

export async function serve(dataDir = temporaryFolder()) {
  // However slow the machine, only the budget ends a stalled reader.
  const server = await startServer(['--data-dir', dataDir, '--max-memory', '256mb', '--stall-timeout', '1h']);
  onTestFinished(() => server.stop('SIGKILL'));
  const status = (field) =>
    1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))[1]);
  const send = async (method, path, body) => {
    const isCsv = body instanceof Buffer;
    const headers = body && { 'content-type': isCsv ? 'text/csv' : 'application/json' };
    const response = await fetch(`${server.url}/v1/datasets/${path}`, {
      method,
      headers,
      body: isCsv ? body : JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, ...(text && JSON.parse(text)) };
  };
  /** Reads a little of an answer and no more. */
  const stall = (name, path = 'export', headers = {}) =>
    new Promise((resolve) => {
      const reader = request(`${server.url}/v1/datasets/${name}/${path}`, { headers }, (response) =>
        resolve(response.pause().on('error', () => {})),
      );
      reader.on('error', () => {}).end();
      onTestFinished(() => void reader.destroy());
    });
  const metric = async (name) =>
    Number((await (await fetch(`${server.url}/metrics`)).text()).split(`\nrankline_${name} `)[1].split('\n')[0]);
  /** Sends a write again for as long as it is told to wait. */
  const write = async (...call) => {
    for (const deadline = Date.now() + PATIENCE.timeout; ; await sleep(PATIENCE.interval)) {
      if (Date.now() > deadline) return send(...call);
      // A refusal that comes before the whole body may end the connection.
      const answer = await send(...call).catch(() => null);
      if (answer !== null && answer.status !== 503) return answer;
    }
  };
  return {
    ...server,
    write,
    dataDir,
    send,
    stall,
    metric,
    peakBytes: () => status('VmHWM'),
    residentBytes: () => status('VmRSS'),
  };
}

export function csv(count, lineAt) {
  const pieces = [Buffer.from('key,text\n')];
  for (let from = 0; from < count; from += 1000) {
    pieces.push(
      Buffer.from(Array.from({ length: Math.min(1000, count - from) }, (_, at) => `${lineAt(from + at)}\n`).join('')),
    );
  }
  return Buffer.concat(pieces);
}

export const unlike = (row, size) => `${(row * 7919) % 1000} ${row}`.padEnd(size, '.');
export const TEXTS = definitionOf('key:int64 text:string', 'key');

/** Kills the server, and checks that another reads the same keys from its folder within the container. */
export async function expectReplayToFit({ send, stop, dataDir }, names) {
  const digestsFrom = (ask) => Promise.all(names.map((name) => ask('GET', `${name}/digest?select=key`)));
  const digests = await digestsFrom(send);
  await stop('SIGKILL');
  const restarted = await serve(dataDir);
  expect(await digestsFrom(restarted.send)).toEqual(digests);
  expect(restarted.peakBytes()).toBeLessThan(CONTAINER_BYTES);
}
