import { Turns } from '../../base/turns.ts';
import type { Committer } from './committer.ts';
import { isOutOfSpace } from './folder.ts';
import type { FolderParts } from './folder-parts.ts';
import { Reclaimer } from './reclaimer.ts';
import { Snapshots } from './snapshots.ts';

/** Below these a checkpoint is not worth its syncs. */
const MIN_FREED_BYTES = 4 * 1024 * 1024;
const MIN_WORK_ROWS = 500_000;
/** One row of replay is put up with for each this many bytes that a checkpoint would write. */
const BYTES_PER_WORK_ROW = 64;
/**
 * Each scattered row written during a snapshot copies its leaf, which is then held twice. So while
 * there is more than a row for each this many bytes between two looks, a large checkpoint waits, up to a bound.
 */
const BYTES_PER_BUSY_ROW = 32 * 1024;
const BUSY_PATIENCE = 4;
/** A shorter pause is as a rule that between a load and the writes that follow it. */
const LULL_MS = 2000;
const LOOK_AFTER_MS = 250;
const MAX_RETRY_MS = 60_000;

/** Snapshots the names that have changed, in the background, and then removes the log behind them. */
export class Checkpointer {
  readonly #parts: FolderParts;
  readonly #committer: Committer;
  readonly #closing = new AbortController();
  readonly #reclaimer: Reclaimer;
  readonly #turns = new Turns();
  #timer: NodeJS.Timeout | null = null;
  #delayMs = LOOK_AFTER_MS;
  #workAtLastLook = 0;
  #busyUntilMs = 0;
  #loggedNeededBytes = 0;

  constructor(parts: FolderParts, committer: Committer) {
    this.#parts = parts;
    this.#committer = committer;
    this.#reclaimer = new Reclaimer(parts, committer, this.#closing.signal);
  }

  get #isClosed(): boolean {
    return this.#closing.signal.aborted;
  }

  /** Soon after the writes under way have been applied, takes a checkpoint if one is worth its cost. */
  lookSoon(isRoomFreed = false): void {
    // What kept checkpoints from fitting may have just gone.
    if (isRoomFreed && this.#delayMs > LOOK_AFTER_MS) {
      clearTimeout(this.#timer ?? undefined);
      this.#timer = null;
      this.#delayMs = LOOK_AFTER_MS;
    }
    if (this.#timer !== null || this.#isClosed) return;
    this.#timer = setTimeout(() => this.#turns.take(() => this.#look()), this.#delayMs).unref();
  }

  take(): Promise<void> {
    return this.#turns.take(() => this.#checkpoint());
  }

  /** Finishes a checkpoint that is under way or due, which spares the next start its replay. */
  close(): Promise<void> {
    this.#closing.abort();
    clearTimeout(this.#timer ?? undefined);
    return this.#turns.take(() => this.#look());
  }

  async #look(): Promise<void> {
    const { applier, dirty, logger } = this.#parts;
    const { guard } = this.#committer;
    this.#timer = null;
    await this.#committer.drained();
    await applier.settled();
    if (guard.isOutOfRoom) {
      await this.#reclaimer.run();
      await guard.probe();
    }
    const verdict = guard.stopped === null ? this.#judge() : 'no';
    if (verdict === 'later') this.lookSoon();
    try {
      if (verdict === 'now') {
        await this.#checkpoint();
        this.#delayMs = LOOK_AFTER_MS;
        if (guard.isOutOfRoom) await guard.probe();
      } else if (guard.isOutOfRoom && guard.stopped === null) this.#noteStillFull();
      await this.#fitReserve();
    } catch (error) {
      const neededBytes = isOutOfSpace(error) ? dirty.weigh().cost : undefined;
      logger.warn({ err: error, neededBytes }, 'a checkpoint failed; the log is kept until one succeeds');
      this.#lookLater();
    }
  }

  #lookLater(): void {
    this.#delayMs = Math.min(MAX_RETRY_MS, this.#delayMs * 4);
    this.lookSoon();
  }

  #noteStillFull(): void {
    const neededBytes = this.#parts.dirty.weigh().cost;
    if (neededBytes !== this.#loggedNeededBytes) {
      this.#parts.logger.warn({ neededBytes }, 'the disk is full, and a checkpoint would make no room');
    }
    this.#loggedNeededBytes = neededBytes;
    // A backup may hold the files that were replaced, and their room, for a while.
    if (this.#reclaimer.hasWork) this.#lookLater();
  }

  /** Each rule weighs a gain against the bytes to write, so the cost of checkpoints stays in proportion to writes. */
  #judge(): 'now' | 'later' | 'no' {
    const { backlog, dirty } = this.#parts;
    const recentWork = backlog.work - this.#workAtLastLook;
    this.#workAtLastLook = backlog.work;
    const { freed, cost } = dirty.weigh();
    if (this.#committer.guard.isOutOfRoom && freed > cost) return 'now';
    if (freed >= Math.max(2 * cost, backlog.hasDrop ? 0 : MIN_FREED_BYTES)) return 'now';
    const dueWork = cost / BYTES_PER_WORK_ROW;
    if (backlog.work < Math.max(MIN_WORK_ROWS, dueWork)) return 'no';
    if (recentWork > cost / BYTES_PER_BUSY_ROW) this.#busyUntilMs = performance.now() + LULL_MS;
    const isBusy = !this.#isClosed && performance.now() < this.#busyUntilMs;
    return isBusy && backlog.work < dueWork * BUSY_PATIENCE ? 'later' : 'now';
  }

  async #fitReserve(): Promise<void> {
    const { dirty, reserve } = this.#parts;
    const { guard } = this.#committer;
    if (this.#isClosed || guard.stopped !== null || guard.isOutOfRoom) return;
    // It must not take the room that deletes have made on a full disk.
    await reserve.fit(dirty.storedBytes, dirty.storedBytes > guard.filledAtBytes);
  }

  /** On a full disk it borrows the reserve. */
  async #checkpoint(): Promise<void> {
    await this.#tryCheckpoint().catch(async (error: unknown) => {
      if (!isOutOfSpace(error)) throw error;
      await this.#reclaimer.run();
      await this.#parts.reserve.lend(() => this.#tryCheckpoint());
    });
  }

  async #tryCheckpoint(): Promise<void> {
    const { guard } = this.#committer;
    try {
      await this.#snapshotDirty();
    } catch (error) {
      guard.stopIfInDoubt(error);
      throw error;
    } finally {
      if (guard.stopped === null) await this.#parts.listing.removeLeftovers();
    }
  }

  async #snapshotDirty(): Promise<void> {
    const { folder, applier, backlog, dirty, listing, logger } = this.#parts;
    const began = performance.now();
    const first = await this.#committer.roll();
    await applier.settled();
    const written = new Snapshots(folder, applier.catalog, listing.captured);
    // Those that shrink come first: if the disk fills, they make room for the next try.
    const growth = new Map(dirty.names().map((name) => [name, dirty.costOf(name) - listing.sizeOf(name).bytes]));
    try {
      await written.write([...growth].sort(([, a], [, b]) => a - b).map(([name]) => name));
    } catch (error) {
      if (isOutOfSpace(error) && listing.growthBy(written) < 0) await listing.adoptSome(written);
      throw error;
    }
    // Each capture is at least as late as the old segments' last record for its name, so none of them is needed.
    await listing.adopt(written, first);
    backlog.trim(first);
    this.#workAtLastLook = backlog.work;
    const bytes = [...written.sizes.values()].reduce((sum, size) => sum + size.bytes, 0);
    logger.info({ datasets: written.sizes.size, bytes, ms: Math.round(performance.now() - began) }, 'checkpoint taken');
  }
}
