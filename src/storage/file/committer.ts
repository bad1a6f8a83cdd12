import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '../../base/errors.ts';
import { Pacer } from '../../base/pace.ts';
import { Turns } from '../../base/turns.ts';
import { type Command, freesRoom, mayWorkBeyondItsSize, type Outcome, rowsWorked } from '../../writes/command.ts';
import type { Applier } from '../applier.ts';
import { encodeCommand } from '../codec/command-codec.ts';
import { FieldWriter, sizeOf } from '../codec/field-writer.ts';
import type { Logger, LogObserver } from '../log.ts';
import type { Backlog } from './backlog.ts';
import type { DirtySet } from './dirty-set.ts';
import { DiskInDoubt } from './faults.ts';
import { isOutOfSpace, systemCode } from './folder.ts';
import type { Listing } from './listing.ts';
import type { Reserve } from './reserve.ts';
import type { Segment } from './segment.ts';

const SEAL_AFTER_IDLE_MS = 1000;
/** Something else may take the room that the reserve gives back, and must not get all of it. */
const SPENDS_PER_GROUP = 4;
const NO_ROOM = Symbol('no room');
const PROBE_EVERY_MS = 1000;
/** A probe is as large as the last write that was refused, within these bounds. */
const LEAST_PROBE_BYTES = 4096;
const MOST_PROBE_BYTES = 1024 * 1024;
const FIRST_PROBE_BYTES = 64 * 1024;

type Failure = Refusal | typeof NO_ROOM;

interface Waiting {
  readonly command: Command;
  readonly pieces: readonly Uint8Array[];
  readonly bytes: number;
  resolve(outcome: Promise<Outcome>): void;
  reject(refusal: Refusal): void;
}

export interface CommitterParts {
  readonly applier: Applier;
  readonly logger: Logger;
  readonly observer: LogObserver;
  readonly backlog: Backlog;
  readonly reserve: Reserve;
  readonly listing: Listing;
  readonly dirty: DirtySet;
}

/** Group commit: all writes that arrive while the disk is busy share the next write and the next sync. */
export class Committer {
  /** Why nothing more is written, for the rest of this process. */
  stopped: string | null = null;
  /** The size of the data when the disk was last found full. */
  filledAtBytes = 0;
  readonly #parts: CommitterParts;
  readonly #turns = new Turns();
  readonly #lengths = new FieldWriter();
  readonly #sealTimer = setTimeout(() => this.#turns.take(() => this.#seal()), SEAL_AFTER_IDLE_MS).unref();
  /** Set for as long as the disk is full. */
  #probeTimer: NodeJS.Timeout | null = null;
  #probeBytes = FIRST_PROBE_BYTES;
  /** The segment has reached a limit on the size of files, which no probe of the disk shows. */
  #isSegmentFull = false;
  #isClosed = false;
  #segment: Segment;
  #position: number;
  #isSealed: boolean;
  #isFailing = false;
  #waiting: Waiting[] = [];

  /** `position` is that of the last record in the log. */
  constructor(parts: CommitterParts, segment: Segment, position: number, isSealed: boolean) {
    this.#parts = parts;
    this.#segment = segment;
    this.#position = position;
    this.#isSealed = isSealed;
  }

  /** Whether a write or a probe found no room, and neither a probe nor a write that adds data has found any since. */
  get isOutOfRoom(): boolean {
    return this.#probeTimer !== null;
  }

  /** Tries the disk between two groups, so that `isOutOfRoom` is right without a write to show it. */
  probe(): Promise<void> {
    return this.#turns.take(async () => {
      if (this.stopped !== null || this.#isClosed) return;
      if (!this.#isSegmentFull && (await this.#parts.reserve.leavesRoomFor(this.#probeBytes))) {
        if (this.isOutOfRoom) this.#noteRecovery();
      } else this.#noteFull();
    });
  }

  append(command: Command): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      const pieces = encodeCommand(command);
      if (this.#waiting.push({ command, pieces, bytes: sizeOf(pieces), resolve, reject }) > 1) return;
      // The other requests that this turn of the event loop has read join the group.
      const gathered = nextTurn();
      void this.#turns.take(() => gathered.then(() => this.#commitWaiting()));
    });
  }

  /**
   * Between two groups, moves on to a new segment, unless the present one has no record yet, and calls `then`.
   * Resolves to the first position of the segment in use. Every earlier record has been handed to the applier.
   */
  roll(then?: () => void): Promise<number> {
    return this.#turns.take(async () => {
      await this.#roll();
      then?.();
      return this.#segment.firstPosition;
    });
  }

  stop(doubt: DiskInDoubt): void {
    if (this.stopped !== null) return;
    this.stopped = `Writes are stopped because ${doubt.message}. Reads go on. Check the disk, then restart the service.`;
    this.#parts.logger.error({ err: doubt.cause }, this.stopped);
  }

  /** Resolves once the commands appended so far have been handed to the applier, or refused. */
  drained(): Promise<void> {
    return this.#turns.settled();
  }

  close(): Promise<void> {
    return this.#turns.take(async () => {
      this.#isClosed = true;
      clearTimeout(this.#sealTimer);
      clearInterval(this.#probeTimer ?? undefined);
      await this.#seal();
      await this.#segment.close();
    });
  }

  async #roll(): Promise<void> {
    if (this.stopped !== null) throw new Refusal('unavailable', this.stopped);
    const old = this.#segment;
    if (old.firstPosition > this.#position) return;
    try {
      this.#segment = await this.#parts.listing.startSegment(this.#position + 1);
    } catch (error) {
      if (error instanceof DiskInDoubt) this.stop(error);
      throw error;
    }
    this.#parts.backlog.startSegment(this.#segment.firstPosition);
    this.#isSealed = true;
    this.#isSegmentFull = false;
    await old.close();
  }

  /** A drop's records leave a full disk by a copy of the others in their segment, so shared segments are kept small. */
  async #commitWaiting(): Promise<void> {
    const { backlog, reserve } = this.#parts;
    const waiting = this.#waiting;
    this.#waiting = [];
    while (waiting.length > 0) {
      // If it fails the segment only grows, and the write finds out for itself what is wrong with the disk.
      if (!reserve.isShort && this.#countFitting(waiting) === 0 && backlog.lastSegment.bytes > 0) {
        await this.#roll().catch(() => {});
      }
      await this.#commitGroup(waiting.splice(0, this.#countFitting(waiting) || waiting.length));
    }
  }

  /** How many of the writes the segment takes. It takes any number while all its records are for one name. */
  #countFitting(waiting: readonly Waiting[]): number {
    const { backlog, reserve } = this.#parts;
    const name = waiting[0].command.dataset;
    let isShared = backlog.lastSegment.hasOthersThan(name);
    let roomBytes = reserve.segmentBytes(backlog.bytes) - backlog.lastSegment.bytes;
    const count = waiting.findIndex(({ command, bytes }) => {
      isShared ||= command.dataset !== name;
      roomBytes -= bytes;
      return isShared && roomBytes < 0;
    });
    return count < 0 ? waiting.length : count;
  }

  async #commitGroup(writes: readonly Waiting[]): Promise<void> {
    const { reserve } = this.#parts;
    let group = writes;
    if (reserve.isShort && this.stopped === null) await reserve.refill();
    let failure = reserve.isShort && this.stopped === null ? NO_ROOM : await this.#commit(this.#recordsOf(group));
    if (failure === NO_ROOM) {
      this.#refuseForRoom(group.filter(({ command }) => !freesRoom(command)));
      group = group.filter(({ command }) => freesRoom(command));
      if (group.length === 0) return;
      failure = await this.#commitWithReserve(this.#recordsOf(group));
    } else if (failure === null && this.#isFailing) {
      // A delete fits where little else does.
      if (!this.isOutOfRoom || group.some(({ command }) => !freesRoom(command))) this.#noteRecovery();
    }
    if (failure === NO_ROOM) return this.#refuseForRoom(group);
    if (failure !== null) {
      for (const { reject } of group) reject(failure);
      return;
    }
    const { applier, backlog } = this.#parts;
    this.#isSealed = false;
    this.#sealTimer.refresh();
    const pacer = new Pacer();
    for (const { command, bytes, resolve } of group) {
      backlog.add(command.dataset, ++this.#position, bytes, command);
      const outcome = applier.apply(command, this.#position);
      if (mayWorkBeyondItsSize(command))
        outcome.then(
          (done) => backlog.addWork(rowsWorked(done)),
          () => {},
        );
      resolve(outcome);
      if (pacer.due) await pacer.rest();
    }
  }

  #refuseForRoom(writes: readonly Waiting[]): void {
    this.#noteFull();
    if (writes.length === 0) return;
    const leastBytes = writes.reduce((least, { bytes }) => Math.min(least, bytes), MOST_PROBE_BYTES);
    this.#probeBytes = Math.max(LEAST_PROBE_BYTES, leastBytes);
    const refusal = new Refusal(
      'out_of_space',
      'The disk has no room for this write, so it was not applied. Reads go on. Delete rows, drop a dataset or enlarge ' +
        `the disk. Deleted rows leave it with a checkpoint, which needs about ${this.#parts.dirty.weigh().cost} bytes.`,
    );
    for (const { reject } of writes) reject(refusal);
  }

  #recordsOf(group: readonly Waiting[]): Uint8Array[] {
    return group.flatMap(({ pieces, bytes }) => {
      this.#lengths.count(bytes);
      return [...this.#lengths.take(), ...pieces];
    });
  }

  async #commitWithReserve(records: readonly Uint8Array[]): Promise<Failure | null> {
    let refusal = await this.#commit(records);
    for (let tries = 0; tries < SPENDS_PER_GROUP && refusal === NO_ROOM; tries++) {
      if (await this.#parts.reserve.spend(sizeOf(records))) refusal = await this.#commit(records);
    }
    return refusal;
  }

  /** An empty group shows that the one before it was synced, so that damage there cannot pass for a torn tail. */
  async #seal(): Promise<void> {
    if (!this.#isSealed) this.#isSealed = (await this.#commit([])) === null;
  }

  async #commit(pieces: readonly Uint8Array[]): Promise<Failure | null> {
    if (this.stopped !== null) return new Refusal('unavailable', this.stopped);
    try {
      await this.#segment.commit(pieces, this.#parts.observer);
      return null;
    } catch (error) {
      return this.#refusalFor(error);
    }
  }

  #refusalFor(error: unknown): Failure {
    if (error instanceof DiskInDoubt) {
      this.stop(error);
      return new Refusal('unavailable', `${this.stopped} Whether this write was kept is unknown until then.`);
    }
    if (isOutOfSpace(error)) {
      this.#isSegmentFull = systemCode(error) === 'EFBIG' && this.#segment.firstPosition <= this.#position;
      this.#noteFull(error);
      return NO_ROOM;
    }
    this.#noteFailure({ err: error });
    return new Refusal(
      'unavailable',
      `The disk did not take this write (${systemCode(error)}), so it was not applied.`,
    );
  }

  #noteFull(error: unknown = new Error('The disk is full.')): void {
    if (this.isOutOfRoom || this.#isClosed) return;
    const { backlog, dirty, listing } = this.#parts;
    this.filledAtBytes = backlog.bytes + listing.snapshotBytes;
    this.#probeTimer = setInterval(() => this.probe(), PROBE_EVERY_MS).unref();
    this.#noteFailure({ err: error, neededBytes: dirty.weigh().cost });
  }

  #noteFailure(fields: object): void {
    if (!this.#isFailing) this.#parts.logger.error(fields, 'cannot write to the log; writes are refused');
    this.#isFailing = true;
  }

  #noteRecovery(): void {
    this.#parts.logger.info({}, 'the log takes writes again');
    clearInterval(this.#probeTimer ?? undefined);
    this.#probeTimer = null;
    this.#isFailing = false;
    this.#isSegmentFull = false;
  }
}
