import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { beforeAll, describe, expect, test } from 'vitest';
import { Client } from '../../src/client/index.ts';
import { serviceForFile, stubServer } from '../client/support.ts';
import { CLI, runCli } from '../support/server.ts';

const service = serviceForFile();
const run = (...args) => runCli(args, { env: { RANKLINE_URL: service.url } });

beforeAll(async () => {
  const client = new Client({ url: service.url });
  const flags = 'on,n,note\ntrue,9007199254740993,=1+1\ntrue,-5,a\nfalse,7,b\n';
  await client.dataset('flags').load(flags, { format: 'csv', sortBy: ['on', '-n'] });
  const long = Array.from({ length: 2000 }, (_, n) => ({ 'n\x1b[2J': n, text: 'x'.repeat(500) }));
  await client.dataset('long').load(JSON.stringify(long), { format: 'json', sortBy: ['n\x1b[2J'] });
});

describe('rankline list', () => {
  test('prints a line a dataset, with control characters spelled out', async () => {
    const { code, stdout } = await run('list');
    expect([code, ...stdout.split('\n').map((line) => line.split(/ {2,}/))]).toEqual([
      0,
      ['NAME', 'ROWS', 'VERSION', 'MEMORY', 'SORT BY', 'UNIQUE BY'],
      ['flags', '3', '1', expect.any(String), 'on, -n'],
      ['long', '2,000', '1', expect.any(String), 'n\\x1b[2J'],
      [''],
    ]);
  });

  test('prints what the server describes with --json', async () => {
    // Or memoryBytes could fall between the two answers.
    await service.app.rankline.upkeep.settle();
    const { datasets } = (await service.app.inject('/v1/datasets')).json();
    expect(JSON.parse((await run('list', '--json')).stdout)).toEqual(datasets);
  });

  test('says what to check when the server does not answer', async () => {
    const url = await stubServer((request) => request.socket.destroy());
    const { code, stderr } = await run('list', '--url', url);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^rankline: .*rankline serve is running.*\n$/)]);
  });
});

describe('rankline export', () => {
  test('writes a selection as NDJSON, with every digit', async () => {
    expect(await run('export', 'flags', '--key', 'true', '--gt', '-5', '--select', 'n', '--select', 'on')).toEqual({
      code: 0,
      stdout: '{"n":9007199254740993,"on":true}\n',
      stderr: '',
    });
  });

  test.each([
    ['--on n --gt 0', [7, '9007199254740993']],
    ['--on n --tail 1', [7, -5]],
    ['--on n --head -1', ['9007199254740993']],
  ])('selects within each group: %s', async (flags, values) => {
    const { stdout } = await run('export', 'flags', '--select', 'n', ...flags.split(' '));
    expect(stdout).toBe(values.map((n) => `{"n":${n}}\n`).join(''));
  });

  test.each([
    [['n:gt:0'], ['b', '=1+1']],
    [['n:in:9007199254740992', 'n:in:-5', 'n:in:7', 'on:eq:true'], ['a']],
    [['note:eq:=1+1'], ['=1+1']],
    [['note:in:a,b'], []],
  ])('writes the rows that pass --where %j', async (tests, notes) => {
    const result = await run('export', 'flags', '--select', 'note', ...tests.flatMap((text) => ['--where', text]));
    expect(result).toEqual({ code: 0, stdout: notes.map((note) => `{"note":"${note}"}\n`).join(''), stderr: '' });
  });

  test.each([
    ['n>0', /--where is "n>0"; it takes column:test:value, as in --where=size:gte:1000/],
    ['', /--where is ""/],
    ['m:gt:0', /--where names "m", which is not a column/],
  ])('refuses --where %j in terms of the flag', async (text, message) => {
    const result = await run('export', 'flags', '--where', text);
    expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  });

  test('escapes formulas in CSV unless told not to', async () => {
    const args = ['export', 'flags', '--format', 'csv', '--select', 'note', '--start', '1', '--end', '2'];
    const outputs = await Promise.all([run(...args), run(...args, '--no-escape-formulas')]);
    expect(outputs.map(({ stdout }) => stdout)).toEqual(["note\r\n'=1+1\r\n", 'note\r\n=1+1\r\n']);
  });

  test('takes and writes times as numbers with --epoch', async () => {
    const times = new Client({ url: service.url }).dataset('times');
    await times.load('t\n1970-01-01T00:00:01Z\n1970-01-01T00:00:02.5Z\n', { format: 'csv', sortBy: ['t'] });
    expect((await run('export', 'times', '--epoch', 's', '--gt', '1')).stdout).toBe('{"t":2.5}\n');
    await times.drop();
  });

  test('asks for no compression, which would stall a large export', async () => {
    const url = await stubServer(({ headers }, response) =>
      response.writeHead(200, { etag: '"1"' }).end(headers['accept-encoding']),
    );
    expect((await run('export', 'flags', '--url', url)).stdout).toBe('identity');
  });

  test('fails on a dataset that does not exist', async () => {
    expect(await run('export', 'nothing')).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^rankline: .*"nothing".*rankline list.*\n$/),
    });
  });

  test('exits with 2 on a position that is not a number', async () => {
    expect(await run('export', 'flags', '--end', 'x')).toMatchObject({ code: 2, stdout: '' });
  });

  test('fails when the export is cut short', async () => {
    const url = await stubServer((_request, response) => {
      response.writeHead(200, { etag: '"1"' }).write('{"n":1}\n', () => response.socket.end());
    });
    const { code, stderr } = await run('export', 'flags', '--url', url);
    expect([code, stderr]).toEqual([1, expect.stringContaining('The output is incomplete')]);
  });

  test('ends quietly when its reader has had enough', async () => {
    const child = spawn(process.execPath, [CLI, 'export', 'long', '--url', service.url]);
    child.stdout.once('data', () => child.stdout.destroy());
    const [stderr, [code]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
    expect([code, String(stderr)]).toEqual([0, '']);
  });
});
