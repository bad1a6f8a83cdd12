import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Refusal } from '../../../src/base/errors.ts';
import { JsonScanner } from '../../../src/base/json-scanner.ts';
import { readNdjsonRows } from '../../../src/formats/json/read-rows.ts';
import { defined, read, utf16 } from '../support.ts';

const REFUSED = Symbol('refused');
const PIECES = ['', ...'{}[]:,"\\ \t-+.0e1Eu/é\x01', 'null', 'true', '\\u00e9', '\\ud83d', '\\ude00'];
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom(...PIECES)), { maxLength: 2 });
const value = fc.jsonValue({ maxDepth: 3, stringUnit: 'binary' });

function edited(text, changes) {
  const characters = [...text];
  for (const [at, removed, added] of changes) characters.splice(at % (characters.length + 1), removed, added);
  return characters.join('');
}

/** `JSON.parse`, but for lone surrogates, which the contract refuses. */
function peer(text) {
  try {
    const parsed = JSON.parse(text);
    const strings = text.match(/"(?:[^"\\]|\\.)*"/g) ?? [];
    return strings.some((string) => /\p{Surrogate}/u.test(JSON.parse(string))) ? REFUSED : parsed;
  } catch {
    return REFUSED;
  }
}

function scan(text) {
  const scanner = new JsonScanner(Buffer.from(text));
  try {
    scanner.json();
    scanner.expectEnd();
  } catch (error) {
    if (error instanceof Refusal) return REFUSED;
    throw error;
  }
  return JSON.parse(scanner.decodeText());
}

it('the scanner takes the JSON that JSON.parse takes, with the same value, and refuses the rest', () => {
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(value, fc.nat(2), edits, (drawn, indent, changes) => {
    const text = edited(JSON.stringify(drawn, null, indent), changes);
    const expected = peer(text);
    outcomes[expected === REFUSED ? 'refused' : 'read']++;
    expect(scan(text)).toEqual(expected);
  });
  fc.assert(property, { seed: 6, numRuns: 4000 });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(500);
});

it('NDJSON cut anywhere gives the rows of JSON.parse, or is refused at the first line that it refuses', async () => {
  const target = defined('k:int8? v:json?');
  const line = fc.tuple(value, fc.oneof(fc.constant([]), edits), fc.constantFrom('\n', '\r\n', '\r', '\n \n'));
  const encode = fc.constantFrom(
    (text) => text,
    (text) => `\ufeff${text}`,
    (text) => utf16(`\ufeff${text}`),
    (text) => utf16(text, 'be'),
  );
  const cutSizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(
    fc.array(line, { maxLength: 4 }),
    encode,
    cutSizes,
    async (drawn, encoded, sizes) => {
      const text = drawn.map(([v, changes, end]) => `{"v":${edited(JSON.stringify(v), changes)}}${end}`).join('');
      const rows = text.split(/\r\n|\r|\n/).map((row) => (row.trim() === '' ? undefined : peer(row)));
      const result = await read(encoded(text), target, { reader: readNdjsonRows, sizes });
      if (rows.includes(REFUSED)) expect(result.line).toBe(rows.indexOf(REFUSED) + 1);
      else expect(result.values.v.map((cell) => JSON.parse(cell))).toEqual(rows.filter(Boolean).map((row) => row.v));
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 600 });
});
