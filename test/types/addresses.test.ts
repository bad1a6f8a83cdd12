import { isIP } from 'node:net';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Fit } from '../../src/types/column-type.ts';
import { misfit } from '../../src/types/misfit.ts';
import { typeNamed } from '../../src/types/registry.ts';
import { compare, orderOf, parse, SEEDED } from './support.ts';

const CIDR = typeNamed('cidr');
const IPV4 = 0xffffn << 32n;

test('text is an address just when Node says so', () => {
  const piece = fc.constantFrom(':', ':', '::', '.', '0', '1', '00', '256', 'aB', 'ffff', 'g', '1.2.3.4', '1:2:3:');
  const edited = fc
    .tuple(fc.oneof(fc.ipV4(), fc.ipV6()), fc.nat(40), fc.nat(3), fc.option(piece))
    .map(([text, at, cut, put]) => text.slice(0, at) + (put ?? '') + text.slice(at + cut));
  const joined = fc.array(piece, { maxLength: 9 }).map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(fc.oneof(edited, joined), (text) => {
      for (const type of ['ip', 'cidr']) expect(parse(type, text).fit === Fit.exact).toBe(isIP(text) !== 0);
    }),
    { ...SEEDED, numRuns: 10_000 },
  );
});

test.each([
  ['10.1.0.0/16', '10.1.0.0/16'],
  ['192.0.2.7', '192.0.2.7/32'],
  ['0.0.0.0/0', '0.0.0.0/0'],
  ['128.0.0.0/1', '128.0.0.0/1'],
  ['2001:DB8:0::/32', '2001:db8::/32'],
  ['::1', '::1/128'],
  ['::/0', '::/0'],
  ['::ffff:10.0.0.0/104', '10.0.0.0/8'],
  ['::ffff:0:0/96', '0.0.0.0/0'],
  ['::fffe:0:0/95', '::fffe:0:0/95'],
])('cidr reads %s as %s', (text, expected) => {
  expect(parse('cidr', text)).toMatchObject({ fit: Fit.exact, text: expected });
});

test.each(['', '/', '/8', '10.0.0.0/', '10.0.0.0/33', '10.0.0.0/08', '10/8', '::/129', '::/-0', '::/8/8', '::/ 8'])(
  'cidr refuses %j',
  (text) => expect(parse('cidr', text).fit).toBe(Fit.invalid),
);

test.each([
  ['10.1.2.3/8', '10.0.0.0/8'],
  ['255.0.0.0/0', '0.0.0.0/0'],
  ['2001:db8::1/127', '2001:db8::/127'],
  ['::ffff:10.0.0.1/120', '10.0.0.0/24'],
  ['::ffff:10.0.0.0/8', '::/8'],
])('%s has bits past its length, and the refusal names %s', (text, meant) => {
  const { fit } = parse('cidr', text);
  expect(fit).toBe(Fit.invalid);
  expect(misfit({ name: 'net', type: CIDR }, text, fit).message).toContain(`write "${meant}" for the network`);
});

function networkOf(address: bigint, length: number) {
  const size = 1n << BigInt(128 - length);
  const first = address - (address % size);
  const groups = first.toString(16).padStart(32, '0').match(/.{4}/g) as string[];
  return { first, length, text: `${groups.join(':')}/${length}` };
}

const address = fc.oneof(
  fc.bigInt({ min: 0n, max: 2n ** 128n - 1n }),
  fc.bigInt({ min: IPV4, max: IPV4 + 2n ** 32n - 1n }),
);
// The second address differs from the first in one bit, so that many pairs nest.
const pair = fc.tuple(address, fc.nat(127), fc.nat(128), fc.nat(128)).map(([near, bit, one, other]) => {
  return [networkOf(near, one), networkOf(near ^ (1n << BigInt(bit)), other)];
});

test('networks read back as they print, and order by first address, then the wider first', () => {
  fc.assert(
    fc.property(pair, ([a, b]) => {
      expect(orderOf('cidr', a.text, parse('cidr', a.text).text)).toBe(0);
      expect(Math.sign(orderOf('cidr', a.text, b.text))).toBe(compare(a.first, b.first) || compare(a.length, b.length));
    }),
    SEEDED,
  );
});

test('the network that a refusal names has the bits past its length cleared', () => {
  fc.assert(
    fc.property(address, fc.nat(127), (bits, length) => {
      const given = networkOf(bits | 1n, 128).text.replace('/128', `/${length}`);
      expect(CIDR.fault(given)).toContain(`write "${parse('cidr', networkOf(bits, length).text).text}" for`);
    }),
    SEEDED,
  );
});
