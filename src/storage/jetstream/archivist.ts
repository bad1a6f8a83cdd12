import { randomBytes } from 'node:crypto';
import { rest } from './broker.ts';
import { Bucket } from './bucket.ts';
import type { DatasetStream } from './dataset-stream.ts';
import { reasonOf } from './faults.ts';
import type { Member } from './member.ts';
import { shouldTrim } from './options.ts';
import { isLasting, whyForbidden } from './refusals.ts';
import {
  type Announcement,
  type Bookmark,
  decodeAnnouncement,
  decodeSnapshot,
  encodeAnnouncement,
  encodeSnapshot,
  type Snapshot,
} from './snapshot.ts';

/** Keeps one dataset's snapshots: stores them, fetches them, and trims the stream behind them. */
export class Archivist {
  readonly #member: Member;
  readonly #stream: DatasetStream;
  readonly #bucket: Bucket;
  #saving: Promise<void> | null = null;
  #waiting: Snapshot | null = null;

  constructor(member: Member, stream: DatasetStream) {
    this.#member = member;
    this.#stream = stream;
    this.#bucket = new Bucket(member.broker);
  }

  /** Works in the background. A failure costs only time: the stream is kept until a later snapshot succeeds. */
  save(snapshot: Snapshot): void {
    this.#waiting?.capture.release?.();
    this.#waiting = snapshot;
    this.#saving ??= this.#saveWaiting();
  }

  get trims(): boolean {
    return shouldTrim(this.#member.trim, this.#member.broker.serverVersion);
  }

  /** Trims without the usual delay, behind a stored snapshot that reaches `position`, or else behind this one. */
  async trimNow(position: number, snapshot: Snapshot): Promise<void> {
    try {
      const record = await this.#stream.latestAnnouncement();
      const latest = record && decodeAnnouncement(record.data);
      if (latest !== null && latest.position >= position) {
        // Another node's, which may have stopped before its trim. Fetching it shows that it is sound.
        await this.#trim((await this.fetch(latest)).bookmark);
      } else if (await this.#store(snapshot)) await this.#trim(snapshot.bookmark);
    } catch (error) {
      this.#warn(error, 'trim failed');
    } finally {
      snapshot.capture.release?.();
    }
  }

  async idle(): Promise<void> {
    await this.#saving;
  }

  async fetch({ object }: Announcement): Promise<Snapshot> {
    const pieces: Uint8Array[] = [];
    await this.#bucket.get(object, (piece) => pieces.push(piece));
    return decodeSnapshot(pieces, this.#member.applier.catalog);
  }

  async #saveWaiting(): Promise<void> {
    for (let snapshot = this.#waiting; snapshot !== null; snapshot = this.#waiting) {
      this.#waiting = null;
      const isLatest = await this.#store(snapshot).catch((error) => this.#warn(error, 'snapshot failed'));
      snapshot.capture.release?.();
      if (isLatest) void this.#trimLater(snapshot.bookmark);
    }
    this.#saving = null;
  }

  /** Resolves to whether it is now the stream's latest. */
  async #store(snapshot: Snapshot): Promise<boolean> {
    const { broker, writer, shape, logger, closing } = this.#member;
    const { position, mark } = snapshot.bookmark;
    const object = `${this.#stream.names.objectPrefix}${position}-${randomBytes(6).toString('hex')}`;
    closing.throwIfAborted();
    await this.#bucket.put(object, until(closing, encodeSnapshot(snapshot)), shape);
    // Reading it back checks its digest.
    await this.#bucket.get(object, () => closing.throwIfAborted());
    const isLatest = await broker.persist(
      async () => {
        const record = await this.#stream.latestAnnouncement();
        const latest = record && decodeAnnouncement(record.data);
        // An older snapshot announced after a newer one would send nodes to records that are gone.
        if (latest !== null && latest.position >= position) return latest.object === object;
        if (!(await this.#stream.has(position, mark))) return false;
        await this.#stream.announce(encodeAnnouncement(writer, { position, object }), record?.seq ?? 0);
        return true;
      },
      (error) => closing.aborted || isLasting(error),
    );
    if (isLatest) logger.info({ dataset: this.#stream.dataset, position }, 'snapshot stored');
    else await this.#bucket.remove(object);
    return isLatest;
  }

  async #trimLater(bookmark: Bookmark): Promise<void> {
    const { broker, closing } = this.#member;
    await rest(broker.tuning.trimDelayMs, closing);
    if (!closing.aborted && this.trims) await this.#trim(bookmark).catch((error) => this.#warn(error, 'trim failed'));
  }

  async #trim({ position, mark }: Bookmark): Promise<void> {
    if (!(await this.#stream.has(position, mark))) return;
    const prefix = this.#stream.names.objectPrefix;
    const removeOlder = (): Promise<void> =>
      this.#bucket.removeWhere(
        (name) => name.startsWith(prefix) && Number.parseInt(name.slice(prefix.length), 10) < position,
      );
    // Snapshots go first, so that a trim that was cut short still shows in the stream. But removing one takes room.
    const wereRemoved = await removeOlder().then(
      () => true,
      () => false,
    );
    if (!(await this.#stream.trimBefore(position, mark))) return;
    if (!wereRemoved) await removeOlder();
    this.#member.logger.info({ dataset: this.#stream.dataset, position }, 'stream trimmed');
  }

  #warn(error: unknown, message: string): void {
    const { logger, closing } = this.#member;
    if (!closing.aborted)
      logger.warn({ dataset: this.#stream.dataset, reason: whyForbidden(error) ?? reasonOf(error) }, message);
  }
}

async function* until(signal: AbortSignal, pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) {
    signal.throwIfAborted();
    yield piece;
  }
}
