import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { STATUS_OF_CODE } from '../../src/base/errors.ts';
import { SERVE_FLAGS } from '../../src/cli/serve-settings.ts';
import { startServer } from '../support/server.ts';
import { playExamples, ROOT } from './examples.ts';

const read = (path) => readFileSync(new URL(path, ROOT), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(new URL('docs/', ROOT))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

// Their blocks marked `sh` are run, and those marked `shell` are not.
const PLAYED = PAGES.filter((page) => /README|\/(api|tutorial|modelling|recipes)/.test(page));

// `npm test` must pass with Node alone, and the examples need bash and a curl that knows --json.
const canPlay = spawnSync('bash', ['-c', 'curl --json 0 --version']).status === 0;

describe.skipIf(!canPlay)('on one server', () => {
  let server: Awaited<ReturnType<typeof startServer>>;
  beforeAll(async () => {
    server = await startServer();
  });
  afterAll(() => server.stop());

  test.each(PLAYED)('the examples in %s print what it says', (page) => playExamples(page, 'sh', server.url));
});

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
