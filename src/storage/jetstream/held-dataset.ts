import { quote, Refusal } from '../../base/errors.ts';
import { Archivist } from './archivist.ts';
import { DatasetStream } from './dataset-stream.ts';
import { Follower } from './follower.ts';
import type { OpenBatch } from './ledger.ts';
import type { Member } from './member.ts';
import { notApplied, Publisher } from './publisher.ts';
import { encodeNotice } from './record.ts';
import { type Applied, Replica, type Result } from './replica.ts';

/** One dataset name that has a stream, on one node: its writes going out, and everyone's coming in. */
export class HeldDataset {
  readonly follower: Follower;
  readonly archivist: Archivist;
  /** Resolves once nothing more will be applied. */
  readonly ended: Promise<void>;
  readonly #member: Member;
  readonly #stream: DatasetStream;
  readonly #replica: Replica;
  readonly #publisher: Publisher;
  readonly #isNew: boolean;
  readonly #silences = new WeakMap<OpenBatch, { readonly parts: number; readonly ms: number }>();

  /** A dataset that is not new has a past, which it must not serve while it replays it. */
  constructor(member: Member, name: string, isNew: boolean) {
    this.#member = member;
    this.#isNew = isNew;
    this.#stream = new DatasetStream(member.broker, name);
    this.#replica = new Replica(name, member, member.broker.tuning.snapshotBytes);
    this.archivist = new Archivist(member, this.#stream);
    this.follower = new Follower(member, this.#stream, this.#replica, this.archivist, (applied) => this.#own(applied));
    this.#publisher = new Publisher(member, this.#stream, this.follower.progress);
    this.ended = this.follower.run();
  }

  refusal(): Refusal | null {
    const { fault, hasCaughtUp } = this.follower;
    if (fault === null && (hasCaughtUp || this.#isNew)) return null;
    const reason = fault ?? 'it has not yet caught up with its stream';
    return new Refusal('unavailable', `Dataset ${quote(this.#stream.dataset)} is not served here, because ${reason}.`);
  }

  submit(entry: readonly Uint8Array[]): Promise<Result> {
    const refusal = this.refusal() ?? (this.follower.isInDoubt ? notApplied('its stream is being checked') : null);
    return refusal === null ? this.#publisher.submit(entry) : Promise.resolve(refusal);
  }

  /** Called every `ms`. */
  tick(ms: number): void {
    this.follower.tick(ms);
    const isCurrent = this.#member.broker.isConnected && this.follower.progress.lag === 0;
    if (!isCurrent || this.follower.fault !== null) return;
    for (const open of this.#replica.openBatches) this.#abandonIfSilent(open, ms);
  }

  /** Learns where the stream ends, even when no record comes. Failures show in the follower. */
  async poll(): Promise<void> {
    const { progress } = this.follower;
    const { position } = progress;
    const extent = await this.#stream.extent().catch(() => undefined);
    if (extent === null || (extent !== undefined && extent.last < position)) this.follower.recheck();
    else if (extent !== undefined) progress.learn(extent.last);
  }

  #own(applied: Applied): void {
    if (applied.writer !== this.#member.writer) return;
    this.#publisher.applied(applied);
    if (applied.isSnapshotDue) this.archivist.save(this.#replica.capture());
  }

  /** Dropping the parts by the clock could differ between nodes, so the decision goes through the log. */
  #abandonIfSilent(open: OpenBatch, ms: number): void {
    const earlier = this.#silences.get(open);
    const silentMs = earlier?.parts === open.parts.length ? earlier.ms + ms : 0;
    const isAbandoned = silentMs > this.#member.broker.tuning.abandonMs;
    this.#silences.set(open, { parts: open.parts.length, ms: isAbandoned ? 0 : silentMs });
    // After a failure the batch is still open, and its turn comes again.
    if (isAbandoned) this.#stream.publish(encodeNotice('abandon', open.writer, open.batch)).catch(() => {});
  }
}
