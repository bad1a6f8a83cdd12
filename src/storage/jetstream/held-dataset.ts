import { quote, Refusal } from '../../base/errors.ts';
import { Archivist } from './archivist.ts';
import { DatasetStream, type Extent } from './dataset-stream.ts';
import { Follower } from './follower.ts';
import type { OpenBatch } from './ledger.ts';
import type { Member } from './member.ts';
import { PublishStatus } from './publish-status.ts';
import { Publisher } from './publisher.ts';
import { encodeNotice } from './record.ts';
import { notApplied } from './refusals.ts';
import { type Applied, Replica, type Result } from './replica.ts';

const TIDY_RETRY_PATIENCES = 5;

export interface Submission {
  readonly entry: readonly Uint8Array[];
  readonly isDrop: boolean;
}

/** One dataset name that has a stream, on one node: its writes going out, and everyone's coming in. */
export class HeldDataset {
  readonly follower: Follower;
  readonly archivist: Archivist;
  readonly publishStatus: PublishStatus;
  /** Resolves once nothing more will be applied. */
  readonly ended: Promise<void>;
  readonly #member: Member;
  readonly #stream: DatasetStream;
  readonly #replica: Replica;
  readonly #publisher: Publisher;
  readonly #isNew: boolean;
  readonly #silences = new WeakMap<OpenBatch, { readonly parts: number; readonly ms: number }>();
  #extent: Extent | null = null;
  /** A trim that is owed, and when this node may take it on. */
  #owedTrim: { readonly position: number; readonly dueAt: number } | null = null;

  /** A dataset that is not new has a past, which it must not serve while it replays it. */
  constructor(member: Member, name: string, isNew: boolean) {
    this.#member = member;
    this.#isNew = isNew;
    this.#stream = new DatasetStream(member.broker, name);
    this.#replica = new Replica(name, member, member.broker.tuning.snapshotBytes);
    this.archivist = new Archivist(member, this.#stream);
    this.follower = new Follower(member, this.#stream, this.#replica, this.archivist, (applied) => this.#own(applied));
    this.publishStatus = new PublishStatus(member, this.#stream);
    this.#publisher = new Publisher(member, this.#stream, this.publishStatus, this.follower);
    this.ended = this.follower.run();
  }

  refusal(): Refusal | null {
    const { fault, obstacle, hasCaughtUp } = this.follower;
    if (fault === null && (hasCaughtUp || this.#isNew)) return null;
    const reason = fault ?? obstacle ?? 'it has not yet caught up with its stream';
    return new Refusal('unavailable', `Dataset ${quote(this.#stream.dataset)} is not served here, because ${reason}.`);
  }

  /** Why NATS takes none of this node's writes to the dataset, or null. */
  get whyWritesStopped(): string | null {
    return (
      this.publishStatus.whyStopped ?? this.follower.obstacle ?? (this.follower.fault === null ? this.#doubt() : null)
    );
  }

  submit({ entry, isDrop }: Submission): Promise<Result> {
    const refusal = this.refusal() ?? this.#hindrance();
    // A trim keeps the drop's record, so no rows may be in it.
    return refusal === null ? this.#publisher.submit(entry, isDrop) : Promise.resolve(refusal);
  }

  /** Called every `ms`. */
  tick(ms: number): void {
    this.follower.tick(ms);
    if (!this.#member.broker.isConnected) this.publishStatus.answered();
    const isCurrent = this.#member.broker.isConnected && this.follower.progress.lag === 0;
    if (!isCurrent || this.follower.fault !== null || this.#member.salvageBefore !== undefined) return;
    for (const open of this.#replica.openBatches) this.#abandonIfSilent(open, ms);
  }

  /** Learns where the stream ends, even when no record comes. Failures show in the follower. */
  async poll(): Promise<void> {
    const { progress } = this.follower;
    const { position } = progress;
    const extent = await this.#stream.extent().catch(() => undefined);
    this.#extent = extent ?? null;
    if (extent === undefined) return this.publishStatus.unanswered();
    this.publishStatus.answered();
    if (extent === null || extent.last < position) return this.follower.recheck();
    progress.learn(extent.last);
    this.#replica.logLimitBytes = extent.maxBytes;
    if (this.#member.salvageBefore === undefined) await this.publishStatus.probe();
  }

  /** Makes a trim that no later write would bring about: behind a drop, or in a stream that is at its own limit. */
  async tidy(): Promise<void> {
    const { broker, salvageBefore } = this.#member;
    const { fault, hasCaughtUp, isBusy, isInDoubt } = this.follower;
    if (!hasCaughtUp || isBusy || isInDoubt || fault !== null || salvageBefore !== undefined) return;
    const position = this.#wantedStart();
    if (position <= (this.#extent?.first ?? Infinity) || !this.archivist.trims) return;
    const { trimDelayMs, patienceMs } = broker.tuning;
    const dueIn = (ms: number): number => performance.now() + ms;
    if (this.#owedTrim?.position !== position) {
      // The writer of a drop has the first turn.
      this.#owedTrim = { position, dueAt: dueIn(this.publishStatus.isStreamFull ? 0 : trimDelayMs + patienceMs) };
    }
    if (performance.now() < this.#owedTrim.dueAt) return;
    this.#owedTrim = { position, dueAt: dueIn(TIDY_RETRY_PATIENCES * patienceMs) };
    await this.archivist.trimNow(position, this.#replica.capture());
  }

  #hindrance(): Refusal | null {
    const { obstacle } = this.follower;
    if (obstacle !== null) return notApplied(obstacle);
    const doubt = this.#doubt();
    if (doubt === null) return null;
    return this.publishStatus.isOutOfRoom
      ? new Refusal('out_of_space', `The write was not applied: ${doubt}.`)
      : notApplied(doubt);
  }

  #doubt(): string | null {
    const { doubt } = this.follower;
    const { lastShortage } = this.publishStatus;
    // Some servers skip a record's number when the account is full.
    const hint = lastShortage === null ? '' : `; a likely cause is an earlier refusal: ${lastShortage}`;
    return doubt && `its stream is being checked, because ${doubt}${hint}`;
  }

  /** The record that the stream should start at, at the earliest. */
  #wantedStart(): number {
    const { catalog } = this.#member.applier;
    const name = this.#stream.dataset;
    if (this.publishStatus.isStreamFull) return this.#replica.lastWritePosition;
    return catalog.dataset(name) === null ? catalog.position(name) : 0;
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
