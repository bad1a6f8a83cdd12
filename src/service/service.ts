import { join } from 'node:path';
import { type Logger, pino } from 'pino';
import { invalidRequest, quote, Refusal } from '../base/errors.ts';
import {
  DATASET_NAME,
  DEFAULT_LIMITS,
  type Limits,
  MOST_RECEIPT_MEMORY_BYTES,
  RECEIPT_MEMORY_SHARE,
} from '../base/limits.ts';
import type { Dataset } from '../dataset/dataset.ts';
import { Applier } from '../storage/applier.ts';
import { FileLog } from '../storage/file/file-log.ts';
import type { Log, LogObserver } from '../storage/log.ts';
import { MemoryLog } from '../storage/memory-log.ts';
import { newCatalog } from '../storage/new-catalog.ts';
import { Pager } from '../storage/receipts/pager.ts';
import { SpillFile } from '../storage/receipts/spill-file.ts';
import type { Catalog } from '../writes/catalog.ts';
import { Admission } from './admission.ts';
import { Collector } from './collector.ts';
import { standardOutput } from './log-output.ts';
import { defaultBudgetBytes, MemoryBudget } from './memory-budget.ts';
import { Metrics } from './metrics.ts';
import type { ServiceOptions } from './options.ts';
import { Upkeep } from './upkeep.ts';

/** What a log is made from, whatever its form. */
export interface LogParts {
  readonly applier: Applier;
  readonly logger: Logger;
  readonly observer: LogObserver;
  /** The memory budget. */
  readonly limitBytes: number;
}

/** The state that all routes share. */
export class Service {
  readonly limits: Limits;
  readonly logOutput = standardOutput();
  readonly logger: Logger;
  readonly catalog: Catalog;
  readonly applier: Applier;
  readonly budget: MemoryBudget;
  readonly upkeep: Upkeep;
  readonly metrics: Metrics;
  readonly log: Log;
  readonly admission: Admission;
  readonly spoolFolder: string | null;
  phase: 'starting' | 'serving' | 'closing' = 'starting';
  /** About to stop: it still serves, but says that it is not ready. */
  isDraining = false;
  queuedWrites = 0;
  readonly #spillFile: SpillFile | null;

  /** `makeLog` stands in for the log that the options ask for. */
  constructor(options: ServiceOptions, makeLog?: (parts: LogParts) => Log) {
    const { dataDir, leafCapacity, keepsLeavesOpen = true } = options;
    if (leafCapacity !== undefined && !(Number.isInteger(leafCapacity) && leafCapacity >= 2)) {
      throw new RangeError(`leafCapacity is ${leafCapacity}; it takes a whole number, 2 or more.`);
    }
    this.limits = { ...DEFAULT_LIMITS, ...options.limits };
    this.logger = pino({ level: options.logLevel ?? 'silent', base: null }, this.logOutput);
    const limitBytes = options.maxMemory ?? defaultBudgetBytes();
    this.spoolFolder = dataDir === undefined ? null : join(dataDir, 'spool');
    this.#spillFile = this.spoolFolder === null ? null : new SpillFile(this.spoolFolder);
    const collector = options.runtime === undefined ? null : new Collector(options.runtime, limitBytes);
    this.catalog = newCatalog(leafCapacity, receiptPager(limitBytes, this.#spillFile, makeLog !== undefined), {
      now: () => Math.floor(performance.now()),
      openRoom: () => (keepsLeavesOpen ? this.upkeep.openRoom : Number.NEGATIVE_INFINITY),
      makeRoom: (bytes) => collector?.makeRoom(bytes, () => this.budget.oldVersions.cutOldest()) ?? true,
    });
    this.applier = new Applier(this.catalog);
    this.budget = new MemoryBudget(limitBytes, this.catalog, collector);
    this.upkeep = new Upkeep(this.catalog, this.budget, collector);
    this.metrics = new Metrics(this);
    const parts = {
      applier: this.applier,
      logger: this.logger,
      observer: this.metrics,
      limitBytes,
    };
    if (makeLog !== undefined) this.log = makeLog(parts);
    else this.log = dataDir === undefined ? new MemoryLog(this.applier) : new FileLog({ directory: dataDir, ...parts });
    this.admission = new Admission(this.log, this.applier, this.budget);
  }

  async open(): Promise<void> {
    this.upkeep.start();
    await this.log.open();
    if (this.phase === 'starting') this.phase = 'serving';
  }

  async close(): Promise<void> {
    this.phase = 'closing';
    this.metrics.close();
    this.upkeep.stop();
    await this.log.close();
    this.#spillFile?.close();
  }

  /** The datasets that this process serves, by name. */
  datasets(): [string, Dataset][] {
    return this.catalog.names().flatMap((name): [string, Dataset][] => {
      const dataset = this.catalog.dataset(name);
      return dataset === null || this.log.refusalFor(name) !== null ? [] : [[name, dataset]];
    });
  }

  checkReady(): void {
    if (this.phase === 'serving') return;
    const detail =
      this.phase === 'closing' ? 'The service is shutting down.' : 'The service is still recovering its data.';
    throw new Refusal('unavailable', detail);
  }

  checkServes(name: string): void {
    this.checkReady();
    if (!DATASET_NAME.test(name)) {
      throw invalidRequest(
        `${quote(name)} is not a dataset name: use up to 64 letters, digits, "_", "." and "-", starting with a letter or digit.`,
      );
    }
    const refusal = this.log.refusalFor(name);
    if (refusal !== null) throw refusal;
  }
}

/** Answers that have no room go to the spill file. With none they are lost, unless a log will need them for its snapshots. */
function receiptPager(budgetBytes: number, spillFile: SpillFile | null, hasOwnLog: boolean): Pager {
  const share = budgetBytes * RECEIPT_MEMORY_SHARE;
  if (spillFile !== null) return new Pager(Math.min(share, MOST_RECEIPT_MEMORY_BYTES), spillFile);
  return new Pager(hasOwnLog ? Number.POSITIVE_INFINITY : share, null);
}
