import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { STATUS_OF_CODE } from '../../src/base/errors.ts';
import { SERVE_FLAGS } from '../../src/cli/serve-settings.ts';
import { startServer } from '../support/server.ts';

const ROOT = new URL('../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(new URL('docs/', ROOT))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

// The examples are for bash and curl, which Windows may not have.
test.skipIf(process.platform === 'win32').each(['README.md', 'docs/recipes.md'])(
  'the examples in %s print what it says',
  async (page) => {
    const server = await startServer();
    onTestFinished(() => server.stop());
    const blocks = [...read(page).matchAll(/```sh\n(.*?)```/gs)]
      .map(([, block]) => block)
      .filter((block) => /^URL=|\$URL/.test(block));
    const script = blocks.join('\n').replace('http://127.0.0.1:8080', server.url);
    const promised = [...script.matchAll(/^# (.*)/gm)].map(([, line]) => line);
    const { stdout } = await promisify(execFile)('bash', ['-ec', script.replace(/^# .*/gm, 'echo')], {
      env: { PATH: process.env.PATH },
    });
    expect(promised.length).toBeGreaterThan(2);
    expect(stdout.trimEnd().split('\n')).toEqual(promised);
  },
);

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = new URL(path, new URL(page, ROOT));
    if (!existsSync(target)) return true;
    if (anchor === undefined) return false;
    const headings = [...readFileSync(target, 'utf8').matchAll(/^#+ (.*)/gm)];
    return !headings.some(
      ([, heading]) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-') === anchor,
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('every flag of serve, every error code and every page is in the docs', () => {
  const flags = read('docs/operations.md') + read('docs/cluster.md');
  for (const flag of Object.keys(SERVE_FLAGS)) expect(flags).toContain(`--${flag}`);
  for (const code of Object.keys(STATUS_OF_CODE)) expect(read('docs/api.md')).toContain(`\`${code}\``);
  for (const page of PAGES.slice(1)) expect(read('README.md')).toContain(`(${page})`);
});
