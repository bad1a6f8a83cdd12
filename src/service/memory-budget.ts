import { totalmem } from 'node:os';
import { Refusal } from '../base/errors.ts';
import { formatBytes, LEAST_MEMORY_BYTES, MEMORY_SHARE, READ_HEADROOM_SHARE, RUNTIME_BYTES } from '../base/limits.ts';
import { forgetSummaries } from '../tree/summaries/summaries.ts';
import type { Catalog } from '../writes/catalog.ts';
import type { Collector } from './collector.ts';
import { OldVersions } from './old-versions.ts';

/** Open leaves may take this share of the budget, while it has that much to spare. */
const OPEN_SHARE = 1 / 8;

export function defaultBudgetBytes(limitBytes = Math.min(process.constrainedMemory() || Infinity, totalmem())): number {
  return Math.max(LEAST_MEMORY_BYTES, Math.floor((limitBytes - RUNTIME_BYTES) * MEMORY_SHARE));
}

/** `grow` is for requests that add data. `pass` is for those that only need room while they run. */
export type Purpose = 'grow' | 'pass';

/** Counts the datasets, their old versions and all that requests under way hold against one limit. */
export class MemoryBudget {
  readonly limitBytes: number;
  readonly oldVersions: OldVersions;
  readonly #catalog: Catalog;
  readonly #collector: Collector | null;
  readonly #held = { grow: 0, pass: 0 };

  constructor(limitBytes: number, catalog: Catalog, collector: Collector | null) {
    this.limitBytes = limitBytes;
    this.oldVersions = new OldVersions(catalog);
    this.#catalog = catalog;
    this.#collector = collector;
  }

  get inFlightBytes(): number {
    return this.#held.grow + this.#held.pass;
  }

  /** What is left if old versions are not counted. */
  get spareBytes(): number {
    return this.limitBytes - this.#catalog.memoryBytes - this.inFlightBytes;
  }

  /** By how much open leaves may grow; negative when some should be packed. */
  get openRoom(): number {
    const { openBytes } = this.#catalog.leaves;
    return Math.min(this.limitBytes * OPEN_SHARE, (this.spareBytes + openBytes) / 4) - openBytes;
  }

  hasRoomFor(bytes: number): boolean {
    const room = this.spareBytes - bytes;
    return room >= 0 && (this.oldVersions.mostBytes <= room || this.oldVersions.bytes <= room);
  }

  take(purpose: Purpose, bytes: number, alreadyHeld: number): void {
    if (purpose === 'grow') this.#makeRoom(bytes, alreadyHeld);
    else if (!this.hasRoomFor(bytes)) this.#checkHeadroom(bytes, alreadyHeld);
    this.#held[purpose] += bytes;
  }

  giveBack(purpose: Purpose, bytes: number): void {
    this.#held[purpose] -= bytes;
  }

  #makeRoom(bytes: number, alreadyHeld: number): void {
    if (bytes > this.spareBytes) this.#forgetSummaries();
    if (bytes > this.spareBytes) throw this.#outOfSpace(bytes, alreadyHeld);
    if (!this.oldVersions.shrinkTo(this.spareBytes - bytes)) {
      throw new Refusal('unavailable', 'A snapshot holds the memory that this write needs; try again shortly.');
    }
    this.#collector?.checkRoomFor(bytes, () => this.oldVersions.cutOldest());
  }

  /** Reads and deletes have room past the limit, so that they work when the data fills it. */
  #checkHeadroom(bytes: number, alreadyHeld: number): void {
    const headroom = Math.max(LEAST_MEMORY_BYTES, this.limitBytes * READ_HEADROOM_SHARE);
    if (this.spareBytes < -headroom / 2) this.#forgetSummaries();
    if (this.#held.pass + bytes <= headroom) return;
    if (alreadyHeld + bytes > headroom) throw this.#outOfSpace(bytes, alreadyHeld);
    throw new Refusal('unavailable', 'Other requests hold the memory that this one needs; try again shortly.');
  }

  /** The next read that needs them works them out again. */
  #forgetSummaries(): void {
    const catalog = this.#catalog;
    for (const name of catalog.names()) {
      const dataset = catalog.dataset(name);
      if (dataset === null || dataset.rows.summaryBytes === 0 || dataset.isPinned) continue;
      catalog.repack(name, (contents) => {
        forgetSummaries(contents.rows);
        return contents;
      });
    }
  }

  #outOfSpace(bytes: number, alreadyHeld: number): Refusal {
    return new Refusal(
      'out_of_space',
      `The request needs ${formatBytes(alreadyHeld + bytes)} or more, but the memory limit is ${formatBytes(this.limitBytes)} (--max-memory), ` +
        `of which data takes ${formatBytes(this.#catalog.memoryBytes)} and other requests ${formatBytes(this.inFlightBytes - alreadyHeld)}.` +
        (this.spareBytes + alreadyHeld > LEAST_MEMORY_BYTES
          ? ' Fewer rows at a time, where that is possible, would need less.'
          : ''),
    );
  }
}
