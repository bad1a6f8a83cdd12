import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openDataset } from '../support/app.ts';

const PATIENTLY = { timeout: 20_000 };
const ARROW = 'application/vnd.apache.arrow.stream';
const UPLOAD =
  'POST /v1/datasets/d/rows HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/csv\r\nContent-Length: 99999999\r\n\r\nk,v\n';

async function listening(options) {
  const d = await openDataset(options);
  await d.define('k:int32 v:string?', 'k');
  const url = await d.app.listen({ port: 0, host: '127.0.0.1' });
  const serverSockets = [];
  d.app.server.on('connection', (socket) => serverSockets.push(socket));
  const open = (request) => {
    const socket = connect(d.app.server.address().port, '127.0.0.1').on('error', () => {});
    onTestFinished(() => socket.destroy());
    socket.write(request);
    return socket;
  };
  return { ...d, url, open, serverSockets, service: d.app.rankline };
}

/** About 2 GB when it is all printed, from 1 MB stored. */
async function withHugeAnswer(options) {
  const d = await listening(options);
  await d.insert({ columns: { k: Array.from({ length: 2000 }, (_, k) => k) } });
  const body = JSON.stringify({ column: 'v', lead: 9999, limit: 2000, default: 'x'.repeat(1_000_000) });
  const head = `POST /v1/datasets/d/shift HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: ${body.length}`;
  return { ...d, request: `${head}\r\n\r\n${body}` };
}

test.each([
  ['in memory', false],
  ['spooled', true],
])('an upload that is abandoned while %s leaves no rows, memory or file', async (_, isSpooled) => {
  const dataDir = isSpooled ? mkdtempSync(join(tmpdir(), 'rankline-')) : undefined;
  if (isSpooled) onTestFinished(() => rmSync(dataDir, { recursive: true }));
  const d = await listening({ dataDir });
  const socket = d.open(UPLOAD + '1,a\n'.repeat(1_500_000));
  await vi.waitFor(() => expect(d.serverSockets[0]?.bytesRead).toBeGreaterThan(6_000_000), PATIENTLY);
  if (isSpooled) expect(d.service.budget.inFlightBytes).toBeLessThan(2_000_000);
  else expect(d.service.budget.inFlightBytes).toBeGreaterThan(5_000_000);
  socket.destroy();
  await vi.waitFor(() => expect([d.service.budget.inFlightBytes, d.service.queuedWrites]).toEqual([0, 0]), PATIENTLY);
  expect(await d.get('')).toMatchObject({ count: 0, version: 1 });
  if (isSpooled) expect(readdirSync(join(dataDir, 'spool'))).toEqual([]);
});

test.each([
  ['nothing', ''],
  ['half its headers', 'GET /healthz HTTP/1.1\r\nHost: lo'],
  ['half its body', UPLOAD],
])('a client that sends %s and stops is answered 408 and cut off', async (_, request) => {
  const d = await listening({ limits: { stallMs: 100 } });
  expect(await text(d.open(request))).toMatch(/^HTTP\/1.1 408 .*"code":"request_timeout"/s);
  expect([d.service.budget.inFlightBytes, d.service.queuedWrites]).toEqual([0, 0]);
});

test('bytes that are not HTTP get a problem too', async () => {
  const d = await listening();
  expect(await text(d.open('GET /a b c\r\n\r\n'))).toMatch(/^HTTP\/1.1 400 .*"code":"invalid_request"/s);
});

test('an answer is printed no faster than it is read, and dropped when its reader stops', async () => {
  const d = await withHugeAnswer({ limits: { stallMs: 400 } });
  d.open(d.request).pause();
  await vi.waitFor(() => expect(d.serverSockets[0]?.destroyed).toBe(true), PATIENTLY);
  expect(d.serverSockets[0].bytesWritten).toBeGreaterThan(1_000_000);
  expect(d.serverSockets[0].bytesWritten).toBeLessThan(50_000_000);
  await vi.waitFor(() => expect(d.service.budget.inFlightBytes).toBe(0), PATIENTLY);
});

test.runIf(process.platform === 'linux')(
  'a reader too slow for the kernel to ask for more is not cut off',
  async () => {
    const d = await withHugeAnswer({ limits: { stallMs: 1500 } });
    const socket = d.open(d.request).pause();
    // Half a megabyte a stall time, where the kernel waits for more than a whole one.
    for (let read = 0; read < 1_300_000; await sleep(50)) read += socket.read(16_384)?.length ?? 0;
    expect(d.serverSockets[0].destroyed).toBe(false);
  },
);

test('a reader that vanishes in mid-answer holds nothing', async () => {
  const d = await withHugeAnswer();
  const socket = d.open(d.request);
  await once(socket, 'data');
  expect(d.service.budget.inFlightBytes).toBeGreaterThan(0);
  socket.destroy();
  await vi.waitFor(() => expect(d.service.budget.inFlightBytes).toBe(0), PATIENTLY);
});

const MIB = 2 ** 20;
const get = (path) => `GET /v1/datasets/d${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
/** Resolves to the answer's status, and reads no more. */
const statusOf = (socket) => once(socket, 'readable').then(() => Number(socket.read(12).subarray(9)));

async function withLongRows() {
  const d = await listening({ maxMemory: 64 * MIB });
  for (let k = 0; k < 24; k++) await d.insert([{ k, v: String(k).padEnd(1_000_000, '.') }]);
  return d;
}

test.each(['/export?format=arrow', '/export?format=csv', '/range'])(
  'readers of %s that stop are counted and get 503 past their share, while writes and small reads go on',
  async (path) => {
    const d = await withLongRows();
    const { budget } = d.service;
    const sockets = Array.from({ length: 30 }, () => d.open(get(path)));
    const statuses = await Promise.all(sockets.map(statusOf));
    expect(new Set(statuses)).toEqual(new Set([200, 503]));
    expect(budget.inFlightBytes).toBeGreaterThan(statuses.filter((status) => status === 200).length * 1_000_000);
    expect(budget.inFlightBytes).toBeLessThan(40 * MIB);
    await d.insert([{ k: 99 }]);
    expect(await d.column('/range?gte=99', 'k')).toEqual([99]);
    expect((await d.call('GET', '/range?gte=99', undefined, { accept: ARROW })).status).toBe(200);
    for (const socket of sockets) socket.destroy();
    await vi.waitFor(() => expect(budget.inFlightBytes).toBe(0), PATIENTLY);
    expect((await d.call('GET', path)).status).toBe(200);
  },
);

test('answers that wait behind another on their connection are counted, and let go when it closes', async () => {
  const d = await withLongRows();
  const socket = d.open(get('/export') + get('/range?limit=1').repeat(3));
  await vi.waitFor(() => expect(d.service.budget.inFlightBytes).toBeGreaterThan(4_000_000), PATIENTLY);
  socket.destroy();
  await vi.waitFor(() => expect(d.service.budget.inFlightBytes).toBe(0), PATIENTLY);
  expect(d.service.catalog.dataset('d').isPinned).toBe(false);
});

test("a write's positions are counted until its caller has read them", async () => {
  const d = await listening();
  const body = `k,v\n${'1,\n'.repeat(1_500_000)}`;
  const head = UPLOAD.replace('/rows', '/rows?positions=true').replace(/99999999.*/s, body.length);
  const socket = d.open(`${head}\r\n\r\n${body}`);
  expect(await statusOf(socket)).toBe(200);
  expect(d.service.budget.inFlightBytes).toBeGreaterThan(1_500_000 * 8);
  socket.destroy();
  await vi.waitFor(() => expect(d.service.budget.inFlightBytes).toBe(0), PATIENTLY);
});

test('a write that needs the memory which stopped readers hold cuts no more of them than it must', async () => {
  const d = await withLongRows();
  const { budget } = d.service;
  for (let count = 0; count < 10; count++) await statusOf(d.open(get('/range')));
  budget.take('grow', budget.spareBytes + 1, 0);
  expect(budget.oldVersions.cutReaders).toBe(1);
  expect(d.serverSockets.filter(({ destroyed }) => destroyed)).toHaveLength(1);
});

test('an export shows one version, whatever is written while it is read', async () => {
  const d = await listening();
  const keys = Array.from({ length: 2000 }, (_, k) => k);
  const v = 'x'.repeat(10_000);
  await d.insert(keys.map((k) => ({ k, v })));
  // Leaves that were written to are the ones that the next write would change in place.
  await d.ok('DELETE', '/rows?start=1999');
  const response = await fetch(`${d.url}/v1/datasets/d/export`, { headers: { 'accept-encoding': 'identity' } });
  await d.ok('DELETE', '/rows?start=1990&end=1995');
  await d.insert([{ k: 1980, v: 'new' }]);
  const exported = (await response.text()).trimEnd().split('\n');
  expect(exported.map((line) => JSON.parse(line).k)).toEqual(keys.slice(0, -1));
});

test('a full write queue answers 503 with Retry-After while reads go on, and then drains', async () => {
  const d = await listening({ limits: { queuedWrites: 2 } });
  const sockets = [d.open(UPLOAD), d.open(UPLOAD)];
  await vi.waitFor(() => expect(d.service.queuedWrites).toBe(2), PATIENTLY);
  expect(await d.call('POST', '/rows', [{ k: 1 }])).toMatchObject({ status: 503, headers: { 'retry-after': '1' } });
  expect((await d.get('/range')).count).toBe(0);
  for (const socket of sockets) socket.destroy();
  await vi.waitFor(() => d.insert([{ k: 1 }]), PATIENTLY);
});
