import { setTimeout as sleep } from 'node:timers/promises';
import { Objm } from '@nats-io/obj';
import { describe, expect, test } from 'vitest';
import { probesOf, writesOf } from '../released/formats.ts';
import { everyFormat2Write } from '../storage/every-write.ts';
import { RELEASES, releasedCli } from '../support/released.ts';
import { openBench } from './support/bench.ts';
import { NUMBERS, paddedRows } from './support/http.ts';
import { startProcessNode } from './support/nodes.ts';
import { until } from './support/programs.ts';

// Built now, since a build would stop the clocks of tests that are under way.
const CLIS = new Map(RELEASES.map((release) => [release, releasedCli(release)]));
const KEY = { 'idempotency-key': 'first' };
const hasLogged = (node, wanted) => node.logs.some(({ msg }) => msg === wanted);

/** The first release can refuse the first write to a stream that it has just made, and asks for it again. */
async function startReleased(context, { url }, release) {
  const node = await startProcessNode(context, ['--nats', url, '--nats-trim', 'on'], { cli: CLIS.get(release) });
  const call = async (...request) => {
    for (let triesLeft = 400; ; triesLeft--) {
      const answer = await node.call(...request);
      if (triesLeft === 0 || !answer.text.includes('not applied: its stream is being checked')) return answer;
      await sleep(25);
    }
  };
  const define = async (name) => {
    const { status, text, body } = await call('PUT', name, NUMBERS);
    expect(status, text).toBeLessThan(300);
    return body;
  };
  return { ...node, call, define };
}

async function send(node, { method, url, payload, headers }) {
  const { status, text, body } = await node.call(method, url, payload, headers);
  return { status, text: status < 400 ? text.replace(/,"memoryBytes":\d+/, '') : body.code };
}

/** The same bytes from each node, at the version given. */
async function expectAgreement(nodes, name, version) {
  for (const path of ['digest?', 'range?limit=3&', 'range?limit=3&reverse=true&']) {
    const read = async (node) => {
      const { status, text } = await node.call('GET', `${name}/${path}minVersion=${version}`);
      return status !== 503 && { status, text };
    };
    const answers = await Promise.all(nodes.map((node) => until(() => read(node))));
    expect(answers).toEqual(nodes.map(() => ({ status: 200, text: answers[0].text })));
  }
}

describe.concurrent.for(RELEASES)('beside the release of format $format', (release) => {
  test.concurrent('this build opens the streams and snapshots that the released one wrote', async (context) => {
    const { server, admin, startNode, stream } = await openBench(context);
    const old = await startReleased(context, server, release);
    for (const name of ['big', 'Small.one', 'dropped']) await old.define(name);
    const pop = ['DELETE', 'big/rows?all=true&returning=true', undefined, KEY];
    await old.add('big', 7);
    const popped = await old.ok(...pop);
    const patch = ['PATCH', 'big/rows', { all: true, add: { n: 1 }, returning: true }, { 'idempotency-key': 'patch' }];
    const repeats = [[pop, popped]];
    if (release.format >= 2) {
      await old.add('big', 8);
      repeats.push([patch, await old.ok(...patch)]);
      await old.ok('PATCH', 'big', { sortBy: ['-n'] });
    }
    // Past the 16 MiB at which it takes a snapshot.
    await old.ok('POST', 'big/rows', paddedRows(0, 17_000));
    await until(() => hasLogged(old, 'stream trimmed'));
    await old.add('big', -1);
    await old.add('Small.one', 1, KEY);
    await old.ok('POST', 'dropped/rows', paddedRows(0, 50));
    await old.ok('DELETE', 'dropped');
    expect((await stream('big').state()).first_seq).toBeGreaterThan(1);
    // Only the first release stores no snapshot behind a drop.
    const snapshots = async () => (await (await new Objm(admin.connection).open('rankline_snapshots')).list()).length;
    await until(async () => expect(await snapshots()).toBe(release.format === 1 ? 1 : 2));

    const node = await startNode({ trim: 'on', tuning: { patienceMs: 3000 } });
    await until(() => node.logs.some(({ msg, dataset }) => msg === 'snapshot loaded' && dataset === 'big'));
    await expectAgreement([old, node], 'big', release.format >= 2 ? 8 : 5);
    await expectAgreement([old, node], 'Small.one', 2);
    for (const [request, answer] of repeats) expect(await node.ok(...request)).toEqual(answer);
    expect(await node.add('Small.one', 1, KEY)).toMatchObject({ version: 2 });
    // It also clears away the rows that the first release left behind a drop.
    await until(async () => (await stream('dropped').state()).bytes < 1000);
    expect(await old.define('dropped')).toMatchObject({ version: 4 });
  });

  test.concurrent('nodes of both builds agree, and the released one reads all that this one stores', async (context) => {
    const { server, admin, startNode, stream } = await openBench(context);
    const old = await startReleased(context, server, release);
    const node = await startNode({ trim: 'on', tuning: { snapshotBytes: 20_000 } });
    await node.define('d');
    await old.define('dropped');
    const first = await node.add('d', -1, KEY);
    const writeThrough = async (writer, from) => {
      for (let n = from; n < from + 100; n += 10) {
        await writer.ok('POST', 'd/rows', paddedRows(n, n + 10), { 'idempotency-key': `${from}-${n}` });
        await writer.ok('DELETE', `d/rows?key=${n + 3}`);
      }
    };
    await Promise.all([writeThrough(old, 0), writeThrough(node, 50)]);

    // A refused write leaves parts, an abandon record and a probe in the stream.
    await admin.streams.update(stream('d').stream, { max_bytes: (await stream('d').state()).bytes + 300_000 });
    expect((await node.call('POST', 'd/rows', paddedRows(0, 1000))).status).toBe(507);
    await admin.streams.update(stream('d').stream, { max_bytes: -1 });
    await node.logged('writes resumed');
    await node.ok('DELETE', 'dropped');
    const { version } = await node.ok('POST', 'd/rows', paddedRows(200, 250));
    await until(
      async () => (await stream('d').state()).bytes < 60_000 && (await stream('dropped').state()).first_seq > 1,
    );

    const lateOld = await startReleased(context, server, release);
    expect(hasLogged(lateOld, 'snapshot loaded')).toBe(true);
    expect(version).toBe(43);
    await expectAgreement([node, old, lateOld], 'd', version);
    for (const released of [old, lateOld]) {
      expect(await released.add('d', -1, KEY)).toEqual(first);
      expect(await released.define('dropped')).toMatchObject({ version: 3 });
    }
  });

  test.concurrent('every kind of write that the release has is applied alike, whichever build takes it', async (context) => {
    const { server, startNode } = await openBench(context);
    const old = await startReleased(context, server, release);
    const node = await startNode({ trim: 'on', tuning: { snapshotBytes: 1500 } });
    // Each write goes through one build to names that start with a, and through the other to those with b.
    const [toA, toB] = [writesOf(release, 'a.'), writesOf(release, 'b.')];
    const unnamed = ({ status, text }) => ({ status, text: text.replace(/"name":"[ab]\./, '') });
    const made = [];
    for (const index of toA.keys()) {
      const [one, other] = index % 2 === 0 ? [old, node] : [node, old];
      const [a, b] = [await send(one, toA[index]), await send(other, toB[index])];
      expect(unnamed(a), `${toA[index].method} ${toA[index].url}`).toEqual(unnamed(b));
      expect(a.status).toBeLessThan(500);
      if (a.status < 400) made.push([toA[index], a], [toB[index], b]);
    }
    await node.logged('stream trimmed');

    const lateOld = await startReleased(context, server, release);
    expect(hasLogged(lateOld, 'snapshot loaded')).toBe(true);
    const nodes = [node, old, lateOld, await startNode()];
    // A repeat goes through the stream, so each node has then applied all that came before it.
    for (const [write, answer] of made) for (const each of nodes) expect(await send(each, write)).toEqual(answer);
    const reads = [...probesOf(release, 'a.'), ...probesOf(release, 'b.')].filter(({ method }) => method === 'GET');
    for (const read of reads) {
      const answers = await Promise.all(nodes.map((each) => send(each, read)));
      expect(answers).toEqual(nodes.map(() => answers[0]));
    }
  });
});

test.concurrent('the first release sets aside just the datasets that use a new feature, and says why', async (context) => {
  const [release] = RELEASES;
  const { server, startNode } = await openBench(context);
  const old = await startReleased(context, server, release);
  const [first, second] = [await startNode({ trim: 'on', tuning: { snapshotBytes: 1500 } }), await startNode()];
  const writes = everyFormat2Write('');
  await old.define('plain');
  await send(first, writes[0]);
  await first.ok('POST', 'ticks/rows', [{ id: -1, symbol: 'z', time: 0 }]);
  await first.ok('POST', 'ticks/rank', { ids: [-1] });
  await first.ok('DELETE', 'ticks/rows?key=z&on=time&lte=0');
  await expectAgreement([first, second, old], 'ticks', 3);

  // By turns, so that a node may type a write before it has seen the change of definition just made by the other.
  const answers = [];
  for (const [index, write] of writes.entries()) answers.push(await send(index % 2 === 0 ? first : second, write));
  expect(answers.map(({ status }) => status).filter((status) => status >= 400)).toEqual([400, 412, 400]);
  await first.logged('stream trimmed');
  const [late, lateOld] = [await startNode(), await startReleased(context, server, release)];
  await late.logged('snapshot loaded');
  for (const name of ['ticks', 'nets', 'shape']) {
    const { version } = JSON.parse(
      answers.findLast(({ status }, at) => status < 400 && writes[at].url.includes(name)).text,
    );
    await expectAgreement([first, second, late], name, version);
    for (const released of [old, lateOld]) {
      const { detail } = await until(async () => {
        const { status, body } = await released.call('GET', `${name}/range`);
        return status === 503 && body;
      });
      expect(detail).toMatch(/from a newer release: it is in format 2.*Upgrade this node/);
    }
  }
  for (const [index, write] of writes.entries()) {
    if (answers[index].status < 400) expect(await send(late, write)).toEqual(answers[index]);
  }
  await lateOld.add('plain', 1);
  await expectAgreement([first, old, lateOld], 'plain', 2);
});
