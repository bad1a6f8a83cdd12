import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { collect } from '../client/support.ts';
import { RELEASES, releasedCli, releasedPath } from '../support/released.ts';
import { CLI, runCli, startServer } from '../support/server.ts';
import { importReleased } from './builds.ts';

async function serve(cli) {
  const server = await startServer(['--memory'], { cli });
  onTestFinished(() => server.stop());
  return server.url;
}

/** The methods and options that were released with format 2. */
async function useFormat2(client, scores) {
  const nets = client.dataset('nets', { columns: [{ name: 'net', type: 'cidr' }], sortBy: ['net'] });
  const alter = async (steps) => ({ ...(await scores.alter(steps)), dataset: null });
  return [
    await scores.insert([{ player: 'ada', score: 2n }], { onConflict: 'update', add: 'score', returning: true }),
    await scores.update({ gte: 68n, add: { score: 1n }, returning: true }),
    await scores.patch('ada', { if: { score: 0n }, add: { score: 1n } }).catch(({ code, status }) => [code, status]),
    await scores.delete({ ids: ['é1', 'nobody'], returning: true }),
    await scores.rankMany(['ada', 'é1']),
    await scores.aggregate({ sum: 'score', mean: 'score' }),
    await collect(scores.aggregatePages({ every: 10, max: 'player', limit: 3 })),
    await collect(scores.rollingPages({ size: 5, sum: 'score', lt: 3n, limit: 20 })),
    await alter({ add: { name: 'team', type: 'category', default: 'red' } }),
    await nets.create(),
    await nets.insert([{ net: '10.0.0.0/8' }, { net: '10.1.0.0/16' }]),
    await collect(nets.overlapsPages({ at: '10.1.2.3', limit: 1 })),
    await nets.drop(),
  ];
}

/** Calls each method of a dataset that the release has, and resolves to what each gave. */
async function useClient({ Client }, url, { format }) {
  const columns = [
    { name: 'player', type: 'string' },
    { name: 'score', type: 'int64' },
  ];
  const client = new Client({ url });
  const scores = client.dataset('scores', { columns, sortBy: ['-score'], uniqueBy: ['player'] });
  const rows = Array.from({ length: 1200 }, (_, index) => ({ player: `é${index}`, score: BigInt(index % 70) }));
  const results = [
    await scores.create(),
    await scores.replace(rows),
    await scores.insert([{ player: 'top', score: 2n ** 62n }], { ties: 'first' }),
    await scores.load('player,score\nada,5\n', { format: 'csv' }),
    await scores.patch('ada', { add: { score: 3n } }),
    await scores.delete({ reverse: true, limit: 2, returning: true }),
    await scores.insert([rows[9]]).catch(({ code, status }) => [code, status]),
    await scores.describe(),
    await scores.search(8n),
    await scores.searchMany([8n, 8.5, null]),
    await collect(scores.rangePages({ gte: 60n, limit: 50 })),
    await collect(scores.shiftPages({ column: 'score', lag: 20, lt: 3n })),
    await scores.asof(100n),
    await scores.asofMany([-1n, 7n]),
    await collect(scores.groupsPages({ limit: 30 })),
    await scores.rank('ada', { around: 2 }),
    await collect(scores.exportRows()),
    await scores.digest(),
    ...(format >= 2 ? await useFormat2(client, scores) : []),
    await scores.drop(),
  ];
  return results.map((result) => (result?.memoryBytes === undefined ? result : { ...result, memoryBytes: 0 }));
}

describe.for(RELEASES)('beside the release of format $format', (release) => {
  test("this build passes the release's verify", async () => {
    const verdict = await runCli(['verify', '--url', await serve(CLI)], { cli: releasedCli(release) });
    expect(verdict, verdict.stdout).toMatchObject({ code: 0, stderr: '' });
  });

  test('a program gets the same from either server through either client', async () => {
    const clients = [await importReleased(release, 'dist/client/index.js'), await import('../../src/client/index.ts')];
    const expected = await useClient(clients[0], await serve(releasedCli(release)), release);
    expect(await useClient(clients[0], await serve(CLI), release)).toEqual(expected);
    expect(await useClient(clients[1], await serve(CLI), release)).toEqual(expected);
    expect(await useClient(clients[1], await serve(releasedCli(release)), release)).toEqual(expected);
  });

  test.for(['index', 'client/index'])('every released export of %s is still there', async (path) => {
    const released = Object.keys(await importReleased(release, `dist/${path}.js`));
    expect(released).not.toEqual([]);
    expect(Object.keys(await import(/* @vite-ignore */ `../../src/${path}.ts`))).toEqual(
      expect.arrayContaining(released),
    );
  });

  test('every released command and flag is still there', async () => {
    const overview = await runCli(['help'], { cli: releasedCli(release) });
    const commands = Array.from(overview.stdout.matchAll(/^ +([a-z]+) {2}/gm), ([, command]) => command);
    expect(commands).toEqual(
      expect.arrayContaining(['serve', 'load', 'export', 'list', 'check', 'backup', 'verify', 'migrate']),
    );
    const flagsOf = async (cli) => {
      const flags = [];
      for (const command of commands) {
        const { code, stdout } = await runCli(['help', command], { cli });
        expect(code).toBe(0);
        flags.push(...Array.from(stdout.matchAll(/--[a-z-]+/g), ([flag]) => `${command} ${flag}`));
      }
      return flags;
    };
    expect(await flagsOf(CLI)).toEqual(expect.arrayContaining(await flagsOf(releasedCli(release))));
  });

  test('every released route and parameter is still there', () => {
    const namesIn = (file) =>
      Object.entries(parse(readFileSync(file, 'utf8')).paths).flatMap(([path, methods]) =>
        Object.entries(methods).flatMap(([method, { operationId, parameters = [] }]) =>
          [operationId, ...parameters.map(({ name, $ref }) => name ?? $ref)].map((name) => `${method} ${path} ${name}`),
        ),
      );
    const released = namesIn(releasedPath(release, 'openapi.yaml'));
    expect(released).toContain('get /v1/datasets/{name}/range gte');
    expect(namesIn(new URL('../../openapi.yaml', import.meta.url))).toEqual(expect.arrayContaining(released));
  });
});
