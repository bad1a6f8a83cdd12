import { BULK } from '../base/memory.ts';
import type { Catalog } from '../writes/catalog.ts';
import type { Collector } from './collector.ts';
import { Compactor } from './compactor.ts';
import type { MemoryBudget } from './memory-budget.ts';
import { Packer } from './packer.ts';
import { Trimmer } from './trimmer.ts';

const TICK_MS = 50;
/** Old versions that no write has asked room for may pass the budget by this share, so that a small delete cuts no export. */
const OLD_VERSIONS_SHARE = 1 / 16;

/** Runs the jobs that give memory back, in the background and one at a time. */
export class Upkeep {
  readonly #budget: MemoryBudget;
  readonly #collector: Collector | null;
  readonly #packer: Packer;
  readonly #compactor: Compactor;
  readonly #trimmer: Trimmer;
  #timer: NodeJS.Timeout | undefined;
  #isWorking = false;

  constructor(catalog: Catalog, budget: MemoryBudget, collector: Collector | null) {
    this.#budget = budget;
    this.#collector = collector;
    this.#packer = new Packer(catalog);
    this.#compactor = new Compactor(catalog, this.#packer);
    this.#trimmer = new Trimmer(catalog, budget, this.#compactor, collector);
  }

  /** See `LeafStore`. */
  get openRoom(): number {
    return this.#compactor.isPacking ? Number.NEGATIVE_INFINITY : this.#budget.openRoom;
  }

  start(): void {
    this.#timer = setInterval(() => this.#tick(), TICK_MS).unref();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#packer.isStopped = true;
  }

  /** Packs all leaves and gives back what it can, now. */
  async settle(): Promise<void> {
    await this.#packer.pack('all');
    await this.#trimmer.trim();
  }

  /** A failure here is a broken invariant, and ends the process. */
  async #tick(): Promise<void> {
    BULK.startMoment();
    this.#collector?.look();
    // Small writes copy leaves for a reader without asking, and deletes never ask.
    const { oldVersions, spareBytes, limitBytes } = this.#budget;
    oldVersions.shrinkTo(Math.max(0, spareBytes) + limitBytes * OLD_VERSIONS_SHARE);
    if (this.#isWorking) return;
    this.#isWorking = true;
    await this.#packer.pack(this.#budget.openRoom > 0 ? 'none' : 'room');
    await this.#compactor.compactIfDue(this.#collector?.isNearLimit === true);
    await this.#trimmer.trimIfAtRest();
    this.#isWorking = false;
  }
}
