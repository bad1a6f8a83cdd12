import { expect, test } from 'vitest';
import { createDraw, generateRows } from '../../src/verify/generate-rows.ts';

test('the generator is minstd_rand, whose 10,000th value the C++ standard gives', () => {
  const draw = createDraw(1);
  expect(Array.from({ length: 10_000 }, () => draw(2 ** 31)).at(-1)).toBe(399_268_537);
});

test('a cell draws its pattern, then its ranges from left to right', () => {
  // The states from seed 1 are 48271, 182605794, 1291394886, 1914720637, 2078669041 and 407355683.
  const columns = [{ name: 'k', patterns: ['null', '"<row>:<000..099>:<10..19>"'] }];
  expect(generateRows({ seed: 1, rows: 2, columns })).toBe('[{"k":"0:094:16"},{"k":"1:041:13"}]');
});
