import { OPEN } from '../base/memory.ts';
import { pace } from '../base/pace.ts';
import { compactSlabs } from '../tree/census.ts';
import { Slab } from '../tree/packing/slab.ts';
import type { Catalog } from '../writes/catalog.ts';
import type { Packer } from './packer.ts';

const MIB = 1024 * 1024;
/** The buffers of open leaves are all given up once they have handed out this much, and so many times what is in use. */
const OPEN_WASTE_BYTES = 16 * MIB;
const OPEN_WASTE_TIMES = 2;
/** Slabs are compacted once this many bytes, and a share of them, may be dead. Those below a fill are then emptied. */
const LEAST_DEAD_BYTES = 8 * MIB;
const WITH_ROOM = { deadShare: 1 / 8, fill: 0.8 };
const NEAR_LIMIT = { deadShare: 1 / 32, fill: 0.9 };
const RESTING_FILL = 0.97;

/** Takes leaves out of buffers that are mostly dead, since one leaf keeps a whole buffer alive. */
export class Compactor {
  readonly #catalog: Catalog;
  readonly #packer: Packer;
  /** How open leaves are being taken out of buffers that have been given up. */
  #emptying: 'moving' | 'packing' | null = null;
  #openTotalAtLast = OPEN.totalBytes;
  #deadAtLast = Slab.placedBytes;

  constructor(catalog: Catalog, packer: Packer) {
    this.#catalog = catalog;
    this.#packer = packer;
  }

  /** While it is, writers must leave no leaf open. */
  get isPacking(): boolean {
    return this.#emptying === 'packing';
  }

  async compactIfDue(isNearLimit: boolean): Promise<void> {
    await this.#emptyOpenBuffers(isNearLimit);
    const { deadShare, fill } = isNearLimit ? NEAR_LIMIT : WITH_ROOM;
    const deadBytes = Slab.placedBytes - this.#packedBytes - this.#deadAtLast;
    if (deadBytes > Math.max(LEAST_DEAD_BYTES, this.#packedBytes * deadShare)) await this.#compactSlabs(fill);
  }

  async compactAtRest(): Promise<void> {
    await this.#compactSlabs(RESTING_FILL);
    if (this.#catalog.leaves.openBytes >= MIB) return;
    this.#retireOpenBuffers();
    await this.#packer.pack('all');
  }

  /** Moving is much cheaper than packing and opening again, but needs room, and must keep up with the writers. */
  async #emptyOpenBuffers(isNearLimit: boolean): Promise<void> {
    const { openBytes } = this.#catalog.leaves;
    const mostBytes = OPEN_WASTE_BYTES + openBytes * (OPEN_WASTE_TIMES + Number(this.#emptying === 'moving'));
    if (!this.isPacking && OPEN.totalBytes - this.#openTotalAtLast > mostBytes) {
      this.#emptying = this.#emptying === null && !isNearLimit ? 'moving' : 'packing';
      this.#retireOpenBuffers();
      this.#packer.startMoving();
    }
    if (this.#emptying === null) return;
    if (!(await (this.isPacking ? this.#packer.pack('all') : this.#packer.move()))) return;
    this.#emptying = null;
    this.#openTotalAtLast = OPEN.totalBytes;
  }

  #retireOpenBuffers(): void {
    OPEN.retire();
    this.#openTotalAtLast = OPEN.totalBytes;
  }

  async #compactSlabs(leastFill: number): Promise<void> {
    const { holds, looseLeaves } = this.#catalog.leaves;
    const trees = [...this.#catalog.datasets(), ...holds].flatMap((owner) => owner.trees);
    await pace(compactSlabs([...trees.map(({ root }) => root), ...[...looseLeaves].flat()], leastFill));
    this.#deadAtLast = Slab.placedBytes - this.#packedBytes;
  }

  get #packedBytes(): number {
    const { memoryBytes, leaves, receiptStore } = this.#catalog;
    return memoryBytes - leaves.openBytes - receiptStore.memoryBytes;
  }
}
