import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT, runTsc } from './support.ts';

test('the types of rows, keys and ids follow from the definition', async () => {
  expect(await runTsc(['-p', 'test/client/types'])).toEqual({ code: 0, output: '' });
});

test('the client bundles for a browser from its own files alone', async () => {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['src/client/index.ts'],
    bundle: true,
    platform: 'browser',
    write: false,
    metafile: true,
  });
  const inputs = Object.keys(metafile.inputs);
  expect(inputs).toContain('src/client/transport.ts');
  expect(inputs.filter((path) => !path.startsWith('src/client/'))).toEqual([]);
});

test('the package exports these values and no others, since each is kept for good', async () => {
  expect(Object.keys(await import('../../src/index.ts'))).toEqual(['createApp']);
  expect(Object.keys(await import('../../src/client/index.ts')).sort()).toEqual([
    'Client',
    'JsonNumber',
    'RanklineError',
  ]);
});
