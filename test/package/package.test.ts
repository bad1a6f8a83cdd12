import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT, runNode, runTsc } from '../client/support.ts';
import { gitUrl, packedTarball, projectWith, run, USER_ENVIRONMENT } from './install.ts';

const SOURCES = { 'a tarball': packedTarball, 'a git URL': gitUrl };
const BIN = 'node_modules/.bin/rankline';
const folder = mkdtempSync(join(tmpdir(), 'rankline-package-'));
const projects = {};

beforeAll(async () => {
  const installs = Object.entries(SOURCES).map(async ([kind, sourceIn]) => {
    mkdirSync(join(folder, kind));
    projects[kind] = await projectWith(join(folder, kind), await sourceIn(join(folder, kind)));
  });
  await Promise.all(installs);
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const filesOf = (kind) => readdirSync(join(projects[kind], 'node_modules/rankline'), { recursive: true }).sort();

test('both ways of installing give the same files: no sources, tests or internal types', () => {
  const files = filesOf('a tarball');
  expect(filesOf('a git URL')).toEqual(files);
  expect(files).toEqual(expect.arrayContaining(['LICENSE', 'openapi.yaml']));
  expect(files.filter((path) => /\.ts$/.test(path) && !/^dist\/(index|client\/.*)\.d\.ts$/.test(path))).toEqual([]);
});

describe.each(Object.keys(SOURCES))('installed from %s', (kind) => {
  let cwd = '';
  let url = '';
  const rankline = (...args) => run(cwd, BIN, args, { RANKLINE_URL: url });

  beforeAll(async () => {
    cwd = projects[kind];
    const stdio = ['ignore', 'pipe', 'inherit'];
    const server = spawn(BIN, ['serve', '--port', '0'], { cwd, env: USER_ENVIRONMENT, stdio });
    const closed = once(server, 'close');
    url = await new Promise((resolve, reject) => {
      createInterface(server.stdout).on('line', (line) => line.includes('"ready"') && resolve(JSON.parse(line).url));
      closed.then(([code]) => reject(new Error(`rankline serve ended with ${code}.`)), reject);
    });
    return async () => {
      server.kill();
      await closed;
    };
  });

  test('rankline verify finds the frozen answers', async () => {
    expect(await rankline('verify')).toMatch(/All [1-9]\d* answers are the frozen ones/);
  });

  test('a file is loaded, listed and exported', async () => {
    writeFileSync(join(cwd, 'numbers.csv'), 'n\n2\n1\n');
    await rankline('load', 'numbers', 'numbers.csv', '--sort-by', 'n');
    expect(await rankline('list')).toMatch(/^numbers +2 /m);
    expect(await rankline('export', 'numbers')).toBe('{"n":1}\n{"n":2}\n');
  });

  test('Parquet is exported and loaded', async () => {
    writeFileSync(join(cwd, 'ids.csv'), 'id\n9007199254740993\n');
    await rankline('load', 'ids', 'ids.csv', '--sort-by', 'id');
    await run(cwd, 'sh', ['-c', `${BIN} export ids --format parquet > ids.parquet`], { RANKLINE_URL: url });
    await rankline('load', 'copy', 'ids.parquet', '--sort-by', 'id');
    expect(await rankline('export', 'copy')).toBe('{"id":9007199254740993}\n');
  });

  test.each(['/', '/docs'])('the page %s is served, with all that it links to', async (path) => {
    const page = new URL(path, url);
    const links = [...(await (await fetch(page)).text()).matchAll(/(?:src|href)="([^"#]+)"/g)].map(([, link]) => link);
    expect(links.some((link) => link.endsWith('.js'))).toBe(true);
    for (const target of links.map((link) => new URL(link, page))) {
      expect(target.origin).toBe(page.origin);
      const response = await fetch(target);
      expect([target.pathname, response.status, (await response.text()) !== '']).toEqual([target.pathname, 200, true]);
    }
  });

  test('a consumer type-checks, and the examples of the manual print what they say', async () => {
    const manual = readFileSync(join(ROOT, 'docs/client.md'), 'utf8');
    const examples = [...manual.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);
    expect(examples).not.toEqual([]);
    for (const [index, code] of examples.entries()) writeFileSync(join(cwd, `example${index}.ts`), code);
    copyFileSync(join(ROOT, 'test/package/consumer.ts'), join(cwd, 'consumer.ts'));
    const compilerOptions = { strict: true, module: 'nodenext', lib: ['es2023'], types: ['node'], outDir: 'out' };
    writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['*.ts'] }));
    expect(await runTsc([], { cwd })).toEqual({ code: 0, output: '' });

    for (const [index, code] of examples.entries()) {
      const promised = [...code.matchAll(/console\.log\(.*\); \/\/ (.*\n)/g)].map(([, line]) => line).join('');
      const added = { RANKLINE_URL: url, FORCE_COLOR: '0' };
      expect(await run(cwd, process.execPath, [`out/example${index}.js`], added)).toBe(promised);
    }
  });

  test('internal modules cannot be imported', async () => {
    const { output } = await runNode(['-e', "import('rankline/dist/http/app.js')"], { cwd });
    expect(output).toContain('ERR_PACKAGE_PATH_NOT_EXPORTED');
  });
});
