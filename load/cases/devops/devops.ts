import type { BenchCase, BenchRun, Contender } from '../../harness/bench-run.ts';
import { bestOf, describeFigure, type Figure, ratiosOf } from '../../harness/report.ts';
import { agree } from '../../support/agree.ts';
import { compact, median, millisecondsOf, rounded } from '../../support/figures.ts';
import { type Question, questionsOf } from './questions.ts';
import { FIELDS, Readings } from './readings.ts';
import { BATCH_ROWS, type Query, type Store } from './store.ts';
import { duckDbStore, influxStore, ranklineStore, victoriaStore } from './stores.ts';

const HOSTS = 100;
/** As many as one question names. */
const LEAST_HOSTS = 8;
/** The peers' means round at each step. */
const COMPARED_DECIMALS = 6;

/** Rankline first. */
async function openStores(bench: BenchRun, readings: Readings): Promise<Store[]> {
  const duckDb = await bench.duckDb();
  const victoria = await bench.timeSeries('VictoriaMetrics');
  const influx = await bench.timeSeries('InfluxDB');
  return [
    await ranklineStore(await bench.rankline(), readings),
    duckDb && (await duckDbStore(duckDb, readings, bench.scope.folder())),
    victoria && victoriaStore(victoria, readings),
    influx && (await influxStore(influx, readings)),
  ].filter((store) => store !== undefined);
}

/** Each round writes the next part of the day, so that the rounds together load it once. */
function ingesting(bench: BenchRun, store: Store, count: number): Contender {
  const partRows = Math.ceil(count / (bench.settings.rounds + 1));
  let written = 0;
  return {
    name: store.name,
    async measure(): Promise<number> {
      const rows = Math.min(partRows, count - written);
      const write = store.prepare(written, written + rows);
      written += rows;
      return (1000 * (await millisecondsOf(write))) / rows;
    },
  };
}

async function answersOf(queries: readonly Query[]): Promise<string[]> {
  const lines: string[][] = [];
  for (const [index, query] of queries.entries()) {
    const rows = await query.rows();
    lines.push(
      rows.map(
        ([host, time, ...values]) =>
          `${index} ${host} ${time} ${values.map((value) => value.toFixed(COMPARED_DECIMALS))}`,
      ),
    );
  }
  return lines.flat().sort();
}

/** A contender for each way of each store, in milliseconds a question. Fails unless all answer as Rankline does. */
async function contendersOf(
  bench: BenchRun,
  stores: Store[],
  kind: string,
  questions: Question[],
): Promise<Contender[]> {
  const ways = stores.flatMap(({ name, ways }) => ways.map((ask) => ({ name, queries: questions.map(ask) })));
  const ours = await answersOf(ways[0].queries);
  if (ours.length === 0) throw new Error(`${kind} found no rows.`);
  for (const { name, queries } of ways.slice(1))
    agree(`${kind} of Rankline, beside ${name},`, ours, await answersOf(queries));
  return ways.map(({ name, queries }) => {
    const all = bench.timed(name, async () => {
      for (const query of queries) await query.run();
    });
    return { name, measure: async (isWarmUp) => (await all.measure(isWarmUp)) / queries.length };
  });
}

export const devops: BenchCase = {
  name: 'devops',
  title: "Hosts' CPU readings, in the shape of TSBS's devops set",
  async run(bench): Promise<void> {
    const readings = new Readings(Math.max(LEAST_HOSTS, Math.round(HOSTS * bench.settings.scale)));
    const points = readings.count * FIELDS.length;
    const stores = await openStores(bench, readings);
    const header = ['Work', ...stores.map(({ name }) => name)];
    const report = (work: string, [ours, ...others]: readonly Figure[]): void => {
      const beside = (other: Figure): string => {
        const ratio = median(ratiosOf(ours, other));
        return `${describeFigure(other)}, ${ratio < 1 ? `**${rounded(ratio)}x**` : `${rounded(ratio)}x`}`;
      };
      bench.report.row(header, [work, describeFigure(ours), ...others.map(beside)]);
    };

    const writers = stores.map((store) => ingesting(bench, store, readings.count));
    report('Ingest, a row', await bench.alternate('µs', writers));
    for (const store of stores) await store.finish?.();
    const kinds = new Map<string, Contender[]>();
    for (const [kind, questions] of questionsOf(readings.hosts)) {
      const contenders = await contendersOf(bench, stores, kind, questions);
      // Every kind runs before any is measured, or the first few would pay for a cold process.
      for (const contender of contenders) await contender.measure(true);
      kinds.set(kind, contenders);
    }
    for (const [kind, contenders] of kinds) {
      const figures = await bench.alternate('ms', contenders);
      report(
        kind,
        stores.flatMap(({ name }) => bestOf(figures.filter((figure) => figure.name === name)) ?? []),
      );
    }
    // Last, when all have long been at rest.
    const sizes = [];
    for (const store of stores) {
      const places = Object.entries(await store.bytes());
      sizes.push(places.map(([place, bytes]) => `${rounded(bytes / points)} ${place}`).join(', '));
    }
    bench.report.row(header, ['Bytes a point', ...sizes]);
    bench.report.note(
      `${readings.hosts} hosts, ${compact(readings.count)} rows and ${compact(points)} points, written ${compact(BATCH_ROWS)} rows a request. A bold ratio is a loss.`,
    );
  },
};
