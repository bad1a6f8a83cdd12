import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { losingProxy, serviceForFile } from '../client/support.ts';
import { runCli } from '../support/server.ts';

const service = serviceForFile({ writeTokens: ['sesame'], readTokens: ['peek'] });
const folder = mkdtempSync(join(tmpdir(), 'rankline-load-'));
afterAll(() => rmSync(folder, { recursive: true }));

function fileOf(name, contents) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

const load = (args, input = '', env = {}) =>
  runCli(['load', ...args], { input, env: { RANKLINE_URL: service.url, RANKLINE_TOKEN: 'sesame', ...env } });
const get = async (path) =>
  (await service.app.inject({ url: `/v1/datasets/${path}`, headers: { authorization: 'Bearer peek' } })).json();

describe('rankline load', () => {
  test('creates a dataset from a file, prints its columns, and later adds to it or replaces it', async () => {
    const path = fileOf('scores.csv', 'player,score,fee\nada,80,1.5\nkit,95,2\n');
    const flags = ['--sort-by', '-score,player', '--unique-by', 'player', '--type', 'fee:decimal(4,2)'];
    expect(await load(['scores', path, ...flags])).toEqual({
      code: 0,
      stderr: '',
      stdout: [
        'scores: 2 rows inserted; version 1.',
        '',
        'COLUMN  TYPE',
        'player  string        sort key 2, id',
        'score   int64         sort key 1 (descending), nullable',
        'fee     decimal(4,2)  nullable',
        '',
      ].join('\n'),
    });
    const more = '{"player":"ada","score":99}\n{"player":"bo","score":1}\n';
    const added = await load(['scores', '-', '--on-conflict', 'replace'], gzipSync(more));
    expect(added.stdout).toContain('1 row inserted, 1 replaced; version 2.');
    expect((await get('scores/range')).rows.map(({ player }) => player)).toEqual(['ada', 'kit', 'bo']);
    await load(['scores', path, '--replace']);
    expect((await get('scores/range')).rows).toEqual([
      { player: 'kit', score: 95, fee: '2.00' },
      { player: 'ada', score: 80, fee: '1.50' },
    ]);
  });

  test('adds to, or keeps the best of, the rows whose ids are taken', async () => {
    await load(['best', '-', '--sort-by', 'id', '--unique-by', 'id'], 'id,score,games,team\n1,80,1,a\n2,95,1,a\n');
    const flags = '--on-conflict update --set score --add games --if-greater score'.split(' ');
    const { stdout } = await load(['best', '-', ...flags], 'id,score,games,team\n1,90,1,b\n2,10,1,b\n');
    expect(stdout).toContain('0 rows inserted, 1 replaced, 1 ignored');
    expect((await get('best/range')).rows).toEqual([
      { id: 1, score: 90, games: 2, team: 'a' },
      { id: 2, score: 95, games: 1, team: 'a' },
    ]);
  });

  test('names the flag that settles an ambiguous file, and prints warnings', async () => {
    const path = fileOf('days.csv', 'Report\n\nday,n\n03/04/2024,1\n');
    const refused = await load(['days', path, '--sort-by', 'day']);
    expect([refused.code, refused.stderr]).toEqual([
      1,
      expect.stringMatching(/^rankline: Line 4: .*--date-order.*\n$/),
    ]);
    const loaded = await load(['days', path, '--sort-by', 'day', '--date-order', 'dmy']);
    expect([loaded.code, loaded.stderr]).toEqual([0, expect.stringMatching(/^rankline: warning: .*"Report"/)]);
    expect((await get('days/range')).rows).toEqual([{ day: '2024-04-03', n: 1 }]);
  });

  test('the flags that a warning names, pasted into a shell, read the file', async () => {
    const path = fileOf('rates.csv', 'day,my rate\n1/31/73,9.5\n5/31/00,no data\n6/30/00,10\n');
    const { stderr } = await load(['kept', path, '--sort-by', 'day']);
    const advice = [...stderr.matchAll(/load again with (.*?) added/g)].map(([, flags]) => flags).join(' ');
    expect(advice).toMatch(/--lenient --first-year=\d+ --null='no data'/);
    const pasted = advice.match(/(?:'[^']*'|\S)+/g).map((word) => word.replaceAll("'", ''));
    expect((await load(['pasted', path, '--sort-by', 'day', ...pasted])).stderr).not.toContain('kept as text');
    expect((await get('pasted/range?layout=columns')).columns).toEqual({
      day: ['1973-01-31', '2000-05-31', '2000-06-30'],
      'my rate': [9.5, null, 10],
    });
  });

  test.each([
    [
      'lines',
      'Export\n\n27.10.2024 02h30,x,-999\n(1 row)\n',
      '--columns t,note,n --omit note --first-line 3 --last-line -1 --null -999 --type n:int8 --time-zone Europe/Berlin --ambiguous-time later',
      ['--time-format', 't:%d.%m.%Y %Hh%M'],
      { t: '2024-10-27T01:30:00.000000Z', n: null },
    ],
    [
      'wrapped',
      '{"ok":true,"result":{"items":[[1709251200000,"5"]]}}',
      '--path result.items --columns t --columns n --epoch ms --type t:timestamp(s) --lenient',
      [],
      { t: '2024-03-01T00:00:00Z', n: 5 },
    ],
  ])('takes flags for where the rows are and how they are spelled: %s', async (name, input, flags, more, row) => {
    expect((await load([name, '-', '--sort-by', 't', ...flags.split(' '), ...more], input)).code).toBe(0);
    expect((await get(`${name}/range`)).rows).toEqual([row]);
  });

  test('takes a file with no header in the order of the columns', async () => {
    await load(['bare', '-', '--sort-by', 'a'], 'a,b\n1,2\n');
    await load(['bare', '-', '--header-row', '0', '--replace'], '3,4\n');
    expect((await get('bare/range')).rows).toEqual([{ a: 3, b: 4 }]);
  });

  const MANY_PIECES = `n\n${Array.from({ length: 100_000 }, (_, n) => n).join('\n')}\n`;

  test('sends a file again when the answer is lost, and it is applied once', async () => {
    const { url, keys } = await losingProxy(service.url, 1);
    const { code } = await load(['again', fileOf('again.csv', MANY_PIECES), '--sort-by', 'n', '--url', url]);
    expect([code, keys.length]).toEqual([0, 2]);
    expect(await get('again')).toMatchObject({ count: 100_000, version: 1 });
  });

  test('says that the outcome is unknown when the answer to a pipe is lost', async () => {
    const { url } = await losingProxy(service.url, 1);
    const { code, stderr } = await load(['doubt', '-', '--sort-by', 'n', '--url', url], MANY_PIECES);
    expect([code, stderr]).toEqual([1, expect.stringContaining('may have been written')]);
    expect((await get('doubt')).count).toBe(100_000);
  });

  const CREATE = ['none', '-', '--sort-by', 'a'];
  test.each([
    ['a missing file', ['none', join(folder, 'nowhere.csv')], {}, 1, 'no such file'],
    ['a folder', ['none', folder], {}, 1, 'is a folder'],
    ['an empty input', [...CREATE, '--replace'], { input: '' }, 1, 'is empty'],
    ['a new dataset with no order', ['none', '-'], {}, 1, 'Pass --sort-by'],
    ['a value that does not fit', [...CREATE, '--type', 'b:int8'], {}, 1, 'Line 2: '],
    ['no token', CREATE, { env: { RANKLINE_TOKEN: '' } }, 1, 'Set RANKLINE_TOKEN'],
    ['a token that only reads', CREATE, { env: { RANKLINE_TOKEN: 'peek' } }, 1, 'use a write token'],
    ['an unknown format', [...CREATE, '--format', 'xlsx'], {}, 2, 'it takes csv or'],
    ['a sum with no --on-conflict', [...CREATE, '--add', 'b'], {}, 2, '--on-conflict update goes with'],
    ['a last line of 0', [...CREATE, '--last-line', '0'], {}, 2, '--last-line takes'],
    ['an unknown zone', [...CREATE, '--time-zone', 'Mars'], {}, 1, '--time-zone is "Mars"'],
    ['a number for a time', [...CREATE, '--type', 'b:timestamp'], {}, 1, 'add --epoch=s '],
    ['rows in a member', CREATE, { input: '{"ok":true,"data":[{"a":1}]}\n' }, 1, 'name it with --path'],
    ['no file', ['none'], {}, 2, 'FILE is missing'],
  ])('refuses %s in one line', async (_name, args, { input = 'a,b\n1,300\n', env }, code, advice) => {
    const result = await load(args, input, env);
    expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(/^rankline: .*\n$/) });
    expect(result.stderr).toContain(advice);
    expect((await get('none')).code).toBe('dataset_not_found');
  });
});
