import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { modelReferee } from './referee.ts';

const text = fc.string({ unit: fc.constantFrom('a', 'b', 'é'), maxLength: 4 }).map((end) => `shared/${end}`);
const stored = fc.tuple(fc.option(text), fc.option(fc.integer({ min: -9, max: 9 })), fc.option(fc.nat()));
const point = fc.option(fc.integer({ min: -24, max: 24 }).map((n) => (Math.abs(n) > 22 ? n * 100 : n / 2)));
const rows = fc.sample(stored, { seed: 1, numRuns: 400 }).map(([t, n, v]) => ({ t, n, v }));
const probes = fc.sample(fc.record({ t: fc.option(text), n: point }), { seed: 2, numRuns: 500 });
const columns = Object.entries({ t: 'string', n: 'int8', v: 'int64' }).map(([name, type]) => ({
  name,
  type,
  nullable: true,
}));

const app = await createApp({ leafCapacity: 8 });
afterAll(() => app.close());

test.for(['t', '-t', 'n', '-n', 't n', '-t -n', 'n t'])(
  'a dense batch with null and unstorable keys gets the answers of the model when sorted by %s',
  async (order) => {
    const referee = modelReferee(app);
    const compare = async (method, route, body) => {
      const headers = { 'content-type': 'application/json' };
      const url = `/v1/datasets/dense${order.replace(' ', '.')}${route}`;
      expect(await referee.compare({ method, url, headers, body: JSON.stringify(body) }, false)).toContain('"version"');
    };
    const sortBy = order.split(' ');
    await compare('PUT', '', { columns, sortBy });
    await compare('POST', '/rows', rows);
    const all = probes.map((probe) => sortBy.map((name) => probe[name.slice(-1)]));
    // A batch is sorted first only if no key has an unstorable value before its last.
    const uniform = all.filter((key) => key.slice(0, -1).every((v) => typeof v !== 'number' || (v << 24) >> 24 === v));
    for (const keys of [all, uniform]) {
      await compare('POST', '/search', { keys });
      for (const direction of order.endsWith('n') ? ['backward', 'forward', 'nearest'] : ['backward', 'forward']) {
        await compare('POST', '/asof', { keys, direction, select: ['n', 'v'] });
        await compare('POST', '/asof', { keys, direction, exact: false });
      }
    }
  },
);
