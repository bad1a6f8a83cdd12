import { quote, type Refusal } from '../../base/errors.ts';
import { sizeOf } from '../codec/field-writer.ts';
import { bodiesOf } from './batch.ts';
import type { DatasetStream } from './dataset-stream.ts';
import { reasonOf } from './faults.ts';
import type { Follower } from './follower.ts';
import type { Member } from './member.ts';
import type { PublishStatus } from './publish-status.ts';
import { encodeNotice, encodeRecord } from './record.ts';
import { isFull, isLasting, notApplied, outcomeUnknown } from './refusals.ts';
import type { Applied, Result } from './replica.ts';

interface Queued {
  readonly entry: readonly Uint8Array[];
  /** It shares its batch with no other write. */
  readonly isAlone: boolean;
  /** Only the first call counts. */
  readonly settle: (result: Result) => void;
}

/**
 * Sends one dataset's writes to its stream. One record is in flight at a time, which keeps them in order whatever
 * has to be repeated, and the writes that come meanwhile share the next batch.
 */
export class Publisher {
  readonly #member: Member;
  readonly #stream: DatasetStream;
  readonly #status: PublishStatus;
  readonly #follower: Follower;
  /** By batch, the writes that have been sent and not yet answered. */
  readonly #sent = new Map<number, readonly Queued[]>();
  #queue: Queued[] = [];
  #isSending = false;
  #lastBatch = 0;

  constructor(member: Member, stream: DatasetStream, status: PublishStatus, follower: Follower) {
    this.#member = member;
    this.#stream = stream;
    this.#status = status;
    this.#follower = follower;
  }

  /** Resolves once the entry has come back from the stream and been applied here, or that is given up. */
  submit(entry: readonly Uint8Array[], isAlone: boolean): Promise<Result> {
    return new Promise((settle) => {
      this.#queue.push({ entry, isAlone, settle });
      if (!this.#isSending) void this.#sendQueued();
    });
  }

  /** For a batch of this process's own. */
  applied({ batch, results }: Applied): void {
    for (const [index, { settle }] of this.#sent.get(batch)?.entries() ?? []) settle(results[index]);
    this.#sent.delete(batch);
  }

  async #sendQueued(): Promise<void> {
    this.#isSending = true;
    while (this.#queue.length > 0) {
      const batch = ++this.#lastBatch;
      const writes = this.#takeWrites();
      this.#sent.set(batch, writes);
      const sent = await this.#send(batch, writes);
      if (typeof sent === 'number') void this.#awaitReturn(batch, sent);
      else if (this.#refuse(batch, sent) && sent.code !== 'out_of_space') {
        // They have waited as long as the batch has. Lack of room shows at once, and a smaller write may fit.
        const reason = this.#status.whyStopped ?? 'NATS did not take the writes before it';
        for (const { settle } of this.#queue.splice(0)) settle(notApplied(reason));
      }
    }
    this.#isSending = false;
  }

  /** As many as fit one record, or one of any size. */
  #takeWrites(): Queued[] {
    if (this.#queue[0].isAlone) return this.#queue.splice(0, 1);
    let room = this.#stream.bodyBytes;
    const overflow = this.#queue.findIndex(({ entry, isAlone }) => {
      room -= sizeOf(entry);
      return room < 0 || isAlone;
    });
    return this.#queue.splice(0, overflow < 0 ? this.#queue.length : Math.max(1, overflow));
  }

  /** Resolves to the position of the commit, or to what the batch's callers are to be told. */
  async #send(batch: number, writes: readonly Queued[]): Promise<number | Refusal> {
    const { broker, writer, observer } = this.#member;
    const basis = this.#follower.progress.position;
    const pieces = writes.flatMap(({ entry }) => entry);
    let mayBeCommitted = false;
    let position = 0;
    let index = 0;
    try {
      for (const { body, isLast } of bodiesOf(pieces, this.#stream.bodyBytes)) {
        const record = encodeRecord({ kind: isLast ? 'commit' : 'part', writer, batch, basis, index: index++, body });
        const attempt = async (): Promise<number> => {
          const startedAt = performance.now();
          try {
            const at = await this.#status.publish(record);
            observer.synced((performance.now() - startedAt) / 1000);
            return at;
          } catch (error) {
            // The client reports a subject that no stream listens to as JetStream not being enabled.
            if ((error as Error).name === 'JetStreamNotEnabled') throw new Error('the stream has no leader');
            mayBeCommitted ||= isLast && !isLasting(error);
            throw error;
          }
        };
        position = await broker.persist(attempt, (error) => this.#status.isFinal(error) || !this.#sent.has(batch));
      }
      return position;
    } catch (error) {
      if (mayBeCommitted) return outcomeUnknown(`NATS did not acknowledge it (${reasonOf(error)})`);
      // Else the parts that did fit would be held, in memory and in snapshots, until they time out.
      if (position > 0 && isFull(error))
        await this.#stream.publish(encodeNotice('abandon', writer, batch)).catch(() => {});
      return this.#status.refusalFor(error);
    }
  }

  async #awaitReturn(batch: number, position: number): Promise<void> {
    const hasReached = await this.#follower.progress.reaches(position);
    if (!this.#sent.has(batch)) return;
    const cause = this.#follower.fault ?? this.#follower.obstacle;
    const because =
      cause === null ? '' : `, and does not serve dataset ${quote(this.#stream.dataset)}, because ${cause}`;
    const reason = hasReached
      ? 'this node fell behind, and did not see it applied'
      : `NATS acknowledged it, but this node could not read it back${because}`;
    this.#refuse(batch, outcomeUnknown(reason));
  }

  /** False if the batch had been answered already. */
  #refuse(batch: number, refusal: Refusal): boolean {
    for (const { settle } of this.#sent.get(batch) ?? []) settle(refusal);
    return this.#sent.delete(batch);
  }
}
