import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Dataset } from '../dataset/dataset.ts';
import type { Log, LogObserver } from '../storage/log.ts';
import type { Catalog } from '../writes/catalog.ts';
import type { LogOutput } from './log-output.ts';
import type { MemoryBudget } from './memory-budget.ts';
import { RouteTally, SECONDS_BUCKETS } from './route-tally.ts';

const LOOP_SAMPLE_MS = 10;

/** What the gauges read, at each scrape. */
interface Measured {
  readonly catalog: Catalog;
  readonly budget: MemoryBudget;
  readonly log: Log;
  readonly logOutput: LogOutput;
  readonly queuedWrites: number;
  datasets(): [string, Dataset][];
}

/** What /metrics shows. Each app has its own registry, so several can live in one process. */
export class Metrics implements LogObserver {
  readonly registry = new Registry();
  readonly #loopDelay = monitorEventLoopDelay({ resolution: LOOP_SAMPLE_MS });
  readonly #tallies: RouteTally[] = [];
  readonly #syncs = new Histogram({
    name: 'rankline_sync_duration_seconds',
    help: 'One sync of the log to disk, or one publish to the stream.',
    buckets: SECONDS_BUCKETS,
    registers: [this.registry],
  });

  constructor(service: Measured) {
    this.#loopDelay.enable();
    const byDataset = (measure: (dataset: Dataset) => number) => (): [string, number][] =>
      service.datasets().map(([name, dataset]) => [name, measure(dataset)]);
    this.#gauges(
      'dataset_rows',
      'Rows held.',
      'dataset',
      byDataset((dataset) => dataset.count),
    );
    this.#gauges(
      'dataset_bytes',
      'Memory held.',
      'dataset',
      byDataset((dataset) => dataset.memoryBytes),
    );
    this.#gauges(
      'dataset_version',
      'The version served.',
      'dataset',
      byDataset((dataset) => dataset.version),
    );
    this.#gauges('oldest_key_age_seconds', 'How long the oldest idempotency key has been held here.', 'dataset', () =>
      service.datasets().flatMap(([name]): [string, number][] => {
        const addedAt = service.catalog.receipts(name)?.oldestAddedAt;
        return addedAt === undefined ? [] : [[name, Math.floor(performance.now() - addedAt) / 1000]];
      }),
    );
    this.#gauges(
      'replication_lag_records',
      'Log records not yet applied here.',
      'dataset',
      () => service.log.status().lag ?? [],
    );
    this.#gauges('memory_bytes', 'The budget, what counts against it, and the whole process.', 'kind', () => [
      ['limit', service.budget.limitBytes],
      ['data', service.catalog.memoryBytes],
      ['open', service.catalog.leaves.openBytes],
      ['old_versions', service.budget.oldVersions.bytes],
      ['remembered', service.catalog.receiptStore.memoryBytes],
      ['in_flight', service.budget.inFlightBytes],
      ['resident', process.memoryUsage.rss()],
    ]);
    this.#gauges('writes', 'Writes under way, and whether new ones are refused (1).', 'state', () => [
      ['queued', service.queuedWrites],
      ['stopped', Number(service.log.status().writesStopped !== null)],
    ]);
    this.#counter(
      'log_lines_dropped_total',
      'Lines that standard output did not take.',
      () => service.logOutput.droppedLines,
    );
    this.#counter(
      'readers_cut_total',
      'Answers that were cut because they or their old version took memory that was needed.',
      () => service.budget.oldVersions.cutReaders,
    );
    this.#gauges('event_loop_delay_seconds', 'How late the event loop ran since the last scrape.', 'quantile', () =>
      this.#takeLoopDelay(),
    );
  }

  tally(method: string, route: string): RouteTally {
    const tally = new RouteTally(method, route);
    this.#tallies.push(tally);
    return tally;
  }

  async print(): Promise<string> {
    return `${RouteTally.print(this.#tallies)}\n${await this.registry.metrics()}`;
  }

  synced(seconds: number): void {
    this.#syncs.observe(seconds);
  }

  close(): void {
    this.#loopDelay.disable();
  }

  #takeLoopDelay(): [string, number][] {
    const delays = [0.5, 0.99, 1].map((quantile): [string, number] => {
      const sampledMs = this.#loopDelay.percentile(quantile * 100) / 1e6;
      return [String(quantile), Math.max(0, sampledMs - LOOP_SAMPLE_MS) / 1000];
    });
    this.#loopDelay.reset();
    return delays;
  }

  #counter(name: string, help: string, total: () => number): void {
    new Counter({
      name: `rankline_${name}`,
      help,
      registers: [this.registry],
      collect(): void {
        this.reset();
        this.inc(total());
      },
    });
  }

  #gauges(name: string, help: string, label: string, read: () => Iterable<[string, number]>): void {
    new Gauge({
      name: `rankline_${name}`,
      help,
      labelNames: [label],
      registers: [this.registry],
      collect(): void {
        this.reset();
        for (const [key, value] of read()) this.set({ [label]: key }, value);
      },
    });
  }
}
