import type { ConsumerMessages } from '@nats-io/jetstream';
import type { Archivist } from './archivist.ts';
import { RETRY_MS, rest } from './broker.ts';
import type { DatasetStream } from './dataset-stream.ts';
import { Discontinuity, reasonOf, UnappliableRecord, whyUnreadable } from './faults.ts';
import type { Member } from './member.ts';
import { Progress } from './progress.ts';
import { markOf } from './record.ts';
import { whyForbidden } from './refusals.ts';
import type { Applied, Replica } from './replica.ts';
import { decodeAnnouncement, type Snapshot } from './snapshot.ts';

/** Feeds a replica each record of its stream exactly once and in order, or says why it cannot. */
export class Follower {
  readonly progress: Progress;
  /** Resolves when the replica has first caught up, or that has taken too long or cannot be done. */
  readonly started: Promise<void>;
  readonly #member: Member;
  readonly #stream: DatasetStream;
  readonly #replica: Replica;
  readonly #archivist: Archivist;
  readonly #onApplied: (applied: Applied) => void;
  #start = (): void => {};
  #messages: ConsumerMessages | null = null;
  #isBusy = false;
  #hasCaughtUp = false;
  #hasSeenStream = false;
  /** The position of a record that is known to be gone. */
  #missing = 0;
  #doubtedSince: number | null = null;
  #doubtReason = '';
  #failingSince: number | null = null;
  #fault: string | null = null;
  #obstacle: string | null = null;

  constructor(
    member: Member,
    stream: DatasetStream,
    replica: Replica,
    archivist: Archivist,
    onApplied: (applied: Applied) => void,
  ) {
    this.#member = member;
    this.progress = new Progress(member.broker.tuning.patienceMs);
    this.#stream = stream;
    this.#replica = replica;
    this.#archivist = archivist;
    this.#onApplied = onApplied;
    this.started = new Promise((resolve) => {
      this.#start = resolve;
    });
  }

  /** Why the dataset must not be served, or null. */
  get fault(): string | null {
    return this.#fault;
  }

  /** Why NATS will not let this node read the stream, or null. What has been applied is still right. */
  get obstacle(): string | null {
    return this.#obstacle;
  }

  /** Whether the replica is in the middle of a record or a snapshot. */
  get isBusy(): boolean {
    return this.#isBusy;
  }

  get hasCaughtUp(): boolean {
    return this.#hasCaughtUp;
  }

  /** Whether the stream looked wrong when last seen. A new one may be announced a moment before it can be found. */
  get isInDoubt(): boolean {
    return this.#hasSeenStream && this.#doubtedSince !== null;
  }

  /** What looked wrong, or null. */
  get doubt(): string | null {
    return this.isInDoubt ? this.#doubtReason : null;
  }

  /** Runs until the broker closes, or for as long as this process can follow the stream. */
  async run(): Promise<void> {
    const { broker } = this.#member;
    while (!broker.closed.aborted && !this.#isAtSalvagePoint()) {
      try {
        if (broker.isConnected) await this.#follow();
      } catch (error) {
        if (error instanceof UnappliableRecord) {
          this.#stop(error.message, error.cause);
          break;
        }
        if (error instanceof Discontinuity) this.#doubt(error.message);
        else this.#fail(error);
      }
      // An outage is the connection's to report, and no reason to call the node started.
      if (!broker.isConnected) this.#failingSince = null;
      await rest(this.#fault === null ? RETRY_MS : broker.tuning.pollMs, broker.closed);
    }
    this.progress.close();
    this.#start();
  }

  /** Called every `ms`. A consumer on a server that is cut off from the others sends heartbeats but no records. */
  tick(ms: number): void {
    const { tuning, isConnected } = this.#member.broker;
    if (!this.#isBusy) this.progress.idle(ms);
    if (!isConnected || this.progress.idleMs > tuning.requestMs) this.recheck();
  }

  /** Starts again from where the replica is, which checks the stream anew. */
  recheck(): void {
    this.#messages?.stop();
  }

  async #follow(): Promise<void> {
    const extent = await this.#stream.extent();
    if (extent === null) throw new Discontinuity(`its stream ${this.#stream.names.stream} no longer exists`);
    if (!this.#hasSeenStream) this.#doubtedSince = null;
    this.#hasSeenStream = true;
    this.progress.learn(extent.last);
    this.#replica.logLimitBytes = extent.maxBytes;
    await this.#bridge(extent.first);
    if (this.#isAtSalvagePoint()) return this.#caughtUp();
    const { position, mark } = this.#replica.bookmark;
    if (extent.last < position) {
      throw new Discontinuity(
        `its stream ends at record ${extent.last}, but had ${position}: NATS lost records, or the stream was replaced`,
      );
    }
    if (extent.last === 0 || extent.first > extent.last) this.#caughtUp();
    // Reading the last record again shows whether this is still the same stream.
    const messages = await this.#stream.read(Math.max(1, position));
    this.#messages = messages;
    this.#obstacle = null;
    this.progress.forgiveIdleness();
    try {
      for await (const { seq, data, info } of messages) {
        const applied = this.#replica.bookmark.position;
        if (seq === position && markOf(data) !== mark) {
          throw new Discontinuity(`record ${seq} of its stream is not the one applied here: the stream was replaced`);
        }
        if (seq > applied + 1) {
          this.#missing = applied + 1;
          throw gapAt(applied + 1);
        }
        this.progress.learn(seq + info.pending);
        if (seq === applied + 1) await this.#apply(data);
        if (this.#isAtSalvagePoint()) return this.#caughtUp();
        if (seq >= extent.last) this.#caughtUp();
      }
    } finally {
      this.#messages = null;
      messages.stop();
    }
  }

  #isAtSalvagePoint(): boolean {
    return this.#replica.bookmark.position + 1 === this.#member.salvageBefore;
  }

  async #apply(data: Uint8Array): Promise<void> {
    const applied = await this.#busy(this.#replica.take(data));
    if (applied !== null) this.#onApplied(applied);
    this.progress.advance(this.#replica.bookmark.position);
  }

  /** Loads the latest snapshot if the stream cannot take the replica further, or if it has nothing yet. */
  async #bridge(first: number): Promise<void> {
    const { position, origin } = this.#replica.bookmark;
    const hasGap = first > position + 1 || this.#missing > position;
    if (position > 0 && first <= position && !hasGap) return;
    const snapshot = await this.#snapshotAfter(position, first > position + 1);
    if (snapshot === null) {
      if (first > position + 1) throw gapAt(position + 1);
      return;
    }
    if (position > 0 && snapshot.bookmark.origin !== origin) {
      throw new Discontinuity('its snapshot is of another history than the one applied here: the stream was replaced');
    }
    this.#replica.restore(snapshot);
    this.progress.advance(snapshot.bookmark.position);
    this.#member.logger.info(
      { dataset: this.#stream.dataset, position: snapshot.bookmark.position },
      'snapshot loaded',
    );
  }

  async #snapshotAfter(position: number, isNeeded: boolean): Promise<Snapshot | null> {
    const { broker, logger, salvageBefore = Infinity } = this.#member;
    const record = await this.#stream.latestAnnouncement();
    try {
      const announcement = record && decodeAnnouncement(record.data);
      if (announcement === null || announcement.position <= position) return null;
      if (announcement.position >= salvageBefore) return null;
      return await this.#busy(this.#archivist.fetch(announcement));
    } catch (error) {
      if (!broker.isConnected) throw error;
      const reason = whyUnreadable('its snapshot', error) ?? `its snapshot cannot be read: ${reasonOf(error)}`;
      if (isNeeded) throw new Discontinuity(reason);
      logger.warn({ dataset: this.#stream.dataset, reason }, 'reading the stream instead of a snapshot');
      return null;
    }
  }

  async #busy<Result>(work: Promise<Result>): Promise<Result> {
    this.#isBusy = true;
    try {
      return await work;
    } finally {
      this.#isBusy = false;
    }
  }

  #caughtUp(): void {
    if (this.#fault !== null) this.#member.logger.info({ dataset: this.#stream.dataset }, 'dataset resumed');
    this.#fault = null;
    this.#doubtedSince = null;
    this.#failingSince = null;
    this.#hasCaughtUp = true;
    this.#start();
  }

  #fail(error: unknown): void {
    const { broker, logger } = this.#member;
    const obstacle = whyForbidden(error);
    if (obstacle !== null) {
      if (obstacle !== this.#obstacle)
        logger.error({ dataset: this.#stream.dataset, reason: obstacle }, 'cannot read the stream');
      this.#obstacle = obstacle;
      this.progress.giveUp();
      this.#start();
      return;
    }
    this.#failingSince ??= performance.now();
    if (performance.now() - this.#failingSince <= broker.tuning.patienceMs) return;
    logger.warn({ dataset: this.#stream.dataset, reason: reasonOf(error) }, 'cannot read the stream; trying again');
    this.#failingSince = null;
    // One stream without a leader must not keep the node from serving the others.
    this.#start();
  }

  #doubt(reason: string): void {
    this.#doubtReason = reason;
    if (this.#doubtedSince === null) this.#doubtedSince = performance.now();
    else if (performance.now() - this.#doubtedSince > this.#member.broker.tuning.doubtMs) this.#stop(reason);
  }

  #stop(reason: string, err?: unknown): void {
    const { dataset } = this.#stream;
    if (reason !== this.#fault) this.#member.logger.error({ dataset, reason, err }, 'dataset stopped');
    this.#fault = reason;
    this.progress.giveUp();
    this.#start();
  }
}

function gapAt(position: number): Discontinuity {
  return new Discontinuity(`record ${position} is missing from its stream, and no snapshot covers the gap`);
}
