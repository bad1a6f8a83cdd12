import type { Catalog } from '../../writes/catalog.ts';
import type { Backlog } from './backlog.ts';
import type { Listing } from './listing.ts';

/** What making and syncing one more file costs, as bytes written. */
export const FILE_COST_BYTES = 4096;

/** The names that have changed since their snapshots, and what new ones would weigh. */
export class DirtySet {
  readonly #catalog: Catalog;
  readonly #backlog: Backlog;
  readonly #listing: Listing;

  constructor(catalog: Catalog, backlog: Backlog, listing: Listing) {
    this.#catalog = catalog;
    this.#backlog = backlog;
    this.#listing = listing;
  }

  /** Of the log and all snapshots. */
  get storedBytes(): number {
    return this.#backlog.bytes + this.#listing.snapshotBytes;
  }

  names(): string[] {
    return [...this.#backlog.names].filter((name) => this.#catalog.position(name) !== this.#listing.positionOf(name));
  }

  /** The bytes that a checkpoint would remove, and about those that it would write. */
  weigh(): { freed: number; cost: number } {
    let freed = this.#backlog.bytes;
    let cost = 0;
    for (const name of this.names()) {
      freed += this.#listing.sizeOf(name).bytes;
      cost += this.costOf(name);
    }
    return { freed, cost };
  }

  costOf(name: string): number {
    const { bytes, rawBytes } = this.#listing.sizeOf(name);
    const receiptBytes = Math.max(0, bytes - rawBytes);
    const dataset = this.#catalog.dataset(name);
    return (dataset?.count ? dataset.rawBytes : 0) + receiptBytes + FILE_COST_BYTES;
  }
}
