import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '../../base/errors.ts';
import { Pacer } from '../../base/pace.ts';
import { Turns } from '../../base/turns.ts';
import { type Command, mayWorkBeyondItsSize, type Outcome, rowsWorked } from '../../writes/command.ts';
import { DiskGuard } from './disk-guard.ts';
import type { FolderParts } from './folder-parts.ts';
import type { Segment } from './segment.ts';
import { StagedSegment } from './staged-segment.ts';
import { GROUP_BYTES, recordsOf, type Write, WriteQueue } from './write-queue.ts';

const SEAL_AFTER_IDLE_MS = 1000;
/** Windows cannot replace a file that is open. */
const CAN_STAGE = process.platform !== 'win32';

/** Group commit: the writes that arrive while the disk is busy share the next write and the next sync. */
export class Committer {
  readonly guard: DiskGuard;
  readonly #parts: FolderParts;
  readonly #turns = new Turns();
  readonly #queue = new WriteQueue();
  readonly #sealTimer = setTimeout(() => this.#turns.take(() => this.#seal()), SEAL_AFTER_IDLE_MS).unref();
  #segment: Segment;
  #position: number;
  #isSealed: boolean;
  #isScheduled = false;

  /** `position` is that of the last record in the log. */
  constructor(parts: FolderParts, segment: Segment, position: number, isSealed: boolean) {
    this.guard = new DiskGuard(parts, this.#turns);
    this.#parts = parts;
    this.#segment = segment;
    this.#position = position;
    this.#isSealed = isSealed;
  }

  append(command: Command): Promise<Outcome> {
    const { folder, reserve } = this.#parts;
    const write = this.#queue.add(command);
    if (write.bytes > GROUP_BYTES && CAN_STAGE && !reserve.isShort && this.guard.stopped === null) {
      write.staged = new StagedSegment(folder, recordsOf([write]), () => this.#schedule());
    }
    this.#schedule();
    return write.outcome;
  }

  /**
   * Between two groups, moves on to a new segment, unless the present one has no record yet.
   * Resolves to the first position of the segment in use. Every earlier record has been handed to the applier.
   */
  roll(): Promise<number> {
    return this.#turns.take(() => this.#roll());
  }

  /** Resolves once the commands appended so far have been handed to the applier, or refused. */
  async drained(): Promise<void> {
    await Promise.allSettled(this.#queue.writes.map(({ outcome }) => outcome));
    await this.#turns.settled();
  }

  async close(): Promise<void> {
    await this.drained();
    this.guard.close();
    clearTimeout(this.#sealTimer);
    await this.#turns.take(() => this.#seal());
    await this.#segment.close();
  }

  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    // The other requests that this turn of the event loop has read join the group.
    const gathered = nextTurn();
    void this.#turns.take(async () => {
      await gathered;
      this.#isScheduled = false;
      const ready = this.#queue.ready();
      if (ready.length === 0) return;
      await this.#apply(await this.#keep(await this.#fitToSegment(ready)));
      if (this.#queue.writes.length > 0) this.#schedule();
    });
  }

  /** A drop's records leave a full disk by a copy of the others in their segment, so shared segments are kept small. */
  async #fitToSegment(writes: Write[]): Promise<Write[]> {
    const { backlog, reserve } = this.#parts;
    const countFitting = (): number => backlog.lastSegment.countFitting(writes, reserve.segmentBytes(backlog.bytes));
    const count = countFitting();
    if (count > 0) return writes.slice(0, count);
    // If it fails the segment only grows, and the write finds out for itself what is wrong with the disk.
    if (!reserve.isShort) await this.#roll().catch(() => {});
    return writes.slice(0, countFitting() || writes.length);
  }

  #keep(group: readonly Write[]): Promise<readonly Write[]> {
    const records = this.#queue.take(group);
    const { staged } = group[0];
    if (staged === null) return this.guard.keep(group, () => this.#write(records), this.#write);
    const adopt = async (): Promise<void> => this.#moveTo(await staged.replace(() => this.#roll()));
    return this.guard.keep(group, adopt, this.#write).finally(() => staged.discard());
  }

  readonly #write = (records: readonly Uint8Array[]): Promise<void> =>
    this.#segment.commit(records, this.#parts.observer);

  async #apply(group: readonly Write[]): Promise<void> {
    if (group.length === 0) return;
    const { applier, backlog } = this.#parts;
    this.#isSealed = false;
    this.#sealTimer.refresh();
    const pacer = new Pacer();
    for (const { command, bytes, resolve, reject } of group) {
      backlog.add(command.dataset, ++this.#position, bytes, command);
      const outcome = applier.apply(command, this.#position);
      if (mayWorkBeyondItsSize(command, applier.catalog.dataset(command.dataset)))
        outcome.then((done) => (backlog.lastSegment.work += rowsWorked(done)), reject);
      outcome.then(resolve, reject);
      if (pacer.due) await pacer.rest();
    }
  }

  async #roll(): Promise<number> {
    const { backlog, listing } = this.#parts;
    if (this.guard.stopped !== null) throw new Refusal('unavailable', this.guard.stopped);
    const first = this.#position + 1;
    if (backlog.lastSegment.firstPosition === first) return first;
    const segment = await listing.startSegment(first).catch((error: unknown) => {
      this.guard.stopIfInDoubt(error);
      throw error;
    });
    backlog.startSegment(first);
    this.#isSealed = true;
    await this.#moveTo(segment);
    return first;
  }

  #moveTo(segment: Segment): Promise<void> {
    const old = this.#segment;
    this.#segment = segment;
    return old.close();
  }

  /** An empty group shows that the one before it was synced, so that damage there cannot pass for a torn tail. */
  async #seal(): Promise<void> {
    if (!this.#isSealed) this.#isSealed = (await this.guard.attempt(() => this.#write([]))) === null;
  }
}
