import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Refusal } from '../../../src/base/errors.ts';
import { DEFAULT_LIMITS } from '../../../src/base/limits.ts';
import { CsvScanner } from '../../../src/formats/csv/scanner.ts';
import { created, cut, defined, read } from '../support.ts';

const cutSizes = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 5 });
const textOf = (pieces, maxLength) => fc.string({ unit: fc.constantFrom(...pieces), maxLength, size: 'max' });
const LINE_ENDS = ['\r\n', '\n', '\r'];

/** Records of cells, with null for a bare blank, and the line of each; null if refused. */
function scan(text, delimiter, sizes) {
  const scanner = new CsvScanner(delimiter, DEFAULT_LIMITS);
  const records = [];
  const lines = [];
  const take = () => {
    while (scanner.next()) {
      const cellAt = (_, cell) => scanner.excerpt(cell) || (scanner.quoted[cell] ? '' : null);
      records.push(Array.from({ length: scanner.count }, cellAt));
      lines.push(scanner.line);
    }
  };
  try {
    for (const piece of cut(Buffer.from(text), sizes)) {
      scanner.feed(piece);
      take();
    }
    scanner.finish();
    take();
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
  return { records, lines };
}

function peer(text, delimiter, options = {}) {
  const cast = (value, { quoting }) => (value === '' && !quoting ? null : value);
  try {
    return parse(text, { delimiter, record_delimiter: LINE_ENDS, relax_column_count: true, cast, ...options });
  } catch (error) {
    return error.code;
  }
}

it('well-formed CSV, cut anywhere, splits as csv-parse splits it, with the right lines', () => {
  const cell = fc.tuple(textOf(['a', '1', ' ', 'é', '😀', '\0', '"', ',', ';', '\t', '\r', '\n'], 5), fc.boolean());
  const record = fc.tuple(fc.array(cell, { minLength: 2, maxLength: 4 }), fc.constantFrom(...LINE_ENDS));
  const property = fc.property(
    fc.array(record),
    fc.constantFrom(',', ';', '\t', '|'),
    cutSizes,
    (rows, delimiter, sizes) => {
      const spell = ([text, quotes]) => (quotes || /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const texts = rows.map(([cells, end]) => cells.map(spell).join(delimiter) + end);
      const lines = texts.map(
        (_, index) =>
          texts
            .slice(0, index)
            .join('')
            .split(/\r\n|\r|\n/).length,
      );
      expect(scan(texts.join(''), delimiter, sizes)).toEqual({ records: peer(texts.join(''), delimiter), lines });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

it('any jumble gets the cells that csv-parse gives, or is refused as csv-parse refuses it', () => {
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(textOf(['a', 'é', '"', '""', ',', ',', '\n', '\r'], 14), cutSizes, (text, sizes) => {
    const records = scan(text, ',', sizes)?.records ?? null;
    const strict = peer(text, ',');
    outcomes[records === null ? 'refused' : 'read']++;
    if (Array.isArray(strict)) expect(records).toEqual(strict);
    // A quote within a bare cell is text to us, which csv-parse allows only on request.
    else if (strict !== 'INVALID_OPENING_QUOTE') expect(records).toBeNull();
    else if (records !== null) expect(records).toEqual(peer(text, ',', { relax_quotes: true }));
  });
  fc.assert(property, { seed: 2, numRuns: 4000 });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(500);
});

it('the reader gives any file one answer however it is cut, and never fails but by a refusal', async () => {
  const pieces = ['k', 'v', ',', ',', ';', '\t', '\n', '\n', '\r\n', '"', ' ', '1', '234', '.', '-', 'NA', 'é', '\0'];
  const start = fc.constantFrom('', 'k\n', 'k,v\n', 'k;v\r\n', 'sep=;\n', 'k, v\n1, ', 'k,v\n3/4/2024,');
  const types = ['float64', 'int8', 'string', 'date', 'json', 'bool'];
  const target = fc.constantFrom(created('k'), ...types.map((type) => defined(`k:string? v:${type}?`)));
  const encoding = fc.constantFrom('utf8', 'utf8', 'latin1', 'utf16le');
  const property = fc.asyncProperty(start, textOf(pieces, 12), encoding, target, cutSizes, async (...given) => {
    const [first, rest, name, chosen, sizes] = given;
    const body = Buffer.from(first + rest, name);
    expect(await read(body, chosen, { sizes })).toEqual(await read(body, chosen, { sizes: [4096] }));
  });
  await fc.assert(property, { seed: 3, numRuns: 1000 });
});

it('numbers in any local spelling are read as Intl wrote them, or refused as ambiguous', async () => {
  const locale = fc.constantFrom('en-US', 'en-IN', 'de-DE', 'de-CH', 'fr-FR', 'sv-SE', 'es-ES');
  const number = fc.tuple(fc.integer({ min: -9_999_999, max: 9_999_999 }), fc.nat(4), fc.nat(4));
  const property = fc.asyncProperty(locale, fc.array(number, { minLength: 1, maxLength: 3 }), async (name, drawn) => {
    const numbers = drawn.map(([digits, dropped, decimals]) => Math.trunc(digits / 10 ** dropped) / 10 ** decimals + 0);
    const format = new Intl.NumberFormat(name, { maximumFractionDigits: 4 });
    const result = await read(`k;v\n${numbers.map((value) => `1;${format.format(value)}\n`).join('')}`, created('k'));
    if (result.code === undefined) expect(result.values.v.map(Number)).toEqual(numbers);
    else
      expect(result).toMatchObject({
        code: 'ambiguous_input',
        detail: expect.stringMatching(/^"[-−]?\d{1,3}[.,]\d{3}"/),
      });
  });
  await fc.assert(property, { seed: 4, numRuns: 600 });
});

it('the digits that the scanner finds on its way are those of the cell, wherever the text is cut', () => {
  const cell = textOf([...'0123456789', '0', '9', '-', '.', '.', '/', ':', 'é', '\v'], 14);
  const rows = fc.array(fc.array(cell, { minLength: 2, maxLength: 3 }), { maxLength: 6 });
  const property = fc.property(rows, fc.constantFrom(',', '\t'), cutSizes, (records, delimiter, sizes) => {
    const scanner = new CsvScanner(delimiter, DEFAULT_LIMITS);
    const found = [];
    for (const piece of cut(Buffer.from(records.map((cells) => `${cells.join(delimiter)}\n`).join('')), sizes)) {
      for (scanner.feed(piece); scanner.next(); ) {
        const { count, digits, decimals } = scanner;
        for (let at = 0; at < count; at++) found.push(decimals[at] < 0 ? null : [digits[at], decimals[at]]);
      }
    }
    const plainly = (text) =>
      /^-?\d+\.?\d*$/.test(text) ? [Number(text.replace('.', '')), text.split('.')[1]?.length ?? 0] : null;
    expect(found).toEqual(records.flat().map(plainly));
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});
