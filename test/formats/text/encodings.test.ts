import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decoderFor } from '../../../src/formats/text/decoders.ts';
import { created, cut, latin1, read, utf16 } from '../support.ts';

const cutSizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 5 });

function decodeInPieces(encoding, bytes, sizes) {
  const decoder = decoderFor(encoding);
  const pieces = [];
  for (const piece of cut(bytes, sizes)) {
    pieces.push(decoder.decode(piece));
    if (pieces.at(-1) === null) return null;
  }
  const last = decoder.end();
  return last === null ? null : Buffer.concat([...pieces, last]).toString('hex');
}

function decodeWhole(encoding, bytes) {
  try {
    // Streaming keeps Node from its Latin-1 shortcut, which is wrong for windows-1252.
    const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
    return Buffer.from(decoder.decode(bytes, { stream: true }) + decoder.decode()).toString('hex');
  } catch {
    return null;
  }
}

it.each([
  ['utf-8', (text) => Buffer.from(text)],
  ['utf-16le', (text) => utf16(text)],
  ['utf-16be', (text) => utf16(text, 'be')],
  ['shift_jis', (text) => Buffer.from(text)],
])('%s, damaged and cut anywhere, decodes as TextDecoder has it', (encoding, encode) => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 2 });
  const property = fc.property(
    fc.string({ unit: 'binary' }),
    damage,
    fc.nat(1),
    cutSizes,
    (text, changes, lost, sizes) => {
      const whole = encode(text);
      const bytes = whole.subarray(0, whole.length - lost);
      for (const [at, code] of changes) bytes[at % bytes.length] = code;
      expect(decodeInPieces(encoding, bytes, sizes)).toBe(decodeWhole(encoding, bytes));
    },
  );
  fc.assert(property, { seed: 5, numRuns: 1500 });
});

it('every byte of windows-1252 decodes as the code page has it', () => {
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, code) => code));
  const text = Buffer.from(decodeInPieces('windows-1252', bytes, [5]), 'hex').toString();
  expect([text.length, text[0x80], text[0x92], text[0x9f], text[0xe9]]).toEqual([256, '€', '’', 'Ÿ', 'é']);
  // Node's own decoder is a peer only in the releases that do not take this for Latin-1.
  const peer = Buffer.from(decodeWhole('windows-1252', bytes), 'hex').toString();
  expect(peer[0x80] === '€' ? text : text.slice(0xa0)).toBe(peer[0x80] === '€' ? peer : peer.slice(0xa0));
});

const fileOf = (cell) => latin1(`k,v\r\n1,plain\r\n2,${cell}\r\n`);

it.each([
  ['informa\xe7\xf5es \xe0 S\xe3o Paulo', 'informações à São Paulo'],
  ['\x84Gr\xf6\xdfe\x93 5\xa0\x80', '„Größe“ 5\u00a0€'],
  ['l\x92\xe9t\xe9 \x96 \xab\xa0c\x9cur\xa0\xbb', 'l’été – «\u00a0cœur\u00a0»'],
  ['\xbfQu\xe9? \xa1\xd1u! 1\xba', '¿Qué? ¡Ñu! 1º'],
  ['H\xe4\xe4y\xf6 \xc5LESUND \xde\xf3r\xf0ur', 'Hääyö ÅLESUND Þórður'],
  ['20\xb0C 5 m\xb2 \xb5g \xa35 Acme\xae', '20°C 5 m² µg £5 Acme®'],
])('Western text is read as Windows-1252: %#', async (bytes, text) => {
  expect((await read(fileOf(bytes), created('k'))).values.v[1]).toBe(text);
});

it.each([
  ['windows-1251', '\xcc\xee\xf1\xea\xe2\xe0', 'Москва'],
  ['windows-1250', 'Wroc\xb3aw', 'Wrocław'],
  ['iso-8859-7', '\xc1\xe8\xde\xed\xe1', 'Αθήνα'],
  ['gbk', '\xb1\xb1\xbe\xa9', '北京'],
  ['shift_jis', '\x83\x65\x83\x58\x83\x67', 'テスト'],
  ['euc-kr', '\xbc\xad\xbf\xef', '서울'],
  ['macintosh', 'Z\x9frich', 'Zürich'],
])('%s is not guessed, but is read when the charset names it', async (charset, bytes, text) => {
  const refusal = { code: 'ambiguous_input', line: 3, detail: expect.stringContaining('charset') };
  expect(await read(fileOf(bytes), created('k'))).toMatchObject(refusal);
  expect(await read(fileOf(bytes), created('k'), { charset })).toMatchObject({
    values: { v: ['plain', text] },
    warnings: [],
  });
});

it('UTF-8 with one byte of another encoding is refused at that line', async () => {
  const body = Buffer.concat([Buffer.from(`k,v\n${'1,Köln\n'.repeat(9000)}`), latin1('2,K\xf6ln\n3,x\n')]);
  expect(await read(body, created('k'))).toMatchObject({ code: 'ambiguous_input', line: 9002 });
  expect(await read(body, created('k'), { charset: 'utf-8' })).toMatchObject({ code: 'invalid_request', line: 9002 });
});

it.each(['le', 'be'])('a lone surrogate in UTF-16 (%s) is refused at its line', async (order) => {
  const body = utf16('\ufeffk\r\na\r\nb\ud800\r\nc\r\n', order);
  expect(await read(body, created('k'))).toMatchObject({ code: 'invalid_request', line: 3 });
});

it.each(['le', 'be'])('UTF-16 (%s) is recognised without a mark or an ASCII letter', async (order) => {
  const body = utf16('都市名\n東京都千代田区\n', order);
  for (const charset of [null, 'utf-16']) {
    expect((await read(body, created('都市名'), { charset })).values).toEqual({ 都市名: ['東京都千代田区'] });
  }
});

it('zero bytes in UTF-8 do not make it UTF-16', async () => {
  expect((await read('k,v\n1,a\0\n2,b\0\0\0\n', created('k'))).values.v).toEqual(['a\0', 'b\0\0\0']);
});

it('a byte-order mark outranks the charset, and an unknown charset is refused', async () => {
  expect((await read('\ufeffk\né\n', created('k'), { charset: 'iso-8859-1' })).values.k).toEqual(['é']);
  expect(await read('k\n', created('k'), { charset: 'klingon' })).toMatchObject({ code: 'unsupported_media_type' });
});

it.each([
  ['PK\x03\x04\x14\0', 'Excel'],
  ['\x1f\x8b\x08\0', 'Content-Encoding'],
  ['\xff\xfe\0\0k\0\0\0', 'UTF-32'],
])('a file that starts with %j is named for what it is', async (bytes, name) => {
  expect((await read(latin1(bytes), created('k'))).detail).toContain(name);
});

it('UTF-8 that is labelled Latin-1 is read as labelled, and pointed out', async () => {
  const result = await read('k\né\n', created('k'), { charset: 'iso-8859-1' });
  expect(result).toMatchObject({ values: { k: ['Ã©'] }, warnings: [expect.stringContaining('UTF-8')] });
  expect((await read(latin1('k\né\n'), created('k'), { charset: 'iso-8859-1' })).warnings).toEqual([]);
});
