import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { asofArrow, asofJson, lag } from './cases/analytics.ts';
import { batchSearch } from './cases/batch-search.ts';
import { besideRelease } from './cases/beside-release.ts';
import { cost, manyIds } from './cases/cost.ts';
import { csvLoad } from './cases/csv-load.ts';
import { devops } from './cases/devops/devops.ts';
import { heavyRows } from './cases/heavy-rows.ts';
import { insert } from './cases/insert.ts';
import { longInterval, networks } from './cases/intervals.ts';
import { keyKinds } from './cases/key-kinds.ts';
import { increments, leaderboard, ranks } from './cases/leaderboard.ts';
import { memory } from './cases/memory.ts';
import { orders } from './cases/orders.ts';
import { responsiveness } from './cases/responsiveness.ts';
import { scaling } from './cases/scaling.ts';
import { scans } from './cases/scans.ts';
import { range, search, shift } from './cases/single-requests.ts';
import { friends, topGroups } from './cases/top-and-friends.ts';
import { summarizedInserts, totals } from './cases/totals.ts';
import { type BenchCase, BenchRun, type Settings } from './harness/bench-run.ts';
import { pinToCores } from './harness/cores.ts';
import { findInstalled } from './peers/installed.ts';
import { hardware } from './support/figures.ts';
import { checkNames, runTool, wholeFlag } from './support/flags.ts';
import { Scope } from './support/scope.ts';

const CASES: readonly BenchCase[] = [
  ...[search, range, shift, insert, ...besideRelease],
  ...[...batchSearch, asofJson, asofArrow, lag, csvLoad],
  ...[totals, ...scans, ...topGroups, friends, summarizedInserts, networks, longInterval],
  ...memory,
  devops,
  ...orders,
  ...[responsiveness, heavyRows, scaling, keyKinds, leaderboard, increments, ranks, cost, manyIds],
];

const USAGE = `Usage: npm run bench -- [case...] [flags]

Measures Rankline beside its peers on loopback, checks their answers, and prints Markdown. Needs Linux.

${CASES.map(({ name, title, isOptIn }) => `  ${name.padEnd(19)}${title}${isOptIn ? ' (only when named)' : ''}`).join('\n')}

  --rounds N      Measured rounds, after one to warm up (7)
  --seconds N     Length of a round of requests (1)
  --scale X       Multiplies the numbers of rows and probes: above 0, at most 1 (1)
  --profile DIR   Runs Rankline under --cpu-prof, writing to DIR/<case>/`;

function method({ rounds, seconds, scale, cores, installed, profileDir }: Settings): string {
  const require = createRequire(import.meta.url);
  const packages = ['fastify', 'ioredis', 'autocannon'].map((name) => [name, require(`${name}/package.json`).version]);
  const versions = [...Object.entries(installed), ...packages].map(
    ([name, version]) => `${name} ${version ?? 'missing'}`,
  );
  return [
    `${hardware()}, Rankline ${require('../package.json').version}, ${versions.join(', ')}.`,
    cores === null ? 'Nothing is pinned to a core.' : 'Servers share one core, and the load and DuckDB have another.',
    `Figures are medians of ${rounds} alternated rounds, ± half their range; a round of requests lasts ${seconds} s.`,
    'A ratio is the median of those of the rounds, with the least and the greatest. Above 1 it favours Rankline.',
    ...(scale < 1 ? [`Sizes are scaled by ${scale}, so the verdicts are no guide.`] : []),
    ...(profileDir === undefined ? [] : ['Rankline ran under the profiler, which slows it.']),
  ].join('\n');
}

/** A case that fails is reported in its place, and the others still run. */
async function runCase({ name, title, run }: BenchCase, settings: Settings): Promise<void> {
  const start = Date.now();
  console.log(`\n### ${title}\n`);
  await Scope.run(async (scope) => {
    const bench = new BenchRun(name, settings, scope);
    await run(bench).catch((error: Error) => {
      bench.report.note(`**Failed:** ${error.message}`);
      process.exitCode = 1;
    });
    console.log(bench.report.toMarkdown());
  });
  console.error(`\n(${name} took ${Math.round((Date.now() - start) / 1000)} s)`);
}

await runTool(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rounds: { type: 'string', default: '7' },
      seconds: { type: 'string', default: '1' },
      scale: { type: 'string', default: '1' },
      profile: { type: 'string' },
      help: { type: 'boolean', default: false },
    },
  });
  if (values.help) return console.log(USAGE);
  checkNames(
    positionals,
    CASES.map(({ name }) => name),
  );
  const scale = Number(values.scale);
  if (!(scale > 0 && scale <= 1))
    throw new Error(`--scale is "${values.scale}"; it takes a number above 0, at most 1.`);
  if (process.platform !== 'linux')
    throw new Error('The benchmarks read /proc, so they need Linux; npm run load does not.');
  const settings: Settings = {
    rounds: wholeFlag('rounds', values.rounds, 100),
    seconds: wholeFlag('seconds', values.seconds, 30),
    scale,
    profileDir: values.profile && resolve(process.env.INIT_CWD ?? '.', values.profile),
    installed: await findInstalled(),
    cores: pinToCores(),
  };
  console.log(method(settings));
  const isChosen = ({ name, isOptIn }: BenchCase): boolean =>
    positionals.length > 0 ? positionals.includes(name) : !isOptIn;
  for (const chosen of CASES.filter(isChosen)) await runCase(chosen, settings);
});
