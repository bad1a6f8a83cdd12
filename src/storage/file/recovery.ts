import { Refusal } from '../../base/errors.ts';
import { BULK } from '../../base/memory.ts';
import { Pacer, pace } from '../../base/pace.ts';
import type { Steps } from '../../base/steps.ts';
import type { Capture, Catalog } from '../../writes/catalog.ts';
import { decodeCapture } from '../codec/capture-codec.ts';
import { datasetOf, decodeCommand } from '../codec/command-codec.ts';
import { FieldReader } from '../codec/field-reader.ts';
import { sizeOf } from '../codec/field-writer.ts';
import { MalformedData } from '../codec/format.ts';
import { CommandFailure } from '../command-failure.ts';
import { Backlog } from './backlog.ts';
import { Damage, UnappliedWrite } from './faults.ts';
import type { Folder } from './folder.ts';
import { type FrameReader, readFramed } from './frame-reader.ts';
import { bundleFile, MANIFEST, type StoredFile, segmentFile, snapshotFile } from './layout.ts';
import { holdsFrames, lastCapturedPosition, type Manifest, type Positions, presentFiles } from './manifest.ts';
import type { SnapshotSize } from './snapshots.ts';

/** The rest of a large group waits in mapped memory. It is read into memory from malloc, which would keep all that for good. */
const MOST_UNCOPIED_PAYLOADS = 2;

/** The last segment, as far as it is sound. */
export interface Tail {
  readonly file: StoredFile;
  readonly marker: number;
  readonly soundBytes: number;
  readonly tornBytes: number;
  /** Whether its last group, if any, is an empty one. */
  readonly isSealed: boolean;
}

/** Rebuilds a catalog from a folder. It only reads. */
export class Recovery {
  readonly backlog = new Backlog();
  readonly snapshotSizes = new Map<string, SnapshotSize>();
  /** By name, the position from which on its records are passed over. */
  readonly passedFrom = new Map<string, number>();
  /** Hears of a record that cannot be applied. If it returns, that name's dataset is spoilt but the others go on. */
  onFailure: (failure: CommandFailure) => void = (failure) => {
    throw new UnappliedWrite(this.#folder, failure);
  };
  /** Of the last record read. */
  position = 0;
  replayed = 0;
  readonly #folder: Folder;
  readonly #catalog: Catalog;
  readonly #signal: AbortSignal | undefined;
  #finishedBytes = 0;
  #reader: FrameReader | null = null;

  constructor(folder: Folder, catalog: Catalog, signal?: AbortSignal) {
    this.#folder = folder;
    this.#catalog = catalog;
    this.#signal = signal;
  }

  get readBytes(): number {
    return this.#finishedBytes + (this.#reader?.frameOffset ?? 0);
  }

  /** `name` is what the manifest says that the snapshot holds, if there is a manifest. */
  loadSnapshot(position: number, name?: string): Promise<Capture> {
    return this.#read(snapshotFile(position), async (reader) => {
      const capture = await decodeCapture(this.#untilAborted(reader.onlyGroup()), this.#catalog);
      if (capture.position !== position || capture.name !== (name ?? capture.name)) {
        throw new MalformedData('it holds another dataset than the manifest says');
      }
      this.#restoreIfLater(capture);
      this.snapshotSizes.set(capture.name, { bytes: reader.size, rawBytes: capture.dataset?.rawBytes ?? 0 });
      return capture;
    });
  }

  /** `listed` is what the manifest takes from the bundle, if there is a manifest. Its other names have changed since. */
  loadBundle(number: number, listed?: Positions): Promise<void> {
    return this.#read(bundleFile(number), async (reader) => {
      const pacer = new Pacer();
      let found = 0;
      while (reader.offset < reader.size) {
        const capture = await decodeCapture(this.#untilAborted(reader.group()), this.#catalog);
        if (pacer.due) await pacer.rest();
        if (listed !== undefined && listed.get(capture.name) !== capture.position) continue;
        this.#restoreIfLater(capture);
        found++;
      }
      if (found < (listed?.size ?? 0)) throw new MalformedData('it lacks names that the manifest says it holds');
    });
  }

  /** Applies the records that the snapshots do not cover. */
  async replay(manifest: Manifest): Promise<Tail> {
    const { segments } = manifest;
    this.position = segments[0] - 1;
    for (let index = 0; ; index++) {
      const file = segmentFile(segments[index]);
      const next = segments.at(index + 1);
      this.backlog.startSegment(file.position);
      const tail = await this.#read(file, (reader) => this.#replaySegment(file, reader, next === undefined));
      const { position } = this;
      if (next === position + 1) continue;
      if (next === undefined && position >= lastCapturedPosition(manifest)) return tail;
      const needed = next === undefined ? lastCapturedPosition(manifest) : next - 1;
      const fault = `it ends at write ${position}, but other files show that it went to write ${needed}`;
      throw new Damage(this.#folder, file.name, tail.soundBytes, fault);
    }
  }

  /** A segment is written to only once it is listed, so one with records after the listed ones is no leftover. */
  async checkForLaterLog({ segments }: Manifest): Promise<void> {
    for (const file of await presentFiles(this.#folder)) {
      if (file.kind !== 'WLOG' || file.position <= segments[segments.length - 1]) continue;
      if (await holdsFrames(this.#folder, file)) {
        throw new Damage(this.#folder, MANIFEST.name, null, `is out of date: it does not list ${file.name}`);
      }
    }
  }

  async #replaySegment(file: StoredFile, reader: FrameReader, isLast: boolean): Promise<Tail> {
    const pacer = new Pacer();
    let isSealed = true;
    for (;;) {
      const records = await nextRecords(reader, isLast);
      if (records === null) break;
      isSealed = records.length === 0;
      for (const record of records) {
        this.#signal?.throwIfAborted();
        const replaying = pace(this.#replayRecord(record, ++this.position));
        if (replaying !== undefined) await replaying;
        if (pacer.due) await pacer.rest();
      }
    }
    const { marker, offset, size } = reader;
    return { file, marker, soundBytes: offset, tornBytes: size - offset, isSealed };
  }

  *#replayRecord(record: Uint8Array[], position: number): Steps {
    const name = datasetOf(record);
    const isNeeded = position > this.#catalog.position(name) && position < (this.passedFrom.get(name) ?? Infinity);
    const command = isNeeded ? yield* decodeCommand(record) : null;
    this.backlog.add(name, position, sizeOf(record), command);
    // Lets the bytes go, so that replaying a bulk load takes no more memory than the load did.
    record.length = 0;
    if (command === null) return;
    this.replayed++;
    try {
      yield* this.#catalog.apply(command, position);
    } catch (error) {
      // It was refused the first time too.
      if (error instanceof Refusal) return;
      this.onFailure(new CommandFailure(name, position, error));
      this.passedFrom.set(name, position);
    }
  }

  #restoreIfLater(capture: Capture): void {
    if (capture.position >= this.#catalog.position(capture.name)) this.#catalog.restore(capture);
  }

  #read<Result>(file: StoredFile, use: (reader: FrameReader) => Promise<Result>): Promise<Result> {
    return readFramed(this.#folder, file, (reader) => {
      this.#finishedBytes += this.#reader?.size ?? 0;
      this.#reader = reader;
      return use(reader);
    });
  }

  async *#untilAborted(payloads: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const payload of payloads) {
      this.#signal?.throwIfAborted();
      yield payload;
    }
  }
}

async function nextRecords(reader: FrameReader, mayBeTorn: boolean): Promise<Uint8Array[][] | null> {
  const payloads: Uint8Array[] = [];
  const keep = (payload: Uint8Array): void => {
    const kept = payloads.length < MOST_UNCOPIED_PAYLOADS ? payload : BULK.bytes(payload.length);
    if (kept !== payload) kept.set(payload);
    payloads.push(kept);
  };
  if (!(await reader.nextGroup(mayBeTorn, keep))) return null;
  const group = new FieldReader(payloads);
  const records: Uint8Array[][] = [];
  while (group.remaining > 0) records.push(group.views(group.count()));
  return records;
}
