import * as arrow from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { readArrowRows } from '../../src/formats/arrow/read-rows.ts';
import { readCsvRows } from '../../src/formats/csv/read-rows.ts';
import { readJsonRows, readNdjsonRows } from '../../src/formats/json/read-rows.ts';
import { ipc } from './arrow/support.ts';
import { created, defined, read } from './support.ts';

const ONE = arrow.vectorFromArray([1], new arrow.Int8());

it.each([
  ['CSV', readCsvRows, 'k,note\n1,1\n'],
  ['JSON', readJsonRows, '{"columns":{"k":[1],"note":[1]}}'],
  ['NDJSON', readNdjsonRows, '{"k":1,"note":1}'],
  ['Arrow', readArrowRows, ipc({ k: ONE, note: ONE })],
])('in %s, a name in omit that no column has is pointed out', async (_, reader, body) => {
  expect(await read(body, defined('k:int8'), { reader, omit: ['note'] })).toMatchObject({ warnings: [] });
  expect(await read(body, created('k'), { reader, omit: ['note', 'ntoe'] })).toMatchObject({
    values: { k: ['1'] },
    warnings: [expect.stringMatching(/^omit names "ntoe", but the body has no such column/)],
  });
});

describe.each([
  ['CSV', readCsvRows, ['k', '1']],
  ['NDJSON', readNdjsonRows, ['{"k":0}', '{"k":1}']],
])('in %s of two lines', (_, reader, lines) => {
  it.each([lines.join('\n'), `${lines.join('\r\n')}\r\n`])('a firstLine past the end is refused (%#)', async (body) => {
    const from = (firstLine) => read(body, defined('k:int8'), { reader, firstLine });
    expect(await from(2)).toMatchObject({ values: { k: ['1'] }, warnings: [] });
    expect(await from(3)).toMatchObject({ values: { k: [] }, warnings: [expect.stringContaining('there is no row')] });
    expect(await from(4)).toEqual({
      code: 'invalid_request',
      detail: 'firstLine is 4, but the file has only 2 lines.',
    });
  });
});
