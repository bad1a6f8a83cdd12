import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberRuler } from '../../src/console/plot/number-ruler.ts';
import { timeRuler } from '../../src/console/plot/time-ruler.ts';

function labels(ruler, from, to, gap) {
  return ruler.ticks(ruler.read(from), ruler.read(to), ruler.widthOf(gap)).map(({ label }) => label);
}

test('every finite float is written as it was read', () => {
  const ruler = numberRuler('float64');
  const floats = fc.double({ noNaN: true, noDefaultInfinity: true });
  const survives = (value) => Number(ruler.write(ruler.read(String(value)))) === value;
  fc.assert(fc.property(floats, survives), { seed: 1, numRuns: 1000 });
  expect(['NaN', '-Infinity', '', '.'].map(ruler.read)).toEqual([null, null, null, null]);
});

test.each([
  ['uint64', '18446744073709551615'],
  ['int8', '0'],
  ['int32', '-1200'],
  ['decimal(38,2)', '-123456789012345678901234567890123456.05'],
  ['date', '0001-02-28'],
  ['timestamp(ns)', '1969-12-31T23:59:59.000000001Z'],
  ['timestamp(s)', '9999-12-31T23:59:50Z'],
])('the %s %s keeps every digit', (type, text) => {
  const ruler = (/date|time/.test(type) ? timeRuler : numberRuler)(type);
  expect(ruler.write(ruler.read(text))).toBe(text);
});

test('ticks fall on round numbers, and on the calendar', () => {
  expect(labels(numberRuler('float64'), '-0.25', '0.45', '0.15')).toEqual(['-0.2', '0', '0.2', '0.4']);
  const time = timeRuler('timestamp(ms)');
  expect(labels(time, '1968-06-01', '1981-01-01', '3y')).toEqual(['1970', '1975', '1980']);
  expect(labels(time, '2023-10-02', '2024-04-01', '70d')).toEqual(['2024-01', '2024-04']);
  expect(labels(time, '2024-03-01', '2024-03-12', '3d')).toEqual(['2024-03-04', '2024-03-11']);
  expect(labels(time, '2024-03-01T10:00:00Z', '2024-03-02T12:00:00Z', '7h')).toEqual([
    '12:00\n2024-03-01',
    '00:00\n2024-03-02',
    '12:00',
  ]);
});

test('a step is never finer than the column', () => {
  const rulers = [timeRuler('date'), timeRuler('timestamp(s)'), numberRuler('int8'), numberRuler('decimal(6,2)')];
  expect(rulers.map((ruler) => ruler.step(0n).text)).toEqual(['1d', '1s', '1', '0.01']);
});
