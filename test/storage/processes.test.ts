import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { StorageError } from '../../src/storage/storage-error.ts';
import { definitionOf } from '../support/app.ts';
import { runCli, startServer } from '../support/server.ts';
import { idsOf, insert, openLog, temporaryFolder, upTo } from './fixtures.ts';
import { SimulatedDisk, systemError } from './simulated-disk.ts';

async function serve(folder, options) {
  const server = await startServer(['--data-dir', folder], options);
  onTestFinished(() => server.stop('SIGKILL'));
  const call = async (method, path, body, headers) => {
    const response = await fetch(`${server.url}/v1/datasets/${path}`, {
      method,
      body: JSON.stringify(body),
      headers: { ...(body && { 'content-type': 'application/json' }), ...headers },
    });
    return { status: response.status, body: await response.json() };
  };
  const add = (id, note = '') => call('POST', 'd/rows', [{ id, score: 0, note }], { 'idempotency-key': `add ${id}` });
  const ids = async (query = '') =>
    (await call('GET', `d/range?select=id&limit=100000${query}`)).body.rows.map(({ id }) => id);
  await call('PUT', 'd', definitionOf('id:int32 score:int32 note:string', 'score'));
  return { ...server, call, add, ids };
}

/** Eight writers of tied rows, and one that rewrites a large row so that checkpoints keep coming. */
function startWriters(server, ledger) {
  let isStopped = false;
  const untilStopped = async (write) => {
    try {
      while (!isStopped) await write();
    } catch (error) {
      // `fetch` fails so when the server is gone.
      if (!(error instanceof TypeError)) throw error;
    }
  };
  const addOne = async () => {
    const id = ledger.sent++;
    const { status, body } = await server.add(id);
    expect(status).toBe(200);
    ledger.answers.set(id, body);
  };
  const churn = () => server.call('PUT', 'churn/rows?sortBy=n', [{ n: 1, text: 'x'.repeat(1_000_000) }]);
  const running = Promise.all([...upTo(8).map(() => untilStopped(addOne)), untilStopped(churn)]);
  return () => {
    isStopped = true;
    return running;
  };
}

/** All keys are equal, so a row stays at the position that its answer gave. */
function expectEveryAnswer(ids, answers) {
  expect([...answers.values()].map(({ positions }) => ids[positions[0]])).toEqual([...answers.keys()]);
  expect(new Set(ids).size).toBe(ids.length);
}

const checkpointed = ({ logs }) => vi.waitUntil(() => logs.some(({ msg }) => msg === 'checkpoint taken'), 30_000);
const contentsOf = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);

describe('a real server', () => {
  it('keeps rows, tie order, versions, cursors and idempotency keys through kill -9 under concurrent writers', async () => {
    const folder = temporaryFolder();
    const ledger = { sent: 0, answers: new Map() };
    let server = await serve(folder);
    for (const waitsForCheckpoint of [false, true, false]) {
      const stopWriters = startWriters(server, ledger);
      const wanted = ledger.answers.size + 40;
      if (waitsForCheckpoint) await checkpointed(server);
      await vi.waitUntil(() => ledger.answers.size >= wanted, { timeout: 30_000, interval: 5 });
      const { next } = (await server.call('GET', 'd/range?limit=5')).body;
      await server.stop('SIGKILL');
      await stopWriters();

      server = await serve(folder);
      const ids = await server.ids();
      expectEveryAnswer(ids, ledger.answers);
      expect((await server.call('GET', 'd')).body.version).toBe(ids.length + 1);
      expect(await server.ids(`&cursor=${next}`)).toEqual(ids.slice(5));
      for (const [id, first] of [...ledger.answers].slice(-10)) expect((await server.add(id)).body).toEqual(first);
      for (const id of upTo(ledger.sent))
        if (!ledger.answers.has(id)) ledger.answers.set(id, (await server.add(id)).body);
      expect((await server.ids()).toSorted((a, b) => a - b)).toEqual(upTo(ledger.sent));
    }
  });

  it('is backed up while it takes writes, and another starts on the copy', async () => {
    const [folder, copy] = [temporaryFolder(), join(temporaryFolder(), 'new', 'copy')];
    const ledger = { sent: 0, answers: new Map() };
    const server = await serve(folder);
    const stopWriters = startWriters(server, ledger);
    await checkpointed(server);
    const before = new Map(ledger.answers);
    expect(await runCli(['backup', folder, copy])).toMatchObject({ code: 0, stderr: '' });
    await stopWriters();
    const ids = await (await serve(copy)).ids();
    expect(before.size).toBeGreaterThan(0);
    expectEveryAnswer(ids, before);
    expect(ids).toEqual((await server.ids()).slice(0, ids.length));
  });

  it('answers 507 to a write that the system has no room for, and goes on reading and writing', async () => {
    const folder = temporaryFolder();
    const server = await serve(folder, { launcher: ['sh', '-c', 'ulimit -f 200 && exec "$@"', 'sh'] });
    await server.add(1);
    expect(await server.add(2, 'x'.repeat(500_000))).toMatchObject({ status: 507, body: { code: 'out_of_space' } });
    expect(await server.ids()).toEqual([1]);
    expect((await server.add(3)).status).toBe(200);
    await server.stop('SIGKILL');
    expect(await (await serve(folder)).ids()).toEqual([1, 3]);
  });

  const AS_PID_1 = ['unshare', '--pid', '--fork', '--kill-child'];
  const hasPidNamespaces = spawnSync(AS_PID_1[0], [...AS_PID_1.slice(1), 'true']).status === 0;

  it.runIf(hasPidNamespaces)('holds its folder against, and after a kill leaves it to, another PID 1', async () => {
    const folder = temporaryFolder();
    const first = await serve(folder, { launcher: AS_PID_1 });
    await first.add(7);
    await expect(serve(folder, { launcher: AS_PID_1 })).rejects.toThrow('in use by another Rankline process');
    await first.stop('SIGKILL');
    expect(await (await serve(folder, { launcher: AS_PID_1 })).ids()).toEqual([7]);
  });

  it('refuses, in one line, a folder that another process holds', async () => {
    const folder = temporaryFolder();
    await openLog(folder);
    for (const args of [
      ['serve', '--port', '0', '--data-dir', folder],
      ['check', folder],
    ]) {
      const { code, stderr } = await runCli(args);
      expect(code).toBe(1);
      expect(stderr).toMatch(/^rankline: The data folder .* is in use by another Rankline process\..*\n$/);
    }
  });
});

describe('a data folder', () => {
  it('goes to exactly one of several logs that open it at once, and to another when that one closes', async () => {
    const folder = temporaryFolder();
    const results = await Promise.allSettled(upTo(4).map(() => openLog(folder)));
    const winners = results.filter(({ status }) => status === 'fulfilled');
    expect(winners).toHaveLength(1);
    await winners[0].value.log.close();
    expect((await openLog(folder)).log.status().ready).toBe(true);
  });

  it('must not be a file', async () => {
    const file = join(temporaryFolder(), 'file');
    writeFileSync(file, '');
    for (const path of [file, join(file, 'below')]) await expect(openLog(path)).rejects.toThrow('must name a folder');
  });

  it.skipIf(process.getuid?.() === 0)('must be writable', async () => {
    const folder = temporaryFolder();
    chmodSync(folder, 0o555);
    await expect(openLog(folder)).rejects.toThrow('read and write it');
  });

  it.each([
    ['EACCES', 'read and write it'],
    ['EROFS', 'Mount it writable'],
  ])('that holds data but takes no new file (%s) is refused at the start, with advice', async (code, advice) => {
    const disk = new SimulatedDisk();
    await (await openLog(disk)).log.close();
    disk.beforeStep = (step) => {
      if (step.startsWith('create')) throw systemError(code);
    };
    const error = await openLog(disk).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(StorageError);
    expect(error.message).toContain(advice);
  });
});

describe('rankline check', () => {
  async function closedFolder() {
    const folder = temporaryFolder();
    const { log } = await openLog(folder);
    for (const note of ['first', 'second', 'third']) await log.append(insert('a', [note.charCodeAt(0)], note));
    await log.close();
    return folder;
  }

  it('lists the datasets of a sound folder', async () => {
    const folder = await closedFolder();
    const stdout = `a: version 3, 3 rows\n${folder} is sound.\n`;
    expect(await runCli(['check', folder])).toEqual({ code: 0, stdout, stderr: '' });
  });

  it('names damage, salvages what precedes it, and changes nothing', async () => {
    const [folder, target] = [await closedFolder(), join(temporaryFolder(), 'new')];
    const path = join(folder, '0000000000000001.log');
    writeFileSync(path, readFileSync(path, 'latin1').replace('third', 'thirt'), 'latin1');
    const before = contentsOf(folder);
    expect(await runCli(['check', folder])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`${path} is damaged at offset`),
      stderr: expect.stringContaining('--salvage'),
    });
    expect((await runCli(['check', folder, '--salvage', target])).code).toBe(0);
    expect(contentsOf(folder)).toEqual(before);
    expect(idsOf((await openLog(target)).catalog, 'a')).toEqual([...Buffer.from('fs')]);
    expect((await runCli(['backup', folder, temporaryFolder()])).stderr).toContain(`${path} is damaged at offset`);
  });

  it('refuses, as backup does, a source without data and a target that is not empty', async () => {
    const [folder, other, absent] = [await closedFolder(), temporaryFolder(), join(temporaryFolder(), 'absent')];
    cpSync(folder, other, { recursive: true });
    for (const [args, reason] of [
      [['check', absent], 'Check the path'],
      [['backup', temporaryFolder(), absent], 'holds no Rankline data'],
      [['check', folder, '--salvage', folder], 'is not empty'],
      [['backup', folder, other], 'is not empty'],
    ]) {
      expect(await runCli(args)).toMatchObject({ code: 1, stderr: expect.stringContaining(reason) });
    }
    expect(existsSync(absent)).toBe(false);
    expect(contentsOf(other)).toEqual(contentsOf(folder));
  });
});
