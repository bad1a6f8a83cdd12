import { Refusal } from '../../base/errors.ts';
import { type Command, freesRoom, type Outcome } from '../../writes/command.ts';
import type { Applier } from '../applier.ts';
import type { Log, Logger, LogObserver, LogStatus } from '../log.ts';
import { Checkpointer } from './checkpointer.ts';
import { Committer } from './committer.ts';
import { DirtySet } from './dirty-set.ts';
import { DiskFolder } from './disk-folder.ts';
import { explain } from './faults.ts';
import { type Folder, isOutOfSpace, withFile } from './folder.ts';
import { MANIFEST, UNFINISHED_SUFFIX } from './layout.ts';
import { Listing } from './listing.ts';
import {
  isUnused,
  listedFiles,
  type Manifest,
  NOTHING_CAPTURED,
  readManifest,
  removeLeftovers,
  startLog,
} from './manifest.ts';
import { Recovery, type Tail } from './recovery.ts';
import { LEAST_RESERVE_BYTES, Reserve } from './reserve.ts';
import { Segment } from './segment.ts';
import { removeStaged } from './staged-segment.ts';

const CLOSING = 'The service is shutting down.';
const NO_ROOM = 'The disk is full. Deletes and drops are still taken.';
const PROGRESS_EVERY_MS = 2000;

export interface FileLogOptions {
  /** A path, or what stands in for the disk. */
  readonly directory: string | Folder;
  readonly applier: Applier;
  readonly logger: Logger;
  readonly observer: LogObserver;
  /** How often a recovery logs how far it is. */
  readonly progressMs?: number;
  /** The least room that is set aside for deletes. */
  readonly reserveBytes?: number;
}

/** Keeps writes in a folder: a write-ahead log, trimmed behind snapshots. `open` rejects with a `StorageError`. */
export class FileLog implements Log {
  readonly isReplicated = false;
  readonly #options: FileLogOptions;
  readonly #folder: Folder;
  readonly #abort = new AbortController();
  #opening: Promise<void> | null = null;
  #closing: Promise<void> | null = null;
  #unlock: (() => Promise<void>) | null = null;
  #writers: { readonly committer: Committer; readonly checkpointer: Checkpointer } | null = null;

  constructor(options: FileLogOptions) {
    const { directory } = options;
    this.#options = options;
    this.#folder = typeof directory === 'string' ? new DiskFolder(directory) : directory;
  }

  open(): Promise<void> {
    this.#opening ??= this.#open().catch(async (error: unknown) => {
      await this.#release();
      throw explain(error, this.#folder);
    });
    return this.#opening;
  }

  append(command: Command): Promise<Outcome> {
    if (this.#writers === null || this.#closing !== null) return Promise.reject(new Refusal('unavailable', CLOSING));
    this.#writers.checkpointer.lookSoon(freesRoom(command));
    try {
      return this.#writers.committer.append(command);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Snapshots what has changed and trims the log now, whether or not that is due. */
  async checkpoint(): Promise<void> {
    if (this.#writers === null || this.#closing !== null) throw new Refusal('unavailable', CLOSING);
    await this.#writers.checkpointer.take();
  }

  /** A write is applied here before it is acknowledged, and nobody else takes any. */
  async catchUp(): Promise<void> {}

  refusalFor(): null {
    return null;
  }

  status(): LogStatus {
    const guard = this.#writers?.committer.guard;
    const full = guard?.isOutOfRoom ? NO_ROOM : null;
    const writesStopped = guard?.stopped ?? (this.#closing === null ? full : CLOSING);
    return { ready: this.#writers !== null, writesStopped };
  }

  /** Cuts a recovery short, which then rejects. */
  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #open(): Promise<void> {
    const folder = this.#folder;
    const { applier, logger, observer } = this.#options;
    const { signal } = this.#abort;
    signal.throwIfAborted();
    this.#unlock = await folder.lock('write');
    if (await isUnused(folder)) await startLog(folder, NOTHING_CAPTURED);
    const manifest = await readManifest(folder);
    const recovery = new Recovery(folder, applier.catalog, signal);
    const tail = await this.#recover(recovery, manifest);

    await this.#checkWritable();
    // A killed process may have renamed a manifest into place and not lived to sync it.
    await folder.sync();
    await removeLeftovers(folder, manifest);
    await removeStaged(folder);
    const segment = await Segment.resume(folder, tail);
    if (tail.tornBytes > 0) {
      const cut = { file: tail.file.name, offset: tail.soundBytes, bytes: tail.tornBytes };
      logger.warn(cut, 'cut an unfinished write off the end of the log');
    }
    const reserve = new Reserve(folder, this.#options.reserveBytes ?? LEAST_RESERVE_BYTES);
    await reserve.open();
    const { backlog } = recovery;
    const listing = new Listing(folder, manifest, recovery.snapshotSizes);
    const dirty = new DirtySet(applier.catalog, backlog, listing);
    const parts = { folder, applier, logger, observer, reserve, backlog, listing, dirty };
    const committer = new Committer(parts, segment, recovery.position, tail.isSealed);
    const checkpointer = new Checkpointer(parts, committer);
    await committer.guard.probe();
    this.#writers = { committer, checkpointer };
    checkpointer.lookSoon();
  }

  async #recover(recovery: Recovery, manifest: Manifest): Promise<Tail> {
    const { logger, progressMs = PROGRESS_EVERY_MS } = this.#options;
    const began = performance.now();
    const totalBytes = await this.#sizeOf(manifest);
    const progress = setInterval(() => {
      logger.info({ readBytes: recovery.readBytes, totalBytes, replayed: recovery.replayed }, 'recovering');
    }, progressMs);
    try {
      await recovery.checkForLaterLog(manifest);
      for (const [number, positions] of manifest.bundles) await recovery.loadBundle(number, positions);
      for (const [name, position] of manifest.snapshots) await recovery.loadSnapshot(position, name);
      const tail = await recovery.replay(manifest);
      const ms = Math.round(performance.now() - began);
      logger.info({ snapshots: manifest.snapshots.size, replayed: recovery.replayed, totalBytes, ms }, 'recovered');
      return tail;
    } finally {
      clearInterval(progress);
    }
  }

  async #sizeOf(manifest: Manifest): Promise<number> {
    let bytes = 0;
    for (const { name } of listedFiles(manifest)) {
      // Recovery reports a file that cannot be read, in its turn.
      bytes += await withFile(this.#folder.open(name, 'read'), (file) => file.size()).catch(() => 0);
    }
    return bytes;
  }

  /** Finds out now, not at the first checkpoint, if no file can be made. A full disk must not keep reads away. */
  async #checkWritable(): Promise<void> {
    try {
      await (await this.#folder.open(MANIFEST.name + UNFINISHED_SUFFIX, 'create')).close();
    } catch (error) {
      if (!isOutOfSpace(error)) throw error;
    }
  }

  async #close(): Promise<void> {
    this.#abort.abort(new Refusal('unavailable', CLOSING));
    await this.#opening?.catch(() => {});
    await this.#writers?.checkpointer.close();
    await this.#writers?.committer.close();
    await this.#release();
  }

  async #release(): Promise<void> {
    const unlock = this.#unlock;
    this.#unlock = null;
    await unlock?.();
  }
}
