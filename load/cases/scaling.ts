import type { BenchCase, BenchRun, Contender } from '../harness/bench-run.ts';
import { verdict } from '../harness/report.ts';
import type { Throughput } from '../harness/throughput.ts';
import { agree } from '../support/agree.ts';
import type { Client } from '../support/client.ts';
import { compact, rounded } from '../support/figures.ts';
import { inserts, PAIRS_PATH, searches } from '../support/pair-calls.ts';
import { loadPairs, SortedCodes } from '../support/pairs.ts';
import { residentBytes } from '../support/processes.ts';
import { rest } from './memory.ts';
import { checked } from './single-requests.ts';
import { afterWrites } from './totals.ts';
import { MILLION } from './with-pairs.ts';

const LEAST_SHARE = 0.6;
/** Memory counts as linear while a row takes at most this many times what it did at the size before. */
const MOST_GROWTH = 1.1;

/** Each total follows a write, whose rows are others than those that the inserts will add. */
function totalling(bench: BenchRun, name: string, client: Client, count: number): Contender {
  const [from, to] = [0.25, 0.75].map((share) => Math.floor(count * share));
  const write = (index: number): Promise<unknown> => client.call(inserts(count + 10 * MILLION).callAt(index));
  return afterWrites(bench, name, write, () =>
    client.json('GET', `${PAIRS_PATH}/aggregate?sum=key&min=value&max=value&start=${from}&end=${to}`),
  );
}

/** Each size is set against the one before, as an idle process holds some 20 MiB that it gives back after a load. */
async function reportMemory(
  { report }: BenchRun,
  sizes: readonly { count: number; client: Client; pid: number }[],
): Promise<void> {
  const resident = sizes.map(({ pid }) => residentBytes(pid));
  const growthTo = (index: number): number =>
    (resident[index] - resident[index - 1]) / (sizes[index].count - sizes[index - 1].count);
  const counted: number[] = [];
  for (const [index, { count, client }] of sizes.entries()) {
    const described = await client.json<{ count: number; memoryBytes: number }>('GET', PAIRS_PATH);
    agree('The count', described.count, count);
    counted.push(described.memoryBytes / count);
    report.row(
      [
        'Bytes a row, at rest',
        'Whole process',
        'By its own count',
        `At most ${MOST_GROWTH}x before`,
        'Each further row',
        `At most ${MOST_GROWTH}x before`,
      ],
      [
        `${compact(count)} rows`,
        rounded(resident[index] / count),
        rounded(counted[index]),
        index > 0 ? verdict(counted[index] <= counted[index - 1] * MOST_GROWTH) : '',
        index > 0 ? rounded(growthTo(index)) : '',
        index > 1 ? verdict(growthTo(index) <= growthTo(index - 1) * MOST_GROWTH) : '',
      ],
    );
  }
}

export const scaling: BenchCase = {
  name: 'scaling',
  title: 'From 1M to 100M rows',
  async run(bench): Promise<void> {
    const servers = [];
    for (const count of [MILLION, 10 * MILLION, 100 * MILLION].map((rows) => bench.scaled(rows))) {
      servers.push({ count, ...(await bench.rankline({ label: compact(count) })) });
    }
    const sizes = [];
    for (const { count, client, pid } of servers) {
      await loadPairs(client, 'pairs', count);
      const name = `Rankline, ${compact(count)} rows`;
      const searching = await checked(bench, name, client, searches(new SortedCodes(count)));
      sizes.push({ count, name, client, pid, searching });
    }

    await rest(bench);
    await reportMemory(bench, sizes);

    const compare = async (work: string, contenders: readonly Throughput[]): Promise<void> => {
      const [least, ...larger] = await bench.alternate('requests/s', contenders);
      for (const figure of larger)
        bench.report.compare(figure.name.replace('Rankline', work), figure, least, LEAST_SHARE);
    };
    await compare(
      'GET /search',
      sizes.map((size) => size.searching),
    );
    const [least, ...larger] = await bench.alternate(
      'ms',
      sizes.map(({ name, client, count }) => totalling(bench, name, client, count)),
    );
    for (const figure of larger)
      bench.report.compare(figure.name.replace('Rankline', 'A total of half the rows'), figure, least, 1 / 1.5);
    const inserting: Throughput[] = [];
    for (const { name, client, count } of sizes) inserting.push(await checked(bench, name, client, inserts(count)));
    await compare('POST /rows, durable', inserting);
  },
};
