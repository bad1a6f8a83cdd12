import { describe, expect, it } from 'vitest';
import { readJsonRows, readNdjsonRows } from '../../../src/formats/json/read-rows.ts';
import { created, defined, latin1, read, utf16 } from '../support.ts';

describe.each([
  ['JSON', readJsonRows, (rows) => `[${rows.join(',\r\n\r\n')}]`],
  ['NDJSON', readNdjsonRows, (rows) => rows.join('\r\n\r\n')],
])('%s', (_, reader, bodyOf) => {
  const text = bodyOf(['{"k":1,"v":"Köln"}', '{"v":"😀","k":2}']);

  it.each([
    ['a UTF-8 mark', `\ufeff${text}`],
    ['UTF-16', utf16(`\ufeff${text}`)],
    ['big-endian UTF-16', utf16(`\ufeff${text}`, 'be')],
    ['UTF-16 without a mark', utf16(text)],
    ['blank lines around it', `\n \n${text}\n\n`],
  ])('may come with %s', async (_, body) => {
    for (const target of [created('k'), defined('k:int8 v:string')]) {
      expect((await read(body, target, { reader })).values).toEqual({ k: ['1', '2'], v: ['Köln', '😀'] });
    }
  });

  it('points out a column that is text because its values are of mixed kinds', async () => {
    const result = await read(bodyOf(['{"k":1,"v":1.5}', '{"k":2,"v":"n/a"}']), created('k'), { reader });
    expect(result).toMatchObject({ values: { v: ['1.5', 'n/a'] }, warnings: [expect.stringContaining('"v"')] });
  });

  it('is refused at the line of a byte that is not UTF-8, unless its charset has that byte', async () => {
    const body = latin1(bodyOf(['{"k":"a"}', '{"k":"\xe9"}']));
    expect(await read(body, created('k'), { reader })).toMatchObject({ code: 'invalid_request', line: 3 });
    expect((await read(body, created('k'), { reader, charset: 'iso-8859-1' })).values.k).toEqual(['a', 'é']);
  });

  it.each([
    ['int64', ['1', 'null', '9007199254740993']],
    ['uint64', ['1', '18446744073709551615']],
    ['float64', ['1', '1.5', '"NaN"']],
    ['bool', ['true', 'false']],
    ['date', ['"2024-03-01"']],
    ['timestamp(us)', ['"2024-03-01"', '"2024-03-01T12:00:00+01:00"']],
    ['timestamp(ns)', ['"2024-03-01T12:00:00.000000001Z"']],
    ['json', ['1', '[1]', '{"a":1}']],
    ['string', ['"1"', '"2"']],
    ['string', ['1', 'true']],
    ['string', ['1234567890123456789012345']],
    ['string', ['null']],
  ])('infers %s from %j', async (type, values) => {
    const body = bodyOf(values.map((value) => `{"k":1,"v":${value}}`));
    expect((await read(body, created('k'), { reader })).types).toEqual({ k: 'int64', v: type });
  });
});

it('a bad value in NDJSON is refused with its line, row and column', async () => {
  const refusal = await read('{"k":1}\n\n{"k":300}\n', defined('k:int8'), { reader: readNdjsonRows });
  expect(refusal).toMatchObject({ code: 'invalid_value', line: 3, row: 1, column: 'k' });
});
