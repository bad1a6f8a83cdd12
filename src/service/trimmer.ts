import { allocations, retireSharedBuffers } from '../base/memory.ts';
import { Scratchpad } from '../base/scratchpad.ts';
import { forgetReaders } from '../tree/leaves/packed-leaf.ts';
import type { Catalog } from '../writes/catalog.ts';
import type { Collector } from './collector.ts';
import type { Compactor } from './compactor.ts';
import type { MemoryBudget } from './memory-budget.ts';

/** The service is at rest when it has allocated less than this in so long. */
const RESTING_BYTES = 1024 * 1024;
const RESTING_MS = 1500;
const KEPT_SCRATCH_MS = 30_000;
/** It is not worth a collection to give back less. */
const LEAST_RETURNED_BYTES = 8 * 1024 * 1024;
const LEAST_RETURNED_SHARE = 1 / 64;

/** Gives what was freed back to the system, once the service has come to rest. */
export class Trimmer {
  readonly #catalog: Catalog;
  readonly #budget: MemoryBudget;
  readonly #compactor: Compactor;
  readonly #collector: Collector | null;
  #active = { ms: 0, turnover: 0 };
  #turnoverAtTrim = 0;
  #freedBytes = 0;
  #lastDataBytes = 0;

  constructor(catalog: Catalog, budget: MemoryBudget, compactor: Compactor, collector: Collector | null) {
    this.#catalog = catalog;
    this.#budget = budget;
    this.#compactor = compactor;
    this.#collector = collector;
  }

  async trimIfAtRest(): Promise<void> {
    this.#freedBytes += Scratchpad.dropSpare(KEPT_SCRATCH_MS);
    const [ms, turnover] = [performance.now(), this.#turnover()];
    const isActive = turnover - this.#active.turnover > RESTING_BYTES || this.#budget.inFlightBytes > RESTING_BYTES;
    if (!isActive && ms - this.#active.ms < RESTING_MS) return;
    this.#active = { ms, turnover };
    const leastBytes = Math.max(LEAST_RETURNED_BYTES, this.#catalog.memoryBytes * LEAST_RETURNED_SHARE);
    if (!isActive && turnover - this.#turnoverAtTrim >= leastBytes) await this.trim();
  }

  async trim(): Promise<void> {
    await this.#compactor.compactAtRest();
    retireSharedBuffers();
    forgetReaders();
    this.#turnoverAtTrim = this.#turnover();
    await this.#collector?.collectGently();
  }

  /** Grows with whatever may have left garbage. */
  #turnover(): number {
    const dataBytes = this.#catalog.memoryBytes + this.#budget.oldVersions.mostBytes;
    this.#freedBytes += Math.max(0, this.#lastDataBytes - dataBytes);
    this.#lastDataBytes = dataBytes;
    return allocations.mappedBytes + this.#freedBytes;
  }
}
