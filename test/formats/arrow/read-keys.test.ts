import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Definition } from '../../../src/dataset/definition.ts';
import { readArrowKeys } from '../../../src/formats/arrow/read-keys.ts';
import { Fit, printed } from '../../../src/types/column-type.ts';
import { contextOf, counts, ipc, refusalOf, uploadOf } from './support.ts';

function probe(types, vectors, options) {
  const columns = types.map((type, index) => ({ name: `c${index}`, type }));
  const definition = new Definition({ columns, sortBy: columns.map(({ name }) => name) });
  return readArrowKeys(uploadOf(ipc({ ...vectors })), definition, contextOf(options)).then((probes) => {
    return { probes, type: definition.key[0].type };
  });
}

const DAY = 86_400n * 10n ** 9n;
/** Each with its bits, its sign, and its unit: in billionths, or in nanoseconds. */
const NUMBERS = [
  ...[8, 16, 32, 64].flatMap((bits) =>
    [true, false].map((signed) => [new arrow.Int(signed, bits), bits, signed, 10n ** 9n]),
  ),
  ...[0, 2, 9].flatMap((scale) =>
    [128, 256].map((bits) => [new arrow.Decimal(scale, 38, bits), bits, true, 10n ** BigInt(9 - scale)]),
  ),
];
const TIMES = [
  [new arrow.DateDay(), 32, true, DAY],
  [new arrow.DateMillisecond(), 64, true, 10n ** 6n],
  ...[0, 1, 2, 3].map((unit) => [new arrow.Timestamp(unit), 64, true, 1000n ** BigInt(3 - unit)]),
];
const NUMBER_COLUMNS = [
  ...['int8', 'uint8', 'int32', 'uint32', 'int64', 'uint64', 'decimal(18,0)'].map((name) => [name, 10n ** 9n]),
  ...['decimal(5,2)', 'decimal(12,2)', 'decimal(20,2)'].map((name) => [name, 10n ** 7n]),
  ['decimal(38,9)', 1n],
];
const TIME_COLUMNS = [
  ['date', DAY],
  ...['ns', 'us', 'ms', 's'].map((unit, index) => [`timestamp(${unit})`, 1000n ** BigInt(index)]),
];

/** Every magnitude, and the neighbours of powers of two and ten, where carries and bounds lie. */
const SAMPLES = [
  ...[7, 8, 31, 32, 53, 63, 64, 127].map((bits) => 2n ** BigInt(bits)),
  ...[0, 3, 5, 9, 12, 18, 20, 38].map((digits) => 10n ** BigInt(digits)),
  ...fc
    .sample(fc.noBias(fc.bigInt(0n, 2n ** 70n)), { seed: 7, numRuns: 70 })
    .map((value, shift) => value >> BigInt(shift)),
  19_000n * DAY,
  19_000n * 86_400_000n,
].flatMap((value) => [value - 1n, value, value + 1n, 1n - value, -value, -value - 1n]);

test.each([
  ['number', NUMBERS, NUMBER_COLUMNS],
  ['time', TIMES, TIME_COLUMNS],
])('every Arrow %s probes every such column where whole-number arithmetic puts it', async (_, sources, columns) => {
  for (const [source, bits, signed, sourceUnit] of sources) {
    const values = SAMPLES.filter((value) => value === (signed ? BigInt.asIntN : BigInt.asUintN)(bits, value));
    const vector = counts(source, values);
    for (const [name, unit] of columns) {
      const { probes, type } = await probe([name], [vector]);
      const expected = values.map((value) => {
        const rest = (((value * sourceUnit) % unit) + unit) % unit;
        const floor = (value * sourceUnit - rest) / unit;
        if (floor < type.min) return `${type.min} ${Fit.below}`;
        return floor > type.max ? `${type.max} ${Fit.above}` : `${floor} ${rest === 0n ? Fit.exact : Fit.above}`;
      });
      const actual = values.map((_, row) => `${type.read(probes.vectors[0], row)} ${probes.fits[row]}`);
      expect(actual, `${source} into ${name}`).toEqual(expected);
    }
  }
});

test.each([
  ['int8', 2, '2', Fit.exact],
  ['int8', -0, '0', Fit.exact],
  ['int8', -2.5, '-3', Fit.above],
  ['int8', -128.5, '-128', Fit.below],
  ['int8', 300, '127', Fit.above],
  ['int8', -1 / 0, '-128', Fit.below],
  ['int8', Number.NaN, '127', Fit.notANumber],
  ['int64', 2 ** 62, '4611686018427387904', Fit.exact],
  ['decimal(5,2)', 19.99, '19.99', Fit.exact],
  ['decimal(5,2)', 19.995, '19.99', Fit.above],
  ['float32', 1.1, '1.1', Fit.exact],
  ['float32', 1e300, 'Infinity', Fit.exact],
])('in a %s column the float64 %d stands at or beside %s', async (name, value, neighbour, fit) => {
  const { probes, type } = await probe([name], [arrow.vectorFromArray([value])]);
  expect([printed(type, probes.vectors[0], 0), probes.fits[0]]).toEqual([neighbour, fit]);
});

test('values after the first unstorable one do not decide, and that one can be spelled from any batch', async () => {
  const batches = (a, b) => arrow.vectorFromArray(a).concat(arrow.vectorFromArray(b));
  const { probes } = await probe(
    ['int8', 'int8', 'int8'],
    [batches([1, 1.5], [null, 1]), batches([1, 2.5], [-300, 1])],
  );
  expect([...probes.lengths]).toEqual([2, 2, 2, 2]);
  expect([...probes.decidingLengths]).toEqual([2, 1, 2, 2]);
  expect([...probes.fits]).toEqual([Fit.exact, Fit.above, Fit.below, Fit.exact]);
  expect([probes.spelling(1), probes.spelling(2), probes.vectors[0].isNull(2)]).toEqual(['1.5', '-300', true]);
});

test('a dictionary entry that cannot be stored is so each time that it is used', async () => {
  const { probes } = await probe(['int8'], [arrow.vectorFromArray(['1.5', '1', '1.5', '1'])]);
  expect([...probes.fits, probes.spelling(2)]).toEqual([Fit.above, Fit.exact, Fit.above, Fit.exact, '1.5']);
});

test('too many keys or columns, and values of the wrong kind, are refused', async () => {
  const three = arrow.vectorFromArray([null, 2, 3]);
  expect((await probe(['int8'], [three], { limits: { batchKeys: 3 } })).probes.count).toBe(3);
  expect((await refusalOf(probe(['int8'], [three], { limits: { batchKeys: 2 } }))).code).toBe('too_large');
  expect((await refusalOf(probe(['int8'], [three, three]))).code).toBe('invalid_request');
  expect(await refusalOf(probe(['date'], [three]))).toMatchObject({ code: 'invalid_value', row: 1, column: 'c0' });
});
