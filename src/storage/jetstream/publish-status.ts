import type { Refusal } from '../../base/errors.ts';
import type { DatasetStream } from './dataset-stream.ts';
import { reasonOf } from './faults.ts';
import type { Member } from './member.ts';
import { encodeNotice, HEADER_BYTES } from './record.ts';
import { isFull, isLasting, isServerFull, isStreamFull, notApplied, whyRefused } from './refusals.ts';
import { SERVERS_FULL } from './shortage.ts';

const LEADERLESS = 'its stream has no leader: NATS has lost its majority, or its servers are out of storage';

/** What ended the last attempt to publish, and will end the next. */
interface Barrier {
  readonly reason: string;
  /** Of the record that was turned down. */
  readonly bytes: number;
  readonly isFull: boolean;
  readonly isStreamFull: boolean;
}

/** Whether one dataset's stream takes records, as the latest attempts showed, and if not, why. */
export class PublishStatus {
  /** What NATS said when it last had no room. */
  lastShortage: string | null = null;
  readonly #member: Member;
  readonly #stream: DatasetStream;
  #barrier: Barrier | null = null;
  #silentSince: number | null = null;
  /** It has been silent for longer than an election takes. */
  #isLeaderless = false;

  constructor(member: Member, stream: DatasetStream) {
    this.#member = member;
    this.#stream = stream;
  }

  get whyStopped(): string | null {
    return this.#barrier?.reason ?? (this.#isLeaderless ? LEADERLESS : null);
  }

  get isOutOfRoom(): boolean {
    return this.#barrier?.isFull === true;
  }

  /** It is at its own limit, so a trim would make room. */
  get isStreamFull(): boolean {
    return this.#barrier?.isStreamFull === true;
  }

  /** One attempt. Resolves to the record's position. */
  async publish(record: Uint8Array): Promise<number> {
    try {
      const position = await this.#stream.publish(record);
      this.answered();
      this.#set(null);
      return position;
    } catch (error) {
      if (isLasting(error)) this.#turnedDown(error, record.length);
      else this.unanswered();
      throw error;
    }
  }

  /** Whether a write should be answered now rather than wait for an election. */
  isFinal(error: unknown): boolean {
    return this.#isLeaderless || this.#member.shortage.refusalFor(error) !== null;
  }

  /** For a write that is certainly not in the stream. */
  refusalFor(error: unknown): Refusal {
    const reason = this.#isLeaderless ? LEADERLESS : `NATS did not take it (${reasonOf(error)})`;
    return this.#member.shortage.refusalFor(error) ?? notApplied(reason);
  }

  /** The stream's leader answered a request, or the connection is to blame that it did not. */
  answered(): void {
    this.#silentSince = null;
    this.#isLeaderless = false;
  }

  unanswered(): void {
    const { broker, shortage, logger } = this.#member;
    if (!broker.isConnected) return;
    if (shortage.explainsSilence) {
      shortage.renew();
      const bytes = this.#barrier?.bytes ?? HEADER_BYTES;
      this.#set({ reason: `NATS has no room (${SERVERS_FULL})`, bytes, isFull: true, isStreamFull: false });
    }
    this.#silentSince ??= performance.now();
    if (this.#isLeaderless || performance.now() - this.#silentSince <= broker.tuning.patienceMs) return;
    this.#isLeaderless = true;
    if (this.#barrier === null) logger.error({ dataset: this.#stream.dataset, reason: LEADERLESS }, 'writes stopped');
  }

  /** Sends a record that changes nothing, as large as the one turned down, so that an alert ends without a write. */
  async probe(): Promise<void> {
    if (this.#barrier === null) return;
    const padding = new Uint8Array(this.#barrier.bytes - HEADER_BYTES);
    // No batch has the number 0.
    await this.publish(encodeNotice('abandon', this.#member.writer, 0, padding)).catch(() => {});
  }

  #turnedDown(error: unknown, bytes: number): void {
    if (isServerFull(error)) this.#member.shortage.report();
    this.answered();
    this.#set({ reason: whyRefused(error), bytes, isFull: isFull(error), isStreamFull: isStreamFull(error) });
  }

  #set(barrier: Barrier | null): void {
    const { logger } = this.#member;
    const { dataset } = this.#stream;
    if (barrier !== null && this.#barrier === null) logger.error({ dataset, reason: barrier.reason }, 'writes stopped');
    if (barrier === null && this.#barrier !== null) logger.info({ dataset }, 'writes resumed');
    this.#barrier = barrier;
    if (barrier?.isFull) this.lastShortage = barrier.reason;
  }
}
