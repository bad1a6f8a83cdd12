import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BRIEF } from '../../src/base/memory.ts';
import { finish } from '../../src/base/steps.ts';
import { AFTER_EQUALS, BEFORE_EQUALS, Chunk } from '../../src/tree/leaves/chunk.ts';
import { Layout } from '../../src/tree/leaves/layout.ts';
import { PackedLeaf } from '../../src/tree/leaves/packed-leaf.ts';
import { rowNumbers, sortRows } from '../../src/tree/sorting/sort.ts';
import { printed } from '../../src/types/column-type.ts';
import { typeNamed } from '../../src/types/registry.ts';
import { vectorOf } from './vector-of.ts';

const SEED = Number(process.env.PROPERTY_SEED ?? 13);
const RUNS = Number(process.env.PROPERTY_RUNS ?? 60);

const bigints = (min, max) => {
  const clamp = (value) => [min, value, max].sort((a, b) => Number(a - b))[1];
  const edges = [min, max, 0n, 2n ** 31n, 2n ** 32n, 2n ** 50n, 2n ** 53n, -(2n ** 32n), -(2n ** 50n)].map(clamp);
  const any = fc.oneof(fc.constantFrom(...edges), fc.bigInt({ min, max }));
  const near = fc.tuple(any, fc.integer({ min: 0, max: 56 }), fc.constantFrom(1n, 7n, 60_000_000n));
  const usual = near.map(([base, bits, step]) =>
    fc.bigInt({ min: -(2n ** BigInt(bits)), max: 2n ** BigInt(bits) }).map((offset) => clamp(base + offset * step)),
  );
  return { usual, odd: any };
};
const floats = (any, digits) => ({
  usual: fc.oneof(
    fc
      .tuple(fc.nat(digits), fc.nat(digits))
      .map(([size, decimals]) =>
        fc.integer({ min: -(10 ** size), max: 10 ** size }).map((units) => `${units}e-${decimals}`),
      ),
    fc.constant(fc.nat(2 ** 20).map((units) => 0.7 + units * 2 ** -52)),
    fc.constant(any),
  ),
  odd: fc.oneof(any, fc.constantFrom(Number.NaN, -0, 0, 1 / 0, -1 / 0, 1e-45, 0.1 + 0.2)),
});
const letters = fc.string({ unit: fc.constantFrom('a', 'b', '\0', 'é'), maxLength: 4 });
const texts = {
  usual: fc.constantFrom('', 'shared/', 'x'.repeat(253)).map((prefix) => letters.map((rest) => prefix + rest)),
  odd: fc.oneof(letters, fc.constantFrom('', 'shared', 'x'.repeat(300))),
};
const bytes = fc.nat(255);

/** For each type, ways to choose what most of a leaf holds, and values that do not fit in with those. */
const VALUES = {
  int32: bigints(-(2n ** 31n), 2n ** 31n - 1n),
  int64: bigints(-(2n ** 63n), 2n ** 63n - 1n),
  uint64: bigints(0n, 2n ** 64n - 1n),
  'decimal(38,0)': bigints(1n - 10n ** 38n, 10n ** 38n - 1n),
  float32: floats(fc.float(), 8),
  float64: floats(fc.double(), 15),
  ip: { usual: fc.constant(fc.tuple(bytes, bytes).map(([a, b]) => `10.0.${a}.${b}`)), odd: fc.ipV6() },
  string: texts,
  category: texts,
};

function columnsOf({ usual, odd }) {
  return fc.tuple(usual, fc.constantFrom(0, 0, 1, 20), fc.constantFrom(0, 0, 1, 60)).chain(([most, odds, nulls]) => {
    const choices = [
      [most, 40],
      [odd, odds],
      [fc.constant(null), nulls],
    ];
    const value = fc.oneof(...choices.map(([arbitrary, weight]) => ({ arbitrary, weight })));
    const probes = fc.array(fc.oneof(most, odd, fc.constant(null)), { minLength: 12, maxLength: 12 });
    return fc.tuple(fc.array(value, { minLength: 1, maxLength: 200, size: 'max' }), probes);
  });
}

function pack(type, vector, count, arrivalOf = (row) => row + 1) {
  const chunk = new Chunk(
    [vector],
    Float64Array.from({ length: count }, (_, row) => arrivalOf(row)),
    0,
  );
  chunk.length = count;
  return [chunk, new PackedLeaf(chunk, new Layout([type.storage]))];
}

const shown = (type, vector, from, to) =>
  Array.from({ length: to - from }, (_, at) => (vector.isNull(from + at) ? null : printed(type, vector, from + at)));

describe.each(Object.keys(VALUES))('a packed column of %s', (name) => {
  const type = typeNamed(name);

  test('gives back any run of its values exactly', () => {
    const property = fc.property(columnsOf(VALUES[name]), fc.nat(), fc.nat(), ([values], first, second) => {
      const vector = vectorOf(type, values);
      const [, leaf] = pack(type, vector, values.length);
      const [from, to] = [first, second].map((at) => at % (values.length + 1)).sort((a, b) => a - b);
      for (const [start, end] of [
        [0, values.length],
        [from, to],
      ]) {
        const copy = leaf.layout.newVector(0, end - start + 1, BRIEF);
        leaf.move();
        leaf.copyRows(0, start, end, copy, 1);
        expect(shown(type, copy, 1, end - start + 1)).toEqual(shown(type, vector, start, end));
      }
    });
    fc.assert(property, { seed: SEED, numRuns: RUNS });
  });

  test('is searched in place as its open twin is', () => {
    const property = fc.property(columnsOf(VALUES[name]), fc.constantFrom(1, -1), ([values, others], sign) => {
      const order = finish(rowNumbers(values.length));
      finish(sortRows(order, [vectorOf(type, values)], [sign]));
      const sorted = Array.from(order, (row) => values[row]);
      const [chunk, leaf] = pack(type, vectorOf(type, sorted), values.length, (row) => 2 ** 31 - 50 + order[row]);
      const probes = [...others, ...values.slice(0, 8)];
      const vectors = [vectorOf(type, probes)];
      const answers = (subject) =>
        [...probes.keys()].flatMap((row) =>
          [BEFORE_EQUALS, AFTER_EQUALS, 2 ** 31 - 40].map((tiebreak) => {
            const probe = { vectors, row, length: 1, tiebreak };
            const found = subject.partition(probe, [sign]);
            const at = row % values.length;
            return [
              found,
              subject.gallop(probe, [sign], found >> 1),
              subject.compareKey(at, probe, [sign]),
              subject.isBefore(at, probe, [sign]),
            ];
          }),
        );
      expect(answers(leaf)).toEqual(answers(chunk));
    });
    fc.assert(property, { seed: SEED, numRuns: RUNS });
  });
});

const scatter = (row, range) => (Math.imul(row * row + 1, 0x9e3779b1) >>> 8) % range;

test.each([
  ['a minute apart', 'int64', (row) => 1_700_000_000_000_000 + row * 60_000_000, 0],
  ['prices in cents', 'float64', (row) => `${10_000 + scatter(row, 1000)}e-2`, 10],
  ['prices with a NaN among them', 'float64', (row) => (row === 9 ? Number.NaN : `${scatter(row, 1000)}e-2`), 11],
  ['sizes with nulls', 'int64', (row) => (row % 3 === 0 ? null : 1e15 + scatter(row, 256)), 9],
  ['one of four long categories', 'category', (row) => String(scatter(row, 4)).repeat(200), 2],
  ['sorted paths', 'string', (row) => `https://example.com/catalog/items/${1000 + row}`, 25],
])('values that are %s take few bits a row', (_, name, valueAt, mostBits) => {
  const type = typeNamed(name);
  const HEADER_BYTES = 256;
  const [, leaf] = pack(
    type,
    vectorOf(
      type,
      Array.from({ length: 512 }, (_, row) => valueAt(row)),
    ),
    512,
  );
  expect(leaf.memoryBytes).toBeLessThanOrEqual(HEADER_BYTES + (mostBits * 512) / 8);
});
