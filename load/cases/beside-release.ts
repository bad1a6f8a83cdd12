import type { BenchCase, BenchRun } from '../harness/bench-run.ts';
import type { Throughput } from '../harness/throughput.ts';
import { compact } from '../support/figures.ts';
import { asofs, inserts, ranges, searches, shifts, type Workload } from '../support/pair-calls.ts';
import { loadPairs, SortedCodes } from '../support/pairs.ts';
import { checked } from './single-requests.ts';
import { MILLION, RELEASED } from './with-pairs.ts';

type Works = (count: number) => [work: string, workload: Workload][];

async function compareAt(bench: BenchRun, count: number, works: Works): Promise<void> {
  const builds = [
    { name: 'Rankline', ...(await bench.rankline({ label: compact(count) })) },
    { name: RELEASED, ...(await bench.rankline({ isReleased: true })) },
  ];
  for (const { client } of builds) await loadPairs(client, 'pairs', count);
  for (const [work, workload] of works(count)) {
    const contenders: Throughput[] = [];
    for (const { name, client } of builds) contenders.push(await checked(bench, name, client, workload));
    const [ours, theirs] = await bench.alternate('requests/s', contenders);
    bench.report.compare(`${work}, ${compact(count)} rows`, ours, theirs, 0.95);
  }
}

function caseOf(name: string, subject: string, works: Works): BenchCase {
  return {
    name,
    title: `Single ${subject}, beside the last release`,
    async run(bench): Promise<void> {
      for (const rows of [MILLION, 10 * MILLION]) await compareAt(bench, bench.scaled(rows), works);
    },
  };
}

export const besideRelease: readonly BenchCase[] = [
  caseOf('release', 'reads', (count) => {
    const model = new SortedCodes(count);
    return [
      ['GET /search', searches(model)],
      ['GET /range', ranges(model)],
      ['GET /shift', shifts(model)],
      ['GET /asof', asofs(model)],
    ];
  }),
  caseOf('release-inserts', 'inserts', (count) => [['POST /rows', inserts(count)]]),
];
