import { describe, expect, test } from 'vitest';
import { ALTERATION_FLAGS, alterationOf } from '../../src/cli/alteration.ts';
import { parseCommandLine, UsageError } from '../../src/cli/command.ts';
import { Client } from '../../src/client/index.ts';
import { losingProxy, serviceForFile } from '../client/support.ts';
import { runCli } from '../support/server.ts';

const service = serviceForFile();
const run = (line, input = '', env = {}) =>
  runCli(line.split(' '), { input, env: { RANKLINE_URL: service.url, ...env } });
const get = (path) => service.app.inject(`/v1/datasets/${path}`);
const create = (name, csv) =>
  new Client({ url: service.url }).dataset(name).load(csv, { format: 'csv', sortBy: ['k'] });

describe('rankline alter', () => {
  test('takes every step in one write, and prints the new columns', async () => {
    await create('quotes', 'k,px,note\n1,103,a\n2,7,b\n');
    const steps = [
      '--rename px:price --drop-column note --type price:decimal(6,2) --sort-by -k --unique-by price --epoch s',
      '--add-column at:timestamp(s) --default at:60 --not-null at --add-column ok:bool --default ok:true',
      '--add-column n:int64 --default n:-9007199254740993 --if-version 1',
    ];
    expect(await run(`alter quotes ${steps.join(' ')}`)).toEqual({
      code: 0,
      stderr: '',
      stdout: [
        'quotes: changed, with 2 rows; version 2.',
        '',
        'COLUMN  TYPE',
        'k       int64         sort key 1 (descending), nullable',
        'price   decimal(6,2)  id',
        'at      timestamp(s)',
        'ok      bool          nullable',
        'n       int64         nullable',
        '',
      ].join('\n'),
    });
    expect((await get('quotes/export?end=1')).body).toBe(
      '{"k":2,"price":"7.00","at":"1970-01-01T00:01:00Z","ok":true,"n":-9007199254740993}\n',
    );
  });

  test('adds, replaces and removes orders, which list shows and export follows', async () => {
    await create('ordered', 'k,land,a:b\n1,se,5\n2,no,7\n3,se,9\n');
    const added = await run('alter ordered --add-order byLand:land,-a:b --add-order down:-k');
    expect(added.stdout).toContain('\n\nOrder byLand: land, -a:b\nOrder down: -k\n');
    expect((await run('list')).stdout).toMatch(/ORDERS\n(.*\n)*ordered .* byLand: land, -a:b; down: -k\n/);
    const exported = async (flags) =>
      (await run(`export ordered --format csv --select k ${flags}`)).stdout.match(/\d/g);
    expect(await exported('--order byLand')).toEqual(['2', '3', '1']);
    expect(await exported('--order byLand --key se --lt 9')).toEqual(['1']);
    await run('alter ordered --drop-order byLand --add-order down:-a:b');
    expect((await get('ordered')).json().orders).toEqual({ down: ['-a:b'] });
    expect((await run('export ordered --order byLand')).stderr).toMatch(/--order is "byLand".*"down"/);
    await run('alter ordered --drop-order down');
    expect((await run('export ordered --order down')).stderr).toContain('--add-order');
    expect((await run('list')).stdout).not.toContain('ORDERS');
  });

  test.each([
    ['--add-order a', 'NAME:COLUMNS'],
    ['--add-order a:', 'NAME:COLUMNS'],
    ['--add-order a:k --add-order a:-k', '"a" twice'],
    ['--add-order a:k --drop-order b,a', '--drop-order names "a"'],
  ])('refuses %s', (line, message) => {
    expect(() => alterationOf(parseCommandLine(line.split(' '), ALTERATION_FLAGS).flags)).toThrow(message);
  });

  test('sets and removes keepKeys, which list shows only while it is set', async () => {
    await create('keyed', 'k\n1\n');
    expect((await run('alter keyed --keep-keys 50000')).stdout).toContain('It remembers 50,000 idempotency keys.');
    expect((await run('list')).stdout).toMatch(/KEEP KEYS\n(.*\n)*keyed .* 50,000\n/);
    expect((await run('alter keyed --keep-keys 5')).stderr).toContain('--keep-keys is "5"');
    expect((await run('alter keyed --no-keep-keys')).stdout).not.toContain('idempotency');
    expect((await run('list')).stdout).not.toContain('KEEP KEYS');
  });

  test('changes nothing if a value does not fit, and names its row', async () => {
    await create('narrow', 'k,n\n1,5\n2,300\n');
    const { code, stderr } = await run('alter narrow --rename k:key --type n:int8');
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^rankline: Row 1, .*"n".*\n$/)]);
    expect((await get('narrow')).json()).toMatchObject({ version: 1, sortBy: ['k'] });
  });

  test('is what a refused load advises, and the load then succeeds', async () => {
    await create('prices', 'k,price\n1,103\n');
    const load = () => run('load prices -', 'k,price\n2,103.5\n');
    const [, advice] = /: rankline (alter .*)\n$/.exec((await load()).stderr);
    expect([advice, (await run(advice)).code]).toEqual(['alter prices --type=price:float64', 0]);
    await load();
    expect((await get('prices/range?layout=columns')).json().columns.price).toEqual([103, 103.5]);
  });

  const bodyOf = (line) => alterationOf(parseCommandLine(line.split(' '), ALTERATION_FLAGS).flags);

  test.each([
    ['--rename a\\:b:c --rename __proto__:d', '{"rename":{"a:b":"c","__proto__":"d"}}'],
    ['--no-unique-by --nullable a', '{"change":[{"name":"a","nullable":true}],"uniqueBy":null}'],
    [
      '--add-column a:ip --add-column a:b:json --default a:::1 --default a:b:[12345678901234567890]',
      '{"add":[{"name":"a","type":"ip","nullable":true,"default":"::1"},{"name":"a:b","type":"json","nullable":true,"default":[12345678901234567890]}]}',
    ],
  ])('reads %s', (line, body) => {
    expect(bodyOf(line)).toBe(body);
  });

  test.each([
    ['--', 'Say what to change'],
    ['--drop a', 'Did you mean --drop-column or --drop-order?'],
    ['--add a:int8', 'Did you mean --add-column or --add-order?'],
    ['--rename a', 'OLD:NEW'],
    ['--rename a:b --rename a:c', 'names "a" twice'],
    ['--type a', 'a column and its type'],
    ['--type a:int8 --add-column a:int16', 'whose type --add-column gives'],
    ['--type a:int8 --default a:1', 'for a column in --add-column'],
    ['--add-column a:json --default a:{', 'must be JSON'],
    ['--nullable a --unique-by a', '--nullable names "a"'],
    ['--unique-by a --no-unique-by', 'not both'],
  ])('refuses %s', (line, cause) => {
    expect(() => bodyOf(line)).toThrow(UsageError);
    expect(() => bodyOf(line)).toThrow(cause);
  });
});

describe('rankline drop', () => {
  const ON_A_TERMINAL = { NODE_OPTIONS: '--import=data:text/javascript,process.stdin.isTTY=process.stderr.isTTY=true' };

  test.each([
    ['with no terminal, whatever is piped in', '', 'kept\n', {}, 2],
    ['if the answer is not the name', '', 'y\n', ON_A_TERMINAL, 1],
    ['if there is no answer', '', '', ON_A_TERMINAL, 1],
    ['at another version', ' --yes --if-version 99', '', {}, 1],
  ])('drops nothing %s', async (_name, flags, input, env, code) => {
    await create('kept', 'k\n1\n');
    expect(await run(`drop kept${flags}`, input, env)).toMatchObject({ code, stdout: '' });
    expect((await get('kept')).statusCode).toBe(200);
  });

  test('on a terminal, says what will be lost and where, and takes the name as consent', async () => {
    await create('asked', 'k\n1\n2\n');
    expect(await run('drop asked', 'asked\n', ON_A_TERMINAL)).toEqual({
      code: 0,
      stderr: expect.stringContaining(`asked and its 2 rows from ${service.url}`),
      stdout: 'asked: dropped.\n',
    });
    expect((await get('asked')).statusCode).toBe(404);
  });

  test('does not ask with --yes, and succeeds when the first answer is lost', async () => {
    await create('old', 'k\n1\n');
    const { url, keys } = await losingProxy(service.url, 1);
    expect([await run(`drop old --yes --url ${url}`), keys.length]).toEqual([
      { code: 0, stderr: '', stdout: 'old: dropped.\n' },
      2,
    ]);
  });

  test('fails on a name that is not there, unless --if-exists', async () => {
    const results = await Promise.all([run('drop none --yes'), run('drop none --yes --if-exists')]);
    expect(results.map(({ code }) => code)).toEqual([1, 0]);
  });
});
