import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { sendTo } from '../determinism/harness.ts';
import { checkApp } from '../support/check-tree.ts';
import { termsOf } from './definitions.ts';
import { histories, playHistory, RUNS, SEED } from './histories.ts';
import { type Operation, requestFor } from './operation.ts';
import { reads } from './reads.ts';

/** The two differ only in their version, and in what a cursor says of its order. */
function comparable(body: string): string {
  return body.replace(/"version":"?\d+"?/, '').replace(/"next":"([\w-]+)"/, (_, cursor) =>
    Buffer.from(cursor, 'base64url')
      .toString()
      .replace(/^[^[]*/, ''),
  );
}

test.for([2, 4])(
  'after any history, a read in a named order is answered as it is once sortBy is that order, at leaf capacity %i',
  { timeout: 60_000 + RUNS * 1000 },
  async (leafCapacity) => {
    const app = await createApp({ leafCapacity, keepsLeavesOpen: leafCapacity === 2 });
    onTestFinished(() => app.close());
    const send = sendTo(app);
    const ask = async (request): Promise<string> => (await send(request)).body;
    let [datasets, rowsSeen] = [0, 0];
    const agrees = fc.asyncProperty(histories(70, 'all', 1), fc.nat(), async (history, seed) => {
      const dataset = `random-${datasets++}`;
      const call = (operation: Operation) => send(requestFor(dataset, operation));
      const answerTo = async (read: Operation, order?: string) => {
        const { status, body } = await call({ ...read, given: { ...read.given, order } });
        return status === 200 ? comparable(body) : status;
      };
      await playHistory({ ask, compare: ask }, dataset, history);
      checkApp(app);
      const { definition } = history.at(-1);
      const asked = [];
      for (const [name, order] of Object.entries(definition.orders)) {
        const sample = fc.sample(reads({ ...definition, ...order }), { seed, numRuns: 30 });
        const some = [{ method: 'GET', route: '/export' }, ...sample.filter(({ route }) => route !== '')];
        asked.push({ order, some, answers: await Promise.all(some.map((read) => answerTo(read, `"${name}"`))) });
      }
      for (const { order, some, answers } of asked) {
        const body = JSON.stringify({ sortBy: termsOf(order), orders: null });
        const changed = await call({ method: 'PATCH', route: '', body });
        rowsSeen += JSON.parse(changed.body).count;
        for (const [at, read] of some.entries()) expect(answers[at], JSON.stringify(read)).toBe(await answerTo(read));
      }
      await call({ method: 'DELETE', route: '' });
    });
    await fc.assert(agrees, { seed: SEED * 100 + leafCapacity, numRuns: Math.ceil(RUNS / 2) });
    expect(rowsSeen).toBeGreaterThan(0);
  },
);
