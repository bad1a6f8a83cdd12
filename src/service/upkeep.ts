import { allocations, BULK, OPEN, retireSharedBuffers } from '../base/memory.ts';
import { pace } from '../base/pace.ts';
import { Scratchpad } from '../base/scratchpad.ts';
import { compactSlabs } from '../tree/census.ts';
import { forgetReaders } from '../tree/leaves/packed-leaf.ts';
import { Slab } from '../tree/packing/slab.ts';
import type { Catalog } from '../writes/catalog.ts';
import type { Collector } from './collector.ts';
import type { MemoryBudget } from './memory-budget.ts';
import { Packer } from './packer.ts';

const MIB = 1024 * 1024;
const TICK_MS = 50;
/** The buffers of open leaves are all given up once they have handed out this much, and so many times what is in use. */
const OPEN_WASTE_BYTES = 16 * MIB;
const OPEN_WASTE_TIMES = 2;
/** Slabs are compacted once this many bytes, and this share of them, may be dead. */
const LEAST_DEAD_BYTES = 8 * MIB;
const DEAD_SHARE = 1 / 8;
const CROWDED_DEAD_SHARE = 1 / 32;
const BUSY_FILL = 0.8;
const CROWDED_FILL = 0.9;
const RESTING_FILL = 0.97;
/** The service is at rest when it has allocated less than this in so long. */
const RESTING_BYTES = MIB;
const RESTING_MS = 1500;
/** V8 shrinks its young generation, by some 30 MiB, at a collection that follows five quiet seconds. */
const SHRINK_AFTER_MS = 5500;
const KEPT_SCRATCH_MS = 30_000;
/** It is not worth a collection to give back less. */
const LEAST_RETURNED_BYTES = 8 * MIB;
const LEAST_RETURNED_SHARE = 1 / 64;
/** Old versions that no write has asked room for may pass the budget by this share, so that a small delete cuts no export. */
const OLD_VERSIONS_SHARE = 1 / 16;

/** Gives memory back in the background: it packs leaves, compacts slabs, cuts readers over the budget, and collects. */
export class Upkeep {
  readonly #catalog: Catalog;
  readonly #budget: MemoryBudget;
  readonly #collector: Collector | null;
  readonly #packer: Packer;
  #timer: NodeJS.Timeout | undefined;
  #isWorking = false;
  /** How open leaves are being taken out of buffers that have been given up. */
  #emptying: 'moving' | 'packing' | null = null;
  #openTotalAtLast = OPEN.totalBytes;
  #compacted = { placedBytes: Slab.placedBytes, packedBytes: 0 };
  #active = { ms: 0, turnover: 0 };
  #turnoverAtRest = 0;
  #shrinkMs = Number.POSITIVE_INFINITY;
  #scratch = { ms: 0, borrowedBytes: 0 };
  #freedBytes = 0;
  #lastDataBytes = 0;

  constructor(catalog: Catalog, budget: MemoryBudget, collector: Collector | null) {
    this.#catalog = catalog;
    this.#budget = budget;
    this.#collector = collector;
    this.#packer = new Packer(catalog);
  }

  /** See `LeafStore`. */
  get openRoom(): number {
    return this.#emptying === 'packing' ? Number.NEGATIVE_INFINITY : this.#budget.openRoom;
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
    await this.#giveBack();
  }

  async #giveBack(): Promise<void> {
    await this.#compact(RESTING_FILL);
    if (this.#catalog.leaves.openBytes < RESTING_BYTES) {
      // A few open leaves could each keep a whole buffer.
      OPEN.retire();
      this.#openTotalAtLast = OPEN.totalBytes;
      await this.#packer.pack('all');
    }
    retireSharedBuffers();
    forgetReaders();
    this.#turnoverAtRest = this.#turnover;
    await this.#collector?.collectGently();
    this.#shrinkMs = performance.now() + SHRINK_AFTER_MS;
  }

  #tick(): void {
    BULK.startMoment();
    this.#collector?.look();
    // Small writes copy leaves for a reader without asking, and deletes never ask.
    const { oldVersions, spareBytes, limitBytes } = this.#budget;
    oldVersions.shrinkTo(Math.max(0, spareBytes) + limitBytes * OLD_VERSIONS_SHARE);
    if (this.#isWorking) return;
    this.#isWorking = true;
    // A failure here is a broken invariant, and ends the process.
    void this.#work().then(() => {
      this.#isWorking = false;
    });
  }

  async #work(): Promise<void> {
    await this.#packer.pack(this.#budget.openRoom > 0 ? 'none' : 'room');
    await this.#emptyWastedBuffers();
    const packedBytes = this.#packedBytes;
    const deadBytes = Slab.placedBytes - this.#compacted.placedBytes + this.#compacted.packedBytes - packedBytes;
    const isCrowded = this.#collector?.isNearLimit === true;
    const mostDeadBytes = Math.max(LEAST_DEAD_BYTES, packedBytes * (isCrowded ? CROWDED_DEAD_SHARE : DEAD_SHARE));
    if (deadBytes > mostDeadBytes) await this.#compact(isCrowded ? CROWDED_FILL : BUSY_FILL);
    this.#dropUnusedScratch();
    if (this.#hasComeToRest()) await this.#giveBack();
    if (performance.now() < this.#shrinkMs) return;
    this.#shrinkMs = Number.POSITIVE_INFINITY;
    this.#collector?.collectYoung();
  }

  /** Moving is much cheaper than packing and opening again, but needs room, and must keep up with the writers. */
  async #emptyWastedBuffers(): Promise<void> {
    const { openBytes } = this.#catalog.leaves;
    const mostBytes = OPEN_WASTE_BYTES + openBytes * (OPEN_WASTE_TIMES + Number(this.#emptying === 'moving'));
    if (this.#emptying !== 'packing' && OPEN.totalBytes - this.#openTotalAtLast > mostBytes) {
      this.#emptying = this.#emptying === null && this.#collector?.isNearLimit !== true ? 'moving' : 'packing';
      OPEN.retire();
      this.#openTotalAtLast = OPEN.totalBytes;
      this.#packer.startMoving();
    }
    if (this.#emptying === null) return;
    if (!(await (this.#emptying === 'moving' ? this.#packer.move() : this.#packer.pack('all')))) return;
    this.#emptying = null;
    this.#openTotalAtLast = OPEN.totalBytes;
  }

  #dropUnusedScratch(): void {
    const ms = performance.now();
    if (Scratchpad.borrowedBytes !== this.#scratch.borrowedBytes)
      this.#scratch = { ms, borrowedBytes: Scratchpad.borrowedBytes };
    else if (ms - this.#scratch.ms > KEPT_SCRATCH_MS) this.#freedBytes += Scratchpad.dropSpare();
  }

  get #packedBytes(): number {
    const { memoryBytes, leaves, receiptStore } = this.#catalog;
    return memoryBytes - leaves.openBytes - receiptStore.memoryBytes;
  }

  /** Grows with whatever may have left garbage. */
  get #turnover(): number {
    const dataBytes = this.#catalog.memoryBytes + this.#budget.oldVersions.mostBytes;
    this.#freedBytes += Math.max(0, this.#lastDataBytes - dataBytes);
    this.#lastDataBytes = dataBytes;
    return allocations.mappedBytes + this.#freedBytes;
  }

  #hasComeToRest(): boolean {
    const [ms, turnover] = [performance.now(), this.#turnover];
    const isActive = turnover - this.#active.turnover > RESTING_BYTES || this.#budget.inFlightBytes > RESTING_BYTES;
    if (!isActive && ms - this.#active.ms < RESTING_MS) return false;
    this.#active = { ms, turnover };
    const leastBytes = Math.max(LEAST_RETURNED_BYTES, this.#catalog.memoryBytes * LEAST_RETURNED_SHARE);
    return !isActive && turnover - this.#turnoverAtRest >= leastBytes;
  }

  async #compact(leastFill: number): Promise<void> {
    const holds = [...this.#catalog.leaves.holds];
    const trees = [...this.#catalog.datasets(), ...holds].flatMap((owner) => owner.trees);
    await pace(compactSlabs([...trees.map(({ root }) => root), ...holds.flatMap(({ leaves }) => leaves)], leastFill));
    this.#compacted = { placedBytes: Slab.placedBytes, packedBytes: this.#packedBytes };
  }
}
