import fc from 'fast-check';
import { expect, it } from 'vitest';
import { JsonScanner } from '../../src/base/json-scanner.ts';
import { DEFAULT_LIMITS, MAX_VALUE_BYTES } from '../../src/base/limits.ts';
import { skipValue } from '../../src/formats/json/detours.ts';
import { readNdjsonRows } from '../../src/formats/json/read-rows.ts';
import { created, defined, read } from './support.ts';

const NDJSON = { reader: readNdjsonRows, sizes: [65_536] };
const PAST_ANY_LIMIT = MAX_VALUE_BYTES + 9;

it('a long string is unescaped as JSON.parse does it, wherever its pieces end', () => {
  const part = fc.constantFrom(
    'a',
    'é',
    '\\n',
    '\\"',
    '\\\\',
    '\\/',
    '\\u0001',
    '\\u00e9',
    '\\u20AC',
    '\\ud83d\\ude00',
  );
  fc.assert(
    fc.property(fc.nat(12), fc.array(part, { minLength: 1 }), (lead, parts) => {
      const text = `"${'x'.repeat(lead)}${parts.join('').repeat(1500)}"`;
      const scanner = new JsonScanner(Buffer.from(`${text} [ ${text} ]`));
      scanner.value();
      expect(scanner.decodeText()).toBe(JSON.parse(text));
      scanner.json();
      expect(scanner.decodeText()).toBe(JSON.stringify([JSON.parse(text)]));
    }),
    { seed: 60, numRuns: 100 },
  );
});

it.each([
  ['string', `"${'a'.repeat(PAST_ANY_LIMIT)}`],
  ['string in a list', `["${'a'.repeat(PAST_ANY_LIMIT)}`],
  ['number', `${'1'.repeat(PAST_ANY_LIMIT)}.`],
])('a %s that no limit allows is refused before its malformed end', async (_, value) => {
  expect(await read(`{"k":${value}`, created('k'), NDJSON)).toMatchObject({ code: 'too_large', column: 'k', line: 1 });
});

it.each(['a', '\\n'])('a string of %s that is left out may be of any size, and is passed in steps', async (unit) => {
  const text = `"${unit.repeat(PAST_ANY_LIMIT)}"`;
  const { values } = await read(`{"blob":${text},"k":1}`, created('k'), { ...NDJSON, omit: ['blob'] });
  expect(values).toEqual({ k: ['1'] });
  expect([...skipValue(new JsonScanner(Buffer.from(text)))].length).toBeGreaterThan(text.length / 65_536);
});

it('long CSV rows are read, skipped when blank, and refused as short ones are', async () => {
  const [long, blank] = ['ab', ' '].map((text) => text.repeat(100_000));
  const body = `k,a,b\r1,${long}, "${long}""\n"\r${blank},,${blank}\r\n2,${blank}x,${long}`;
  const sizes = [32_768, 1, 5000];
  expect((await read(body, created('k'), { sizes })).values).toEqual({
    k: ['1', '2'],
    a: [long, `${blank}x`],
    b: [`${long}"\n`, long],
  });
  const target = defined('k:int8 a:string b:string');
  expect(await read(`${body}\n300,${long},b`, target, { sizes })).toMatchObject({ column: 'k', row: 2, line: 6 });
  expect(await read(`${body}\n3,${long}`, target, { sizes })).toMatchObject({ code: 'invalid_value', line: 6 });
  const tooLong = `${body}\n3,${'a'.repeat(DEFAULT_LIMITS.valueBytes + 50_000)},b`;
  expect(await read(tooLong, target, { sizes })).toMatchObject({ code: 'too_large', column: 'a', line: 6 });
});
