import { describe, expect, it, onTestFinished } from 'vitest';
import { everyCommand } from './every-write.ts';
import { catalogAfter, drop, idsOf, insert, keyed, logParts, plainCatalog, upTo } from './fixtures.ts';

/**
 * What every form of `Log` must do. `newStore` is called once a test, and resolves to a function that makes an
 * unopened log over that store from `{ applier, logger, observer }`.
 */
export function logSuite(form, { newStore, isDurable }) {
  const openOver = async (makeLog) => {
    const parts = logParts();
    const log = await makeLog(parts);
    onTestFinished(() => log.close());
    await log.open();
    return { log, catalog: parts.catalog };
  };
  const open = async () => openOver(await newStore());

  describe(`the ${form} log`, () => {
    it('is ready and serves every name once it is open', async () => {
      const { log } = await open();
      expect(log.status()).toMatchObject({ ready: true, writesStopped: null });
      expect(log.refusalFor('a')).toBeNull();
    });

    it('has applied a write by the time it answers with the outcome', async () => {
      const { log, catalog } = await open();
      expect(await log.append(insert('a', [7, 8]))).toMatchObject({ kind: 'inserted', version: 1, inserted: 2 });
      expect(idsOf(catalog, 'a')).toEqual([7, 8]);
      await log.catchUp('a');
      expect(catalog.version('a')).toBe(1);
    });

    it('applies concurrent writes to each name in the order of the calls', async () => {
      const { log, catalog } = await open();
      const outcomes = await Promise.all(upTo(100).map((id) => log.append(insert(id % 2 ? 'a' : 'A', [id]))));
      expect(outcomes.map(({ version }) => version)).toEqual(upTo(100).map((id) => (id >> 1) + 1));
      expect(idsOf(catalog, 'A')).toEqual(upTo(50).map((index) => index * 2));
    });

    it('keeps a small write behind a write of several megabytes', async () => {
      const { log, catalog } = await open();
      await Promise.all([log.append(insert('a', upTo(3000), 'x'.repeat(1000))), log.append(insert('a', [3000]))]);
      expect(idsOf(catalog, 'a')).toEqual(upTo(3001));
    });

    it('rejects a write that is refused when applied, and goes on as if it had not come', async () => {
      const { log, catalog } = await open();
      await log.append(insert('a', [1]));
      await expect(log.append(insert('a', [2, 1]))).rejects.toMatchObject({ code: 'duplicate_id' });
      await expect(log.append(drop('b'))).rejects.toMatchObject({ code: 'dataset_not_found' });
      expect(await log.append(insert('a', [3]))).toMatchObject({ version: 2 });
      expect(idsOf(catalog, 'a')).toEqual([1, 3]);
    });

    it('lets exactly one of several writes that ask for the same version through', async () => {
      const { log } = await open();
      await log.append(insert('a', [0]));
      const results = await Promise.allSettled(
        [1, 2, 3].map((id) => log.append({ ...insert('a', [id]), ifMatch: [1] })),
      );
      expect(results.map(({ value, reason }) => value?.version ?? reason.code)).toEqual([
        2,
        'version_mismatch',
        'version_mismatch',
      ]);
    });

    it('applies concurrent writes with one idempotency key once', async () => {
      const { log, catalog } = await open();
      const outcomes = await Promise.all(upTo(3).map(() => log.append(keyed('k', insert('a', [1])))));
      expect(outcomes.map(({ version }) => version)).toEqual([1, 1, 1]);
      expect(idsOf(catalog, 'a')).toEqual([1]);
    });

    it('finishes the writes under way when it closes, and refuses later ones', async () => {
      const { log, catalog } = await open();
      const underWay = log.append(insert('a', upTo(5000)));
      await log.close();
      expect(catalog.dataset('a').count).toBe(5000);
      expect(await underWay).toMatchObject({ version: 1 });
      await expect(log.append(insert('a', [-1]))).rejects.toMatchObject({ code: 'unavailable' });
      expect(log.status().writesStopped).not.toBeNull();
    });

    it('builds from every kind of command what applying it directly builds', async () => {
      const commands = await everyCommand();
      const { log, catalog } = await open();
      await Promise.allSettled(commands.map((command) => log.append(command)));
      expect(plainCatalog(catalog)).toEqual(plainCatalog(catalogAfter(commands)));
    });

    if (!isDurable) return;

    it('gives a later process all that it held, which then goes on from there', async () => {
      const commands = [...(await everyCommand()), insert('big', upTo(300), 'x'.repeat(10_000))];
      const makeLog = await newStore();
      const first = await openOver(makeLog);
      await Promise.allSettled(commands.map((command) => first.log.append(command)));
      await first.log.close();
      const { log, catalog } = await openOver(makeLog);
      expect(plainCatalog(catalog)).toEqual(plainCatalog(catalogAfter(commands)));
      expect(await log.append(insert('big', [300]))).toMatchObject({ version: 2 });
    });
  });
}
