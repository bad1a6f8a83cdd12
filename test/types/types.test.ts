import { SocketAddress } from 'node:net';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Fit } from '../../src/types/column-type.ts';
import { compare, orderOf, parse, SEEDED } from './support.ts';

describe.each([
  ['int8', -128n, 127n],
  ['uint16', 0n, 65_535n],
  ['int32', -(2n ** 31n), 2n ** 31n - 1n],
  ['uint32', 0n, 2n ** 32n - 1n],
  ['int64', -(2n ** 63n), 2n ** 63n - 1n],
  ['uint64', 0n, 2n ** 64n - 1n],
  ['decimal(9,0)', -(10n ** 9n) + 1n, 10n ** 9n - 1n],
  ['decimal(18,0)', -(10n ** 18n) + 1n, 10n ** 18n - 1n],
  ['decimal(38,0)', -(10n ** 38n) + 1n, 10n ** 38n - 1n],
])('%s', (type, min, max) => {
  const value = fc
    .tuple(fc.bigInt({ min, max }), fc.bigInt({ min: 0n, max: 127n }))
    .map(([n, shift]) => n >> (shift % BigInt(max.toString(2).length)));

  test('reads back every digit, and orders as the numbers do', () => {
    fc.assert(
      fc.property(value, value, (a, b) => {
        expect(parse(type, a)).toMatchObject({ fit: Fit.exact, text: String(a) });
        expect(orderOf(type, a, b)).toBe(compare(a, b));
      }),
      SEEDED,
    );
  });

  test('says on which side of its range a value falls', () => {
    expect(parse(type, max + 1n)).toMatchObject({ fit: Fit.above, text: String(max) });
    expect(parse(type, min - 1n)).toMatchObject({ fit: Fit.below, text: String(min) });
  });
});

test('float64 prints as String does, and orders as the numbers do', () => {
  const short = fc.tuple(fc.integer(), fc.nat(12)).map(([digits, decimals]) => Number(`${digits}e-${decimals}`));
  const value = fc.oneof(fc.double({ noNaN: true }), short);
  fc.assert(
    fc.property(value, value, (a, b) => {
      expect(parse('float64', a).text).toBe(String(a));
      expect(orderOf('float64', a, b)).toBe(compare(a, b));
    }),
    SEEDED,
  );
});

test('float64 reads long decimals as Number does', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?[1-9]\d{0,11}\.\d{1,12}$/), (text) => {
      expect(Number(parse('float64', text).text)).toBe(Number(text));
    }),
    SEEDED,
  );
});

test('float32 prints a decimal that reads back, and no shorter one does', () => {
  fc.assert(
    fc.property(fc.float({ noNaN: true, noDefaultInfinity: true }), (value) => {
      const shown = Number(parse('float32', value).text);
      expect(Math.fround(shown)).toBe(value + 0);
      const digits = shown.toExponential().replace(/e.*|\D/g, '').length;
      if (digits > 1) expect(Math.fround(Number(value.toPrecision(digits - 1)))).not.toBe(value);
    }),
    SEEDED,
  );
});

test('timestamps print as Date does over all their years, whatever offset they came with', () => {
  const instant = fc.date({
    min: new Date('0000-01-02T00:00Z'),
    max: new Date('9999-12-30T00:00Z'),
    noInvalidDate: true,
  });
  fc.assert(
    fc.property(instant, fc.nat(999), (date, extra) => {
      const iso = date.toISOString();
      const finer = iso.replace('Z', `${String(extra).padStart(3, '0')}Z`);
      const inIndia = new Date(date.getTime() + 330 * 60_000).toISOString().replace('Z', '+05:30');
      expect(parse('timestamp(ms)', inIndia).text).toBe(iso);
      expect(parse('timestamp(us)', finer).text).toBe(finer);
      expect(parse('date', iso.slice(0, 10)).text).toBe(iso.slice(0, 10));
    }),
    SEEDED,
  );
});

test('timestamp(ns) reads back every nanosecond', () => {
  const instant = fc.date({ min: new Date('1678-01-01'), max: new Date('2262-01-01'), noInvalidDate: true });
  fc.assert(
    fc.property(instant, fc.nat(999_999_999), (date, nanoseconds) => {
      const text = `${date.toISOString().slice(0, 20)}${String(nanoseconds).padStart(9, '0')}Z`;
      expect(parse('timestamp(ns)', text).text).toBe(text);
    }),
    SEEDED,
  );
});

test('IPv6 prints as the operating system does', () => {
  const groups = fc.array(fc.oneof(fc.constant(0), fc.nat(0xffff)), { minLength: 7, maxLength: 7 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 0xffff }), groups, (first, rest) => {
      const address = [first, ...rest].map((group) => group.toString(16).toUpperCase()).join(':');
      expect(parse('ip', address).text).toBe(new SocketAddress({ address, family: 'ipv6' }).address);
    }),
    SEEDED,
  );
});

test.each([
  ['int32', '1e3', '1000'],
  ['int32', '-0', '0'],
  ['int32', '12.000', '12'],
  ['decimal(10,2)', '-.5', '-0.50'],
  ['decimal(38,30)', '1', `1.${'0'.repeat(30)}`],
  ['decimal(2,2)', '0.07', '0.07'],
  ['float64', '-0.0', '-0'],
  ['float64', '-1e-999', '-0'],
  // Just above the midpoint of 1 and the next float32, by less than a float64 can tell.
  ['float32', '1.00000005960464477539062500001', '1.0000001'],
  ['float32', '1.000000059604644775390625', '1'],
  ['float32', '340282356779733661637539395458142568447', '3.4028235e+38'],
  ['float32', '1e-45', '1e-45'],
  ['date', '2000-02-29T01:00:00+01', '2000-02-29'],
  ['timestamp(s)', '2024-03-01 12:00 0100', '2024-03-01T11:00:00Z'],
  ['timestamp(ns)', '2262-04-11T23:47:16.854775807Z', '2262-04-11T23:47:16.854775807Z'],
  ['ip', '::FFFF:1.2.3.4', '1.2.3.4'],
  ['ip', '::1.2.3.4', '::102:304'],
  ['ip', '0::0', '::'],
  ['json', ' { "a" : [ 1.50 , "\\u00e9\\/" ] } ', '{"a":[1.50,"é/"]}'],
])('%s reads %s as %s', (type, text, expected) => {
  expect(parse(type, text)).toMatchObject({ fit: Fit.exact, text: expected });
});

test.each([
  ['int32', '1.5', Fit.above],
  ['int32', '', Fit.invalid],
  ['int32', '-', Fit.invalid],
  ['int32', '0x10', Fit.invalid],
  ['int32', 'NaN', Fit.notANumber],
  ['int32', '1e99999999', Fit.tooLong],
  ['float64', '1'.repeat(2000), Fit.tooLong],
  ['float64', ' 1', Fit.invalid],
  ['float64', '1e400', Fit.overflow],
  ['float32', '340282356779733661637539395458142568448', Fit.overflow],
  ['decimal(4,2)', '0.001', Fit.above],
  ['date', '1900-02-29', Fit.invalid],
  ['date', '2024-03-01T00:00:01Z', Fit.above],
  ['timestamp(ms)', '2024-03-01T00:00:00.0001Z', Fit.above],
  ['timestamp(s)', '2016-12-31T23:59:60Z', Fit.invalid],
  ['timestamp(s)', '1709251200', Fit.invalid],
  ['timestamp(s)', '2024-03-01T00:00:0', Fit.invalid],
  ['timestamp(s)', '0000-01-01T00:00:00+01:00', Fit.below],
  ['timestamp(ns)', '2262-04-11T23:47:16.854775808Z', Fit.above],
  ['ip', '01.2.3.4', Fit.invalid],
  ['ip', '1::2::3', Fit.invalid],
  ['ip', '1:2:3:4:5:6:7:8::', Fit.invalid],
  ['bool', 'True', Fit.invalid],
  ['json', '{"a":1}x', Fit.invalid],
])('%s does not store %s', (type, text, fit) => {
  expect(parse(type, text).fit).toBe(fit);
});
