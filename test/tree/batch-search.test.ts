import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish } from '../../src/base/steps.ts';
import { Probes } from '../../src/dataset/probes.ts';
import { searchMany } from '../../src/queries/search.ts';
import { Finger } from '../../src/tree/search/finger.ts';
import { openDataset } from '../support/app.ts';

const SPREADS = {
  even: (n) => n,
  tied: (n) => n % 40,
  skewed: (n) => Math.floor(1.007 ** (n % 2500)) - 500,
};

test.for(
  ['int32', 'int64', 'float32', 'float64'].flatMap((type) => ['n', '-n', 'g n', '-g -n'].map((order) => [type, order])),
)('large batches of %s keys, sorted by %s, get the bounds of a plain search', async ([type, order]) => {
  const sortBy = order.split(' ');
  for (const [seed, spread] of Object.values(SPREADS).entries()) {
    const number = fc.nat(20_000).map((n) => spread(n) / (type.startsWith('float') ? 100 : 1));
    const group = fc.constantFrom('a', 'ab', 'b', null);
    const d = await openDataset({ leafCapacity: 128 });
    await d.define(`g:category? n:${type}?`, order);
    const rows = fc.sample(fc.record({ g: group, n: fc.option(number, { freq: 300 }) }), { seed, numRuns: 2500 });
    // The second write leaves some leaves open.
    for (const batch of [rows.slice(4), rows.slice(0, 4)]) await d.insert(batch, '?positions=false');
    const { definition, rows: tree } = d.app.rankline.catalog.dataset('d');
    const point = fc.option(
      fc.oneof(
        number,
        number,
        number.map((n) => n + 0.005),
      ),
      { freq: 300 },
    );
    const keys = fc.sample(fc.record({ g: group, n: point }), { seed: seed + 9, numRuns: 3000 });
    const probes = new Probes(definition, keys.length);
    for (const [index, key] of keys.entries()) {
      for (const [part, name] of sortBy.entries()) {
        const text = Buffer.from(String(key[name.slice(-1)]));
        if (key[name.slice(-1)] === null) probes.setNull(index, part);
        else probes.parse(index, part, text, 0, text.length);
      }
    }
    const plain = (side) => Float64Array.from(keys, (_, index) => new Finger(tree).search(probes.bound(index, side)));
    expect(finish(searchMany(tree, probes, ['lower', 'upper']))).toEqual([plain('lower'), plain('upper')]);
    expect(finish(searchMany(tree, probes, ['lower']))).toEqual([plain('lower')]);
  }
});
