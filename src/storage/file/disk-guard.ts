import { Refusal } from '../../base/errors.ts';
import type { Turns } from '../../base/turns.ts';
import { freesRoom } from '../../writes/command.ts';
import { sizeOf } from '../codec/field-writer.ts';
import { DiskInDoubt } from './faults.ts';
import { isOutOfSpace, systemCode } from './folder.ts';
import type { FolderParts } from './folder-parts.ts';
import type { SegmentUse } from './segment-use.ts';
import { recordsOf, type Write } from './write-queue.ts';

/** Something else may take the room that the reserve gives back, and must not get all of it. */
const SPENDS_PER_GROUP = 4;
const NO_ROOM = Symbol('no room');
const PROBE_EVERY_MS = 1000;
/** A probe is as large as the last write that was refused, within these bounds. */
const LEAST_PROBE_BYTES = 4096;
const MOST_PROBE_BYTES = 1024 * 1024;
const FIRST_PROBE_BYTES = 64 * 1024;

type Failure = Refusal | typeof NO_ROOM;

/** Decides what becomes of writes when the disk is full or fails, and notices when it takes them again. */
export class DiskGuard {
  /** Why nothing more is written, for the rest of this process. */
  stopped: string | null = null;
  /** The size of the data when the disk was last found full. */
  filledAtBytes = 0;
  readonly #parts: FolderParts;
  readonly #turns: Turns;
  /** Set for as long as the disk is full. */
  #probeTimer: NodeJS.Timeout | undefined;
  #probeBytes = FIRST_PROBE_BYTES;
  /** One that has reached a limit on the size of files, which no probe of the disk shows. */
  #fullSegment: SegmentUse | null = null;
  #isFailing = false;
  #isClosed = false;

  /** `turns` are those in which groups are written. */
  constructor(parts: FolderParts, turns: Turns) {
    this.#parts = parts;
    this.#turns = turns;
  }

  /** Whether a write or a probe found no room, and neither a probe nor a write that adds data has found any since. */
  get isOutOfRoom(): boolean {
    return this.#probeTimer !== undefined;
  }

  /** Tries the disk between two groups, so that `isOutOfRoom` is right without a write to show it. */
  probe(): Promise<void> {
    const { backlog, reserve } = this.#parts;
    return this.#turns.take(async () => {
      if (this.stopped !== null || this.#isClosed) return;
      if (this.#fullSegment === backlog.lastSegment || !(await reserve.leavesRoomFor(this.#probeBytes)))
        this.#noteFull();
      else if (this.isOutOfRoom) this.#noteRecovery();
    });
  }

  stopIfInDoubt(error: unknown): void {
    if (this.stopped !== null || !(error instanceof DiskInDoubt)) return;
    this.stopped = `Writes are stopped because ${error.message}. Reads go on. Check the disk, then restart the service.`;
    this.#parts.logger.error({ err: error.cause }, this.stopped);
  }

  close(): void {
    this.#isClosed = true;
    clearInterval(this.#probeTimer);
  }

  /**
   * Resolves to the writes that are kept, and rejects the others. If `writeAll` finds no room, those that free some are
   * given to `writeSome`, with room from the reserve.
   */
  async keep(
    group: readonly Write[],
    writeAll: () => Promise<void>,
    writeSome: (records: readonly Uint8Array[]) => Promise<void>,
  ): Promise<readonly Write[]> {
    const { reserve } = this.#parts;
    if (reserve.isShort && this.stopped === null) await reserve.refill();
    let failure = reserve.isShort && this.stopped === null ? NO_ROOM : await this.attempt(writeAll);
    // A delete fits where little else does.
    if (failure === null && this.#isFailing && !(this.isOutOfRoom && group.every(isFreeing))) this.#noteRecovery();
    if (failure !== NO_ROOM) return this.#settle(group, failure);

    this.#noteFull();
    this.#settle(
      group.filter((write) => !isFreeing(write)),
      NO_ROOM,
    );
    const freeing = group.filter(isFreeing);
    if (freeing.length === 0) return [];
    const records = recordsOf(freeing);
    failure = await this.attempt(() => writeSome(records));
    for (let tries = 0; tries < SPENDS_PER_GROUP && failure === NO_ROOM; tries++) {
      if (await reserve.spend(sizeOf(records))) failure = await this.attempt(() => writeSome(records));
    }
    return this.#settle(freeing, failure);
  }

  async attempt(write: () => Promise<void>): Promise<Failure | null> {
    if (this.stopped !== null) return new Refusal('unavailable', this.stopped);
    try {
      await write();
      return null;
    } catch (error) {
      return this.#failureFor(error);
    }
  }

  #settle(writes: readonly Write[], failure: Failure | null): readonly Write[] {
    if (failure === null || writes.length === 0) return writes;
    const refusal = failure === NO_ROOM ? this.#refusalForRoom(writes) : failure;
    for (const { reject } of writes) reject(refusal);
    return [];
  }

  #refusalForRoom(writes: readonly Write[]): Refusal {
    const leastBytes = writes.reduce((least, { bytes }) => Math.min(least, bytes), MOST_PROBE_BYTES);
    this.#probeBytes = Math.max(LEAST_PROBE_BYTES, leastBytes);
    return new Refusal(
      'out_of_space',
      'The disk has no room for this write, so it was not applied. Reads go on. Delete rows, drop a dataset or enlarge ' +
        `the disk. Deleted rows leave it with a checkpoint, which needs about ${this.#parts.dirty.weigh().cost} bytes.`,
    );
  }

  #failureFor(error: unknown): Failure {
    this.stopIfInDoubt(error);
    if (error instanceof DiskInDoubt) {
      return new Refusal('unavailable', `${this.stopped} Whether this write was kept is unknown until then.`);
    }
    const code = systemCode(error);
    if (!isOutOfSpace(error)) {
      this.#noteFailure({ err: error });
      return new Refusal('unavailable', `The disk did not take this write (${code}), so it was not applied.`);
    }
    const { lastSegment } = this.#parts.backlog;
    this.#fullSegment = code === 'EFBIG' && lastSegment.bytes > 0 ? lastSegment : null;
    this.#noteFull(error);
    return NO_ROOM;
  }

  #noteFull(error: unknown = new Error('The disk is full.')): void {
    if (this.isOutOfRoom || this.#isClosed) return;
    const { dirty } = this.#parts;
    this.filledAtBytes = dirty.storedBytes;
    this.#probeTimer = setInterval(() => this.probe(), PROBE_EVERY_MS).unref();
    this.#noteFailure({ err: error, neededBytes: dirty.weigh().cost });
  }

  #noteFailure(fields: object): void {
    if (!this.#isFailing) this.#parts.logger.error(fields, 'cannot write to the log; writes are refused');
    this.#isFailing = true;
  }

  #noteRecovery(): void {
    this.#parts.logger.info({}, 'the log takes writes again');
    clearInterval(this.#probeTimer);
    this.#probeTimer = undefined;
    this.#isFailing = false;
    this.#fullSegment = null;
  }
}

function isFreeing({ command }: Write): boolean {
  return freesRoom(command);
}
