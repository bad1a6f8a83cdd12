import type { Applier } from '../applier.ts';
import { encodeCapture } from '../codec/capture-codec.ts';
import type { Logger } from '../log.ts';
import type { Backlog } from './backlog.ts';
import type { Committer } from './committer.ts';
import { DiskInDoubt } from './faults.ts';
import type { Folder } from './folder.ts';
import { segmentFile, snapshotFile } from './layout.ts';
import { type Manifest, removeLeftovers, writeManifest } from './manifest.ts';
import { publish } from './publish.ts';
import type { SnapshotSize } from './recovery.ts';
import { Segment } from './segment.ts';

/** Below these a checkpoint is not worth its syncs. */
const MIN_FREED_BYTES = 4 * 1024 * 1024;
const MIN_WORK_ROWS = 500_000;
/** One row of replay is put up with for each this many bytes that a checkpoint would write. */
const BYTES_A_WORK_ROW = 64;
/** What making and syncing one more file costs, as bytes written. */
const FILE_COST_BYTES = 4096;
/**
 * Each scattered row written during a snapshot copies its leaf, and the allocator keeps that memory afterwards. So while
 * there is more than a row for each this many bytes between two looks, a large checkpoint waits, up to a bound.
 */
const BYTES_A_BUSY_ROW = 32 * 1024;
const BUSY_PATIENCE = 4;
const LOOK_AFTER_MS = 250;
const MAX_RETRY_MS = 60_000;

export interface CheckpointerParts {
  readonly folder: Folder;
  readonly applier: Applier;
  readonly logger: Logger;
  readonly backlog: Backlog;
  readonly committer: Committer;
}

/** Snapshots the names that have changed, in the background, and then removes the log behind them. */
export class Checkpointer {
  readonly #parts: CheckpointerParts;
  readonly #sizes: Map<string, SnapshotSize>;
  #manifest: Manifest;
  #timer: NodeJS.Timeout | null = null;
  #delayMs = LOOK_AFTER_MS;
  #last: Promise<unknown> = Promise.resolve();
  #isClosed = false;
  #workAtLastLook = 0;

  constructor(parts: CheckpointerParts, manifest: Manifest, sizes: Map<string, SnapshotSize>) {
    this.#parts = parts;
    this.#manifest = manifest;
    this.#sizes = sizes;
  }

  /** Soon after the writes under way have been applied, takes a checkpoint if one is worth its cost. */
  lookSoon(): void {
    if (this.#timer !== null || this.#isClosed) return;
    this.#timer = setTimeout(() => this.#inTurn(() => this.#look()), this.#delayMs).unref();
  }

  take(): Promise<void> {
    return this.#inTurn(() => this.#checkpoint());
  }

  /** Finishes a checkpoint that is under way or due, which spares the next start its replay. */
  close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer ?? undefined);
    return this.#inTurn(() => this.#look());
  }

  #inTurn(task: () => Promise<void>): Promise<void> {
    const result = this.#last.then(task);
    this.#last = result.catch(() => {});
    return result;
  }

  async #look(): Promise<void> {
    const { applier, committer, logger } = this.#parts;
    this.#timer = null;
    await committer.drained();
    await applier.settled();
    const verdict = committer.stopped === null ? this.#judge() : 'no';
    if (verdict === 'later') this.lookSoon();
    if (verdict !== 'now') return;
    try {
      await this.#checkpoint();
      this.#delayMs = LOOK_AFTER_MS;
    } catch (error) {
      this.#delayMs = Math.min(MAX_RETRY_MS, this.#delayMs * 4);
      logger.warn({ err: error }, 'a checkpoint failed; the log is kept until one succeeds');
      this.lookSoon();
    }
  }

  /** Each rule weighs a gain against the bytes to write, so the cost of checkpoints stays in proportion to writes. */
  #judge(): 'now' | 'later' | 'no' {
    const { backlog, applier } = this.#parts;
    const recentWork = backlog.work - this.#workAtLastLook;
    this.#workAtLastLook = backlog.work;
    let freed = backlog.bytes;
    let cost = 0;
    for (const name of this.#changedNames()) {
      const { bytes, memoryBytes } = this.#sizes.get(name) ?? { bytes: 0, memoryBytes: 0 };
      const receiptBytes = Math.max(0, bytes - memoryBytes);
      freed += bytes;
      cost += (applier.catalog.dataset(name)?.memoryBytes ?? 0) + receiptBytes + FILE_COST_BYTES;
    }
    if (freed >= Math.max(2 * cost, backlog.drops > 0 ? 0 : MIN_FREED_BYTES)) return 'now';
    const dueWork = cost / BYTES_A_WORK_ROW;
    if (backlog.work < Math.max(MIN_WORK_ROWS, dueWork)) return 'no';
    const isBusy = !this.#isClosed && recentWork > cost / BYTES_A_BUSY_ROW;
    return isBusy && backlog.work < dueWork * BUSY_PATIENCE ? 'later' : 'now';
  }

  #changedNames(): string[] {
    const { catalog } = this.#parts.applier;
    return catalog.names().filter((name) => catalog.position(name) !== this.#manifest.snapshots.get(name));
  }

  async #checkpoint(): Promise<void> {
    const { folder, committer } = this.#parts;
    try {
      await this.#snapshotChanges();
    } catch (error) {
      if (error instanceof DiskInDoubt) committer.stop(error);
      throw error;
    } finally {
      // While it is in doubt which manifest the disk has, the files of both are needed.
      if (committer.stopped === null) await removeLeftovers(folder, this.#manifest);
    }
  }

  async #snapshotChanges(): Promise<void> {
    const { folder, applier, backlog, committer, logger } = this.#parts;
    const began = performance.now();
    let trimBacklog = backlog.mark();
    const first = await committer.roll((position) => {
      trimBacklog = backlog.mark();
      return this.#startSegment(position);
    });
    await applier.settled();
    // Each capture is at least as late as the old segments' last record for its name, so none of them is needed.
    const snapshots = new Map(this.#manifest.snapshots);
    const sizes = new Map<string, SnapshotSize>();
    for (const name of this.#changedNames()) {
      const capture = applier.catalog.capture(name);
      const { bytes } = await publish(folder, snapshotFile(capture.position), encodeCapture(capture, 'lent'));
      snapshots.set(name, capture.position);
      sizes.set(name, { bytes, memoryBytes: capture.dataset?.memoryBytes ?? 0 });
    }
    await this.#adopt({ segments: [first], snapshots });
    for (const [name, size] of sizes) this.#sizes.set(name, size);
    trimBacklog();
    this.#workAtLastLook = backlog.work;
    const bytes = [...sizes.values()].reduce((sum, size) => sum + size.bytes, 0);
    logger.info({ datasets: sizes.size, bytes, ms: Math.round(performance.now() - began) }, 'checkpoint taken');
  }

  async #startSegment(position: number): Promise<Segment> {
    const { folder } = this.#parts;
    const file = segmentFile(position);
    const { marker, bytes } = await publish(folder, file);
    const segment = await Segment.resume(folder, { file, marker, soundBytes: bytes, tornBytes: 0, isSealed: true });
    try {
      await this.#adopt({ ...this.#manifest, segments: [...this.#manifest.segments, position] });
    } catch (error) {
      await segment.close();
      throw error;
    }
    return segment;
  }

  async #adopt(manifest: Manifest): Promise<void> {
    await writeManifest(this.#parts.folder, manifest);
    this.#manifest = manifest;
  }
}
