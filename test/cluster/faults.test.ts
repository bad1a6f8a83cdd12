import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { paddedRows, range } from './support/http.ts';
import { startNatsCluster } from './support/nats.ts';
import { startProcessNode } from './support/nodes.ts';
import { until } from './support/programs.ts';

const STREAM = 'rankline_log_d';
const LARGE_ROWS = 1200;
const MOST_WRITES_EACH = 5000;
const MOST_LARGE_WRITES = 12;

/** Writers that go on through any failure, and note what they were told. */
class Writers {
  /** By its first number, each write's rows and the version it was acknowledged with, if it was. */
  writes = new Map();
  acknowledged = [0, 0, 0];
  surprises = [];
  #nodes;
  #next = 0;
  #largeLeft = MOST_LARGE_WRITES;
  #isStopping = false;
  #running;

  constructor(nodes) {
    this.#nodes = nodes;
    this.#running = Promise.all(range(0, 6).map((index) => this.#run(index % 3, index < 3)));
  }

  stop() {
    this.#isStopping = true;
    return this.#running;
  }

  /** Waits until each of these nodes has acknowledged some more. */
  async getThrough(...indexes) {
    const before = [...this.acknowledged];
    await until(() => indexes.every((index) => this.acknowledged[index] >= before[index] + 15), 90_000);
  }

  /** With a key, a write is repeated on the next node until it is answered. Without, it is sent once. */
  async #run(home, hasKeys) {
    for (let count = 1; count <= MOST_WRITES_EACH && !this.#isStopping; count++) {
      const size = count % 20 === 0 && this.#largeLeft-- > 0 ? LARGE_ROWS : 1;
      const write = { first: this.#next, size, version: null, isRefused: false };
      this.#next += size;
      this.writes.set(write.first, write);
      let attempts = 0;
      if (hasKeys) await until(() => this.#send((home + attempts++) % 3, write, true), 90_000);
      else await this.#send(home, write, false);
      // A steady rate, which leaves the servers their share of a small machine.
      await sleep(15);
    }
  }

  async #send(index, write, hasKey) {
    const rows = paddedRows(write.first, write.first + write.size);
    const headers = hasKey ? { 'idempotency-key': `write-${write.first}` } : {};
    const answer = await this.#nodes[index].call('POST', 'd/rows', rows, headers).catch(() => null);
    if (answer?.status === 200) {
      write.version = answer.body.version;
      this.acknowledged[index]++;
    } else if (answer?.status === 503) write.isRefused = !hasKey && answer.body.detail.includes('was not applied');
    else if (answer !== null) this.surprises.push(answer.text);
    return answer?.status === 200;
  }
}

test('no acknowledged write is lost or doubled while the leader and a node are killed and another is paused', async (context) => {
  const { servers, admin, urls, remove } = await startNatsCluster();
  context.onTestFinished(remove);
  const start = (...args) => startProcessNode(context, ['--nats', urls, ...args]);
  const nodes = await Promise.all([start(), start(), start()]);
  await until(() => nodes[0].define('d'));
  const { config } = await until(() => admin.streams.info(STREAM));
  expect(config).toMatchObject({ num_replicas: 3, discard: 'new', storage: 'file', max_age: 0, max_bytes: -1 });

  const writers = new Writers(nodes);
  context.onTestFinished(() => void writers.stop().catch(() => {}));
  await writers.getThrough(0, 1, 2);

  const { cluster } = await until(() => admin.streams.info(STREAM));
  const leader = servers.find(({ name }) => name === cluster.leader);
  await leader.kill();
  await Promise.all(nodes.map((node) => node.ok('GET', 'd/range?limit=1')));
  await writers.getThrough(0, 1, 2);
  expect((await until(() => admin.streams.info(STREAM))).cluster.leader).not.toBe(leader.name);

  await nodes[1].stop('SIGKILL');
  nodes[2].child.kill('SIGSTOP');
  await writers.getThrough(0);
  await leader.start();
  nodes[1] = await start('--port', nodes[1].port);
  await writers.getThrough(0, 1);
  nodes[2].child.kill('SIGCONT');
  await writers.getThrough(0, 1, 2);
  await writers.stop();

  // A write whose outcome was unknown cannot land after a later one of its node.
  let last = 0;
  for (const [index, node] of nodes.entries()) {
    last = (await until(() => node.add('d', -1 - index, { 'idempotency-key': `last-${index}` }))).version;
  }
  nodes.push(await start());
  const digests = await Promise.all(nodes.map((node) => until(() => node.ok('GET', `d/digest?minVersion=${last}`))));
  expect(digests).toEqual(Array(4).fill({ ...digests[0], version: last }));

  const numbers = await nodes[3].numbers('d', last);
  const present = new Set(numbers);
  const writes = [...writers.writes.values()];
  const applied = writes.filter(({ first }) => present.has(first));
  const versions = writes.flatMap(({ version }) => version ?? []);
  expect(writers.surprises).toEqual([]);
  expect(writes.filter(({ first, version }) => version !== null && !present.has(first))).toEqual([]);
  expect(applied.filter(({ isRefused }) => isRefused)).toEqual([]);
  expect(numbers).toEqual([-3, -2, -1, ...applied.flatMap(({ first, size }) => range(first, first + size))]);
  expect(new Set(versions).size).toBe(versions.length);
  expect(last).toBe(1 + applied.length + 3);
  expect(applied.some(({ size }) => size === LARGE_ROWS)).toBe(true);
});
