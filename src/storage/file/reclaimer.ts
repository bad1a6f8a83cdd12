import { FEWEST_BUNDLED } from './bundle.ts';
import type { Committer } from './committer.ts';
import { FILE_COST_BYTES } from './dirty-set.ts';
import { isOutOfSpace } from './folder.ts';
import type { FolderParts } from './folder-parts.ts';
import type { SegmentUse } from './segment-use.ts';
import { Snapshots } from './snapshots.ts';
import { thinSegment } from './thinning.ts';

/** A dataset with rows is snapshotted only to gain this share of what that writes. */
const LEAST_GAIN = 1 / 8;
/** Each takes a manifest and a pass over the log. */
const MOST_SINGLY = 16;

/**
 * Makes room where a whole checkpoint does not fit: snapshots only the names that have shrunk, and thins their records
 * out of the log, a segment at a time.
 */
export class Reclaimer {
  readonly #parts: FolderParts;
  readonly #committer: Committer;
  readonly #signal: AbortSignal;
  readonly #positionOf = (name: string): number => this.#parts.listing.positionOf(name);

  constructor(parts: FolderParts, committer: Committer, closing: AbortSignal) {
    this.#parts = parts;
    this.#committer = committer;
    this.#signal = closing;
  }

  get hasWork(): boolean {
    const roomBytes = this.#parts.reserve.lendableBytes;
    return this.#emptied().length > 0 || this.#shrunk(roomBytes).length > 0 || this.#sparse().length > 0;
  }

  /** It does what it can. No failure here may keep a checkpoint from being tried. */
  async run(): Promise<void> {
    const { dirty, logger, reserve } = this.#parts;
    if (this.#isOver() || !this.hasWork) return;
    const before = dirty.storedBytes;
    const lentBytes = reserve.lendableBytes;
    const freedBytes = (): number => before - dirty.storedBytes;
    try {
      await reserve.lend(() => this.#reclaim(() => lentBytes + freedBytes()));
    } catch (error) {
      this.#committer.guard.stopIfInDoubt(error);
      if (!this.#isOver() && !isOutOfSpace(error)) logger.warn({ err: error }, 'making room on the disk failed');
    }
    if (freedBytes() > 0) logger.info({ freedBytes: freedBytes() }, 'room made on the disk');
  }

  async #reclaim(roomBytes: () => number): Promise<void> {
    await this.#giveBack(this.#emptied());
    // One name whose remembered answers do not fit must not hold up the others.
    const tried = new Set<string>();
    while (tried.size < MOST_SINGLY && !this.#isOver()) {
      const name = [...this.#emptied(), ...this.#shrunk(roomBytes())].find((one) => !tried.has(one));
      if (name === undefined) return;
      tried.add(name);
      await this.#giveBack([name]);
    }
  }

  async #giveBack(names: readonly string[]): Promise<void> {
    const { folder, applier, backlog, listing } = this.#parts;
    const first = await this.#committer.roll();
    await applier.settled();
    const written = new Snapshots(folder, applier.catalog, listing.captured);
    await this.#asFarAsFits(async () => {
      if (names.length > 0) await written.write(names).catch(rethrowUnlessFull);
      if (written.sizes.size > 0) await listing.adoptSome(written);
    });
    await this.#asFarAsFits(async () => {
      for (const { firstPosition } of this.#sparse()) {
        if (firstPosition >= first || this.#isOver()) continue;
        backlog.replace(await thinSegment(folder, firstPosition, this.#positionOf));
      }
    });
  }

  async #asFarAsFits(work: () => Promise<void>): Promise<void> {
    try {
      await work().catch(rethrowUnlessFull);
    } finally {
      await this.#parts.listing.removeLeftovers();
    }
  }

  /** The dropped and the empty. */
  #emptied(): string[] {
    const { applier, dirty } = this.#parts;
    const names = dirty.names().filter((name) => !applier.catalog.dataset(name)?.count);
    const isDropped = (name: string): boolean => applier.catalog.dataset(name) === null;
    const areBundled = names.filter(isDropped).length >= FEWEST_BUNDLED;
    return names.filter((name) => (areBundled && isDropped(name)) || this.#gainOf(name) > 0);
  }

  /** Those whose snapshot leaves room to thin the log, the smallest first. Else it would only use up the reserve. */
  #shrunk(roomBytes: number): string[] {
    const { backlog, dirty } = this.#parts;
    const kept = backlog.segments.map((use) => ({ use, bytes: this.#keptBytes(use) }));
    const copiedBytes = (name: string): number =>
      kept.reduce((most, { use, bytes }) => Math.max(most, use.bytesOf(name) && bytes - use.bytesOf(name)), 0);
    return dirty
      .names()
      .filter((name) => this.#gainOf(name) > dirty.costOf(name) * LEAST_GAIN)
      .filter((name) => dirty.costOf(name) + copiedBytes(name) <= roomBytes)
      .sort((a, b) => dirty.costOf(a) - dirty.costOf(b));
  }

  /** The segments worth thinning. Those that keep least come first, and make room for the others. */
  #sparse(): SegmentUse[] {
    return this.#parts.backlog.segments
      .map((use) => ({ use, kept: this.#keptBytes(use) }))
      .filter(({ use, kept }) => use.bytes - kept >= FILE_COST_BYTES)
      .sort((a, b) => a.kept - b.kept)
      .map(({ use }) => use);
  }

  #keptBytes(use: SegmentUse): number {
    return use.bytes - use.spareBytes(this.#positionOf);
  }

  #gainOf(name: string): number {
    const { backlog, dirty, listing } = this.#parts;
    const loggedBytes = backlog.segments.reduce((sum, use) => sum + use.bytesOf(name), 0);
    return loggedBytes + listing.sizeOf(name).bytes - dirty.costOf(name);
  }

  #isOver(): boolean {
    return this.#signal.aborted || this.#committer.guard.stopped !== null;
  }
}

function rethrowUnlessFull(error: unknown): void {
  if (!isOutOfSpace(error)) throw error;
}
