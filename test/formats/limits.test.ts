import { expect, it } from 'vitest';
import { Refusal } from '../../src/base/errors.ts';
import { readCsvRows } from '../../src/formats/csv/read-rows.ts';
import { readNdjsonRows } from '../../src/formats/json/read-rows.ts';
import { MEASURED_UPLOAD_BYTES } from '../../src/formats/sized-columns.ts';
import { created, defined, FREE, read, uploadOf } from './support.ts';

const MIB = 1024 * 1024;

/** A gigabyte that goes on with `filler`, and notes how far it has been read. */
function endless(start, filler) {
  const piece = Buffer.alloc(64 * 1024, filler);
  const upload = {
    size: 1024 * MIB,
    charset: 'utf-8',
    furthest: 0,
    async *chunks() {
      yield Buffer.from(start);
      for (let sent = 0; sent < upload.size; sent += piece.length) {
        upload.furthest = Math.max(upload.furthest, sent);
        yield piece;
      }
    },
  };
  return upload;
}

it.each([
  ['one cell', readCsvRows, 'k,v\n1,', 'x', { code: 'too_large', line: 2, column: 'v' }],
  ['spaces after a quote', readCsvRows, 'k,v\n1,"x"', ' ', { code: 'too_large', line: 2 }],
  ['one name', readCsvRows, '', 'x', { code: 'too_large', line: 1 }],
  ['cells in one row', readCsvRows, 'k,v\n', '1,', { code: 'invalid_request', line: 2 }],
  ['separators', readCsvRows, 'k,v\n', ',', { code: 'invalid_request', line: 2 }],
  ['one NDJSON line', readNdjsonRows, '{"k":1}\n{"v":"', 'x', { code: 'too_large', line: 2 }],
])('a gigabyte of %s is refused near its start', async (_, reader, start, filler, refusal) => {
  const upload = endless(start, filler);
  expect(await read(upload, created('k'), { reader, limits: { jsonBytes: 2 * MIB } })).toMatchObject(refusal);
  expect(upload.furthest).toBeLessThan(8 * MIB);
});

it('past the size of a value, a quote that closes is too large and one that does not is unclosed', async () => {
  const start = `k,v\n1,"${'a,""\n'.repeat(5000)}`;
  const options = { limits: { valueBytes: 100 } };
  expect(await read(`${start}"\n`, created('k'), options)).toMatchObject({ code: 'too_large', line: 2, column: 'v' });
  expect(await read(start, created('k'), options)).toMatchObject({ code: 'invalid_request', line: 2, column: 'v' });
});

it('a value may be as long as the limit, not counting its quotes', async () => {
  const options = { limits: { valueBytes: 5000 } };
  const fileOf = (length) => `k,v\n1,"${'""'.repeat(length)}"\n`;
  expect((await read(fileOf(5000), created('k'), options)).values.v).toEqual(['"'.repeat(5000)]);
  expect(await read(fileOf(5001), created('k'), options)).toMatchObject({ code: 'too_large', row: 0, column: 'v' });
});

it('a file may have 1,024 columns and no more', async () => {
  const fileOf = (length) => `${Array.from({ length }, (_, index) => `c${index}`)}\n${Array(length).fill(1)}\n`;
  expect(Object.keys((await read(fileOf(1024), created('c0'))).values)).toHaveLength(1024);
  for (const length of [1025, 3000]) {
    expect(await read(fileOf(length), created('c0'))).toMatchObject({
      line: 1,
      detail: expect.stringContaining('1024'),
    });
  }
});

it.each([
  ['CSV', readCsvRows, `k,v\n${`1,${'x'.repeat(99)}\n`.repeat(10_000)}`],
  ['NDJSON', readNdjsonRows, `{"k":1,"v":"${'x'.repeat(99)}"}\n`.repeat(10_000)],
])('large %s reserves what its columns need and no more', async (_, reader, body) => {
  const upload = { ...uploadOf(body, { sizes: [65_536] }), size: MEASURED_UPLOAD_BYTES + 1 };
  for (const target of [created('k'), defined('k:int64 v:string')]) {
    let reserved = 0;
    await read(upload, target, { reader, reservation: { ...FREE, reserve: (bytes) => (reserved += bytes) } });
    const flagsAndWords = 2 + 8 + 4;
    expect(reserved).toBe(10_000 * (flagsAndWords + 100));
  }
});

it('a file stops being read when memory runs out', async () => {
  const reserve = () => {
    throw new Refusal('out_of_space', 'No room.');
  };
  expect(await read('k\n1\n', created('k'), { reservation: { ...FREE, reserve } })).toMatchObject({
    code: 'out_of_space',
  });
});

it('other work runs while a file is read, and reading ends once the caller has gone', async () => {
  let hasGone = false;
  setImmediate(() => (hasGone = true));
  const checkWanted = () => {
    if (hasGone) throw new Refusal('unavailable', 'Gone.');
  };
  const upload = endless('k\n', '1\n');
  expect(await read(upload, created('k'), { reservation: { ...FREE, checkWanted } })).toMatchObject({
    detail: 'Gone.',
  });
  expect(upload.furthest).toBeLessThan(upload.size / 2);
});
