import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { UsageError } from '../../src/cli/command.ts';
import { alter } from '../../src/cli/commands/alter.ts';
import { drop } from '../../src/cli/commands/drop.ts';
import { exportRows } from '../../src/cli/commands/export.ts';
import { list } from '../../src/cli/commands/list.ts';
import { load } from '../../src/cli/commands/load.ts';
import { formatOf } from '../../src/cli/file-format.ts';
import { inFlagTerms } from '../../src/cli/flag-terms.ts';
import { Progress } from '../../src/cli/progress.ts';
import { namesOf } from '../../src/cli/remote.ts';
import { targetOf } from '../../src/cli/target.ts';

const table = tableFromArrays({ n: Int32Array.of(1) });

test.each([
  ['a.CSV', '{"x"},y\n', 'csv'],
  ['a.tsv.gz', 'x\ty\n', 'tsv'],
  ['a.jsonl', '{"rows":[{"x":1}]}\n', 'ndjson'],
  ['a.json', '{"x":1}\n{"x":2}\n', 'ndjson'],
  ['a.json', 'broken', 'json'],
  ['-', '\ufeff [\n {"x":1}]', 'json'],
  ['-', '{ "rows": [{"x":1}]}', 'json'],
  ['-', '{"columns":{"x":[1]}}', 'json'],
  ['-', '{"rows":5}\n', 'ndjson'],
  ['-', '[[1709251200000,"61130.99"]]', 'json'],
  ['a.json', '{\r\n  "data": []\r\n}', 'json'],
  ['-', '{"ok":true,"data":[\n{"x":1}]}', 'json'],
  ['-', '[id],[name]\n1,a\n', 'csv'],
  ['a.feather', tableToIPC(table, 'file'), 'arrow'],
  ['-', tableToIPC(table, 'stream'), 'arrow'],
  ['-', 'PAR1\x15\x04', 'parquet'],
  ['a.parquet', 'PARE', 'parquet'],
  ['-', 'PAR1,PAR2\n1,2\n', 'csv'],
])('the format is told from the name and the start, gzipped or not: case %# (%s)', (path, start, format) => {
  expect(formatOf(path, Buffer.from(start))).toBe(format);
  expect(formatOf(path, gzipSync(start).subarray(0, -8))).toBe(format);
});

describe('progress', () => {
  function drawn(isTTY) {
    const writes = [];
    const progress = new Progress({ isTTY, write: (text) => writes.push(text) }, 4096);
    progress.show(1024, false);
    progress.show(4096, true);
    progress.end();
    progress.show(4096, true);
    return writes.join('').split('\r\x1b[K');
  }

  test('is redrawn on one line of a terminal, and cleared at the end', () => {
    expect(drawn(true)).toEqual(['', 'Sent 1 KiB of 4 KiB (25%)', 'Sent 4 KiB; the server is sorting', '']);
  });

  test('counts rows for Parquet', () => {
    const writes = [];
    const progress = new Progress({ isTTY: true, write: (text) => writes.push(text.slice(4)) }, 8000, 'rows');
    progress.show(2000, false);
    progress.showWritten(1000, 2000);
    expect(writes).toEqual(['Sent 2,000 of 8,000 rows (25%)', 'Wrote 1,000 of 2,000 rows (50%)']);
  });

  test('stays out of logs', () => {
    expect(drawn(false)).toEqual(['']);
  });
});

describe('the server of a command', () => {
  test('is --url, else RANKLINE_URL, else the fallback', () => {
    const portOf = (flag, RANKLINE_URL) => targetOf(flag, { RANKLINE_URL }, 'http://localhost:3').url.port;
    expect(portOf('http://localhost:1', 'http://localhost:2')).toBe('1');
    expect(portOf(undefined, 'http://localhost:2')).toBe('2');
    expect(portOf(undefined, '')).toBe('3');
  });

  test.each([
    [{}, /with --url or RANKLINE_URL/],
    [{ RANKLINE_URL: 'localhost:8080' }, /^RANKLINE_URL must be/],
    [{ RANKLINE_URL: 'http://localhost/?secret' }, /^RANKLINE_URL must be(?!.*secret)/],
    [{ RANKLINE_URL: 'http://me:secret@localhost' }, /^(?!.*secret).*set RANKLINE_TOKEN/],
    [{ RANKLINE_URL: 'http://localhost', RANKLINE_TOKEN: 'secret\nx' }, /^RANKLINE_TOKEN must be(?!.*secret)/],
  ])('is not taken from %j', (environment, message) => {
    expect(() => targetOf(undefined, environment)).toThrow(UsageError);
    expect(() => targetOf(undefined, environment)).toThrow(message);
  });
});

test('columns are listed with commas or by repeating their flag', () => {
  expect(namesOf(['a,-b', 'Price\\, net'])).toEqual(['a', '-b', 'Price, net']);
});

test("a server's message names flags in place of parameters, and leaves the user's text alone", () => {
  expect(inFlagTerms('sortBy names "sortBy". Send decimalMark=, to say.\n')).toBe(
    '--sort-by names "sortBy". Send --decimal-mark=, to say.\\x0a',
  );
});

test.each([
  ['The separator was taken to be ";"; delimiter can name another.', '; --delimiter can name'],
  ['If "," is part of the value, send another delimiter, such as "|".', 'another --delimiter,'],
  ['the sortBy, uniqueBy and type given must agree', '--unique-by and --type given'],
  ['Give columns for each cell, and omit for those', 'Give --columns for each cell, and --omit for'],
  ['as in sortBy=a&sortBy=b. If so, send delimiter.', '--sort-by=a --sort-by=b. If so, send --delimiter.'],
  ['For a list of rows, send Content-Type: application/json.', 'add --format json.'],
  ['The tests are lt, lte, startsWith, isNull.', 'lte, startsWith, isNull'],
  ['startsWith needs a string column.', '--starts-with needs'],
  ['The type of "type given must" is int8.', 'The type of "type given must" is int8.'],
])('a parameter that is also a plain word becomes a flag only where it is one: %s', (message, expected) => {
  expect(inFlagTerms(message)).toContain(expected);
});

test.each([
  ['Add lenient=true to read it.', 'Add --lenient to read it.'],
  ['load with firstYear=1950 null=-999 null=\\N added', "load with --first-year=1950 --null=-999 --null='\\N' added"],
  ['type=Unit%20price:decimal(8,2) keeps them', "--type='Unit price:decimal(8,2)' keeps them"],
  ['timeFormat=t:%25d.%25m reads', '--time-format=t:%d.%m reads'],
  ["columns=a,b columns=it's names", "--columns='a\\,b' --columns='it'\\''s' names"],
  ['null=$(id) null= or', "--null='$(id)' --null='' or"],
  [
    'was read so (dateOrder=dmy). Add epoch=ms, or lastLine=-1.',
    'was read so (--date-order=dmy). Add --epoch=ms, or --last-line=-1.',
  ],
  [
    'add works on numbers, but "on is" is string; use set.',
    '--add works on numbers, but "on is" is string; use --set.',
  ],
  ['drop takes "a" out of sortBy', '--drop-column takes "a" out of --sort-by'],
  ['If-Match asks for version 1', '--if-version asks for version 1'],
  ['on is "price", but', '--on is "price", but'],
  ['Both add and set name "a".', 'Both --add and --set name "a".'],
  [
    `Change it: PATCH /v1/datasets/q {"change":[{"name":"%20 it's","type":"decimal(18,2)"}]}`,
    "Change it: rankline alter q --type='%20 it'\\''s:decimal(18,2)'",
  ],
  ['PATCH /v1/datasets/q {"change":[{"name":"a,b","nullable":true}]}', "rankline alter q --nullable='a\\,b'"],
  ['omit names "null=x". The columns are null.', '--omit names "null=x". The columns are null.'],
])('a setting in a message becomes a flag that can be pasted into a shell: %s', (message, expected) => {
  expect(inFlagTerms(message)).toBe(expected);
});

test.each(Object.entries({ load, list, export: exportRows, alter, drop }))(
  'the help of %s has an example, and the manual has each of its flags',
  (name, { help }) => {
    const manual = readFileSync(new URL('../../docs/cli.md', import.meta.url), 'utf8');
    expect(help).toContain(`Example:\n  rankline ${name} `);
    expect(help.match(/--[a-z-]+/g).filter((flag) => !manual.includes(`\`${flag}`))).toEqual([]);
  },
);
