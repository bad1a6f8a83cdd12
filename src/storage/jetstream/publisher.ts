import { JetStreamApiError } from '@nats-io/jetstream';
import { Refusal } from '../../base/errors.ts';
import { sizeOf } from '../codec/field-writer.ts';
import { bodiesOf } from './batch.ts';
import type { DatasetStream } from './dataset-stream.ts';
import { reasonOf } from './faults.ts';
import type { Member } from './member.ts';
import type { Progress } from './progress.ts';
import { encodeRecord } from './record.ts';
import type { Applied, Result } from './replica.ts';

/** NATS's codes for an account, a server's disk, or a stream that is full. */
const FULL_CODES = new Set([10002, 10023, 10047]);

interface Queued {
  readonly entry: readonly Uint8Array[];
  /** Only the first call counts. */
  readonly settle: (result: Result) => void;
}

export function notApplied(reason: string): Refusal {
  return new Refusal('unavailable', `The write was not applied: ${reason}. It is safe to send it again.`);
}

function outcomeUnknown(reason: string): Refusal {
  return new Refusal(
    'unavailable',
    `The outcome of the write is unknown: ${reason}. It may have been applied, or may yet be; ` +
      'sending it again is safe only with the same Idempotency-Key or If-Match.',
  );
}

export function isFull(error: unknown): boolean {
  if (!(error instanceof JetStreamApiError)) return false;
  return FULL_CODES.has(error.code) || /^maximum (bytes|messages) exceeded/.test(error.message);
}

/**
 * Sends one dataset's writes to its stream. One record is in flight at a time, which keeps them in order whatever
 * has to be repeated, and the writes that come meanwhile share the next batch.
 */
export class Publisher {
  readonly #member: Member;
  readonly #stream: DatasetStream;
  readonly #progress: Progress;
  /** By batch, the writes that have been sent and not yet answered. */
  readonly #sent = new Map<number, readonly Queued[]>();
  #queue: Queued[] = [];
  #isSending = false;
  #lastBatch = 0;

  constructor(member: Member, stream: DatasetStream, progress: Progress) {
    this.#member = member;
    this.#stream = stream;
    this.#progress = progress;
  }

  /** Resolves once the entry has come back from the stream and been applied here, or that is given up. */
  submit(entry: readonly Uint8Array[]): Promise<Result> {
    return new Promise((settle) => {
      this.#queue.push({ entry, settle });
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
      else if (this.#refuse(batch, sent)) {
        // They have waited as long as the batch has.
        for (const { settle } of this.#queue.splice(0)) settle(notApplied('NATS did not take the writes before it'));
      }
    }
    this.#isSending = false;
  }

  /** As many as fit one record, or one of any size. */
  #takeWrites(): Queued[] {
    let room = this.#stream.bodyBytes;
    const overflow = this.#queue.findIndex(({ entry }) => {
      room -= sizeOf(entry);
      return room < 0;
    });
    return this.#queue.splice(0, overflow < 0 ? this.#queue.length : Math.max(1, overflow));
  }

  /** Resolves to the position of the commit, or to what the batch's callers are to be told. */
  async #send(batch: number, writes: readonly Queued[]): Promise<number | Refusal> {
    const { broker, writer, observer } = this.#member;
    const basis = this.#progress.position;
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
            const at = await this.#stream.publish(record);
            observer.synced((performance.now() - startedAt) / 1000);
            return at;
          } catch (error) {
            // The client reports a subject that no stream listens to as JetStream not being enabled.
            if ((error as Error).name === 'JetStreamNotEnabled') throw new Error('the stream has no leader');
            mayBeCommitted ||= isLast && !isFull(error);
            throw error;
          }
        };
        position = await broker.persist(attempt, (error) => isFull(error) || !this.#sent.has(batch));
      }
      return position;
    } catch (error) {
      if (mayBeCommitted) return outcomeUnknown(`NATS did not acknowledge it (${reasonOf(error)})`);
      if (!isFull(error)) return notApplied(`NATS did not take it (${reasonOf(error)})`);
      return new Refusal('out_of_space', `NATS has no room for the write (${reasonOf(error)}).`);
    }
  }

  async #awaitReturn(batch: number, position: number): Promise<void> {
    const hasReached = await this.#progress.reaches(position);
    if (!this.#sent.has(batch)) return;
    const reason = hasReached
      ? 'this node fell behind, and did not see it applied'
      : 'NATS acknowledged it, but this node could not read it back';
    this.#refuse(batch, outcomeUnknown(reason));
  }

  /** False if the batch had been answered already. */
  #refuse(batch: number, refusal: Refusal): boolean {
    for (const { settle } of this.#sent.get(batch) ?? []) settle(refusal);
    return this.#sent.delete(batch);
  }
}
