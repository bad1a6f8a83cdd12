import { quote, Refusal } from '../../base/errors.ts';
import { formatBytes } from '../../base/limits.ts';
import { Pacer } from '../../base/pace.ts';
import { mayWorkBeyondItsSize, type Outcome, rowsWorked } from '../../writes/command.ts';
import { sizeOf } from '../codec/field-writer.ts';
import { BARE_KEY_BYTES } from '../receipts/bare-keys.ts';
import { decodeBatch, type Entry } from './batch.ts';
import { UnappliableRecord, whyUnreadable } from './faults.ts';
import { Ledger, type OpenBatch } from './ledger.ts';
import type { Host } from './member.ts';
import { MEMORY_CEILING_FACTOR } from './options.ts';
import { decodeRecord, type LogRecord, markOf } from './record.ts';
import type { Bookmark, Snapshot } from './snapshot.ts';

/** Replaying a small write costs about as much as loading this many bytes of a snapshot. */
const ENTRY_COST_BYTES = 256;
const TYPICAL_VALUE_BYTES = 8;
/** The rest of a limited stream is for what comes while the snapshot is stored, and until the trim. */
const LIMITED_LOG_SHARE = 0.25;

/** Null is what adopting a capture comes to. */
export type Result = Outcome | Refusal | null;

/** A batch that has been applied. */
export interface Applied {
  readonly writer: string;
  readonly batch: number;
  /** One for each entry. */
  readonly results: readonly Result[];
  /** Nodes with the same settings agree on this, so the batch's writer alone can take the snapshot. */
  readonly isSnapshotDue: boolean;
}

/** One dataset as a function of its stream's records. Knows nothing of how they come. */
export class Replica {
  /** The most that the stream can hold. */
  logLimitBytes = Infinity;
  readonly #name: string;
  readonly #host: Host;
  readonly #snapshotBytes: number;
  #bookmark: Bookmark = { position: 0, origin: '', mark: '' };
  #ledger = new Ledger();
  #bytesSinceSnapshot = 0;
  #lastWritePosition = 0;

  constructor(name: string, host: Host, snapshotBytes: number) {
    this.#name = name;
    this.#host = host;
    this.#snapshotBytes = snapshotBytes;
  }

  get bookmark(): Bookmark {
    return this.#bookmark;
  }

  /** Of the last record taken that held a write, or part of one. */
  get lastWritePosition(): number {
    return this.#lastWritePosition;
  }

  get openBatches(): Iterable<OpenBatch> {
    return this.#ledger.open;
  }

  /** Takes the record at the next position. Throws `UnappliableRecord`. Nothing else may be called until it ends. */
  async take(data: Uint8Array): Promise<Applied | null> {
    const position = this.#bookmark.position + 1;
    const { catalog } = this.#host.applier;
    let record: LogRecord;
    let entries: Entry[] | null;
    try {
      record = decodeRecord(data);
      const bodies = this.#ledger.take(record, position);
      if (record.kind === 'part') this.#checkRoom(this.#openBytes());
      if (bodies !== null) this.#bytesSinceSnapshot += sizeOf(bodies);
      entries = bodies && (await decodeBatch(bodies, this.#name, catalog));
    } catch (error) {
      const why = whyUnreadable(`record ${position} of its log`, error);
      // The ledger has moved on, so a second attempt would pass over the record.
      throw why === null ? this.#setAside(position, error) : new UnappliableRecord(why);
    }
    const applied =
      entries &&
      (await this.#applyAll(record, entries, position).catch((error) => {
        throw this.#setAside(position, error);
      }));
    if (record.kind === 'part' || record.kind === 'commit') this.#lastWritePosition = position;
    const mark = markOf(data);
    this.#bookmark = { position, mark, origin: position === 1 ? mark : this.#bookmark.origin };
    return applied;
  }

  capture(): Snapshot {
    const capture = this.#host.applier.catalog.capture(this.#name);
    return { bookmark: this.#bookmark, ledger: this.#ledger.capture(), capture };
  }

  restore({ bookmark, ledger, capture }: Snapshot): void {
    this.#checkRoom((capture.dataset?.memoryBytes ?? 0) - this.#heldBytes());
    this.#host.applier.restore(capture);
    this.#ledger = new Ledger(ledger);
    this.#bookmark = bookmark;
    this.#bytesSinceSnapshot = 0;
  }

  /** Past the ceiling, lets go of the dataset and throws `UnappliableRecord`: running out would take all the others with it. */
  #checkRoom(addedBytes: number): void {
    const { applier, limitBytes } = this.#host;
    const neededBytes = applier.catalog.memoryBytes + addedBytes;
    if (addedBytes < 0 || neededBytes <= limitBytes * MEMORY_CEILING_FACTOR) return;
    this.#letGo();
    throw new UnappliableRecord(
      `with it this node would hold ${formatBytes(neededBytes)} or more, and its memory limit is ${formatBytes(limitBytes)}. ` +
        'Restart it with a larger --max-memory or fewer --datasets',
    );
  }

  /** After an error that is no refusal, the dataset may no longer be what its log says. */
  #setAside(position: number, cause: unknown): UnappliableRecord {
    if (cause instanceof UnappliableRecord) return cause;
    this.#letGo();
    return new UnappliableRecord(`record ${position} of its log cannot be applied (${cause})`, { cause });
  }

  #letGo(): void {
    this.#host.applier.restore({ name: this.#name, version: 0, position: 0, dataset: null, receipts: [] });
    this.#ledger = new Ledger();
  }

  async #applyAll({ writer, batch }: LogRecord, entries: readonly Entry[], position: number): Promise<Applied> {
    const pacer = new Pacer();
    const bytesBefore = this.#heldBytes();
    const results: Result[] = [];
    for (const entry of entries) {
      const result = await this.#apply(entry, position);
      results.push(result);
      if (
        'kind' in entry &&
        mayWorkBeyondItsSize(entry, this.#host.applier.catalog.dataset(this.#name)) &&
        result !== null &&
        'kind' in result
      ) {
        this.#bytesSinceSnapshot += rowsWorked(result) * TYPICAL_VALUE_BYTES;
      }
      if (pacer.due) await pacer.rest();
    }
    if (this.#heldBytes() > bytesBefore) this.#checkRoom(0);
    this.#bytesSinceSnapshot += entries.length * ENTRY_COST_BYTES;
    // Else a dropped dataset's rows would take up space for good.
    const hasDrop = results.some((result) => result !== null && 'kind' in result && result.kind === 'dropped');
    const isSnapshotDue = hasDrop || this.#isSnapshotDue();
    if (isSnapshotDue) this.#bytesSinceSnapshot = 0;
    return { writer, batch, results, isSnapshotDue };
  }

  async #apply(entry: Entry, position: number): Promise<Result> {
    const { applier } = this.#host;
    if ('kind' in entry) {
      return applier.tryApply(entry, position).catch((error) => {
        if (error instanceof Refusal) return error;
        throw error;
      });
    }
    const version = applier.catalog.version(this.#name);
    if (version > 0) return nameInUse(this.#name, version);
    applier.restore({ ...entry, position });
    return null;
  }

  /** Once the log since the last is about the dataset's size, so that snapshots cost a bounded share of the writes. */
  #isSnapshotDue(): boolean {
    const { catalog } = this.#host.applier;
    const dataset = catalog.dataset(this.#name);
    const values = dataset === null ? 0 : dataset.count * dataset.definition.columns.length;
    const keyBytes = (catalog.receipts(this.#name)?.bareKeys ?? 0) * BARE_KEY_BYTES;
    const usualBytes = Math.max(this.#snapshotBytes, values * TYPICAL_VALUE_BYTES + keyBytes);
    return this.#bytesSinceSnapshot >= Math.min(usualBytes, this.logLimitBytes * LIMITED_LOG_SHARE);
  }

  #heldBytes(): number {
    return this.#host.applier.catalog.dataset(this.#name)?.memoryBytes ?? 0;
  }

  #openBytes(): number {
    let bytes = 0;
    for (const { parts } of this.#ledger.open) bytes += sizeOf(parts);
    return bytes;
  }
}

export function nameInUse(name: string, version: number): Refusal {
  return new Refusal('definition_conflict', `The cluster already has the name ${quote(name)}, at version ${version}.`);
}
