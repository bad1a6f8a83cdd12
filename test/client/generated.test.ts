import { copyFileSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT, runNode, runTsc, serviceForFile } from './support.ts';

const service = serviceForFile({ writeTokens: ['sesame'] });

test('a client generated from openapi.yaml compiles, and works against the server', async () => {
  const cwd = mkdtempSync(join(tmpdir(), 'rankline-generated-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  copyFileSync(join(ROOT, 'test/client/generated/use.ts'), join(cwd, 'use.ts'));
  writeFileSync(join(cwd, 'package.json'), '{"type":"module"}');

  const generator = join(ROOT, 'node_modules/oazapfts/dist/cli.js');
  expect(await runNode([generator, 'openapi.yaml', join(cwd, 'api.ts')])).toMatchObject({ code: 0 });
  const flags = ['--strict', '--module', 'preserve', '--rewriteRelativeImportExtensions', '--outDir', 'out'];
  expect(await runTsc([...flags, 'use.ts'], { cwd })).toEqual({ code: 0, output: '' });

  const { useGeneratedClient } = await import(pathToFileURL(join(cwd, 'out/use.js')).href);
  const page = { version: 2, count: 2, start: 1, end: 3, next: null };
  expect(await useGeneratedClient(service.url)).toEqual({
    created: 201,
    inserted: { version: 2, inserted: 3, replaced: 0, ignored: 0, positions: [1, 0, 2] },
    search: { version: 2, found: true, lower: 0, upper: 1 },
    batch: { version: 2, lower: [1, 2] },
    range: { ...page, position: 2, rows: [{ player: 'bo' }, { player: 'ada' }] },
    unchanged: 304,
    shift: {
      ...page,
      position: 1,
      rows: [
        { player: 'ada', score_shifted: null },
        { player: 'bo', score_shifted: 80 },
      ],
    },
    isUnmatched: true,
    groups: { version: 2, groups: [{ key: [80], start: 1, count: 2 }], next: null },
    rank: { version: 2, position: 2, rank: 3, count: 3, row: { player: 'bo', score: 80 }, before: [], after: [] },
    csv: 'player,score\r\nkit & co,95\r\n',
    patched: { version: 3, position: 0, row: { player: 'bo', score: 100 } },
    stale: 'version_mismatch',
    deleted: { version: 4, deleted: 2 },
    added: { version: 2, inserted: 2, replaced: 1, ignored: 0 },
    totals: {
      version: 2,
      rows: [
        { from: 0, count: 1, n_sum: 5 },
        { from: 10, count: 1, n_sum: 2 },
      ],
      next: null,
    },
    running: { version: 2, count: 1, start: 1, end: 2, position: 1, rows: [{ from: 10, n_sum: 7 }], next: null },
    nested: { version: 2, position: 0, row: { n: 5 } },
    overlaps: { version: 2, positions: [0], rows: [{ n: 5 }], next: null },
    ranks: { version: 2, positions: [1, null], ranks: [2, null], counts: [2, null], rows: [{ n: 2 }, null] },
    updated: { version: 3, updated: 1, rows: [{ from: 10, until: 20, n: 3 }] },
    unmet: 'condition_failed',
    deletedIds: { version: 4, deleted: 1 },
    altered: [['start'], { name: 'network', type: 'cidr', nullable: false }],
    dropped: 204,
    listed: { datasets: [] },
  });
});
