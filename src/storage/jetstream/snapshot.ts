import type { Capture, Catalog } from '../../writes/catalog.ts';
import { encodeCapture } from '../codec/capture-codec.ts';
import { COUNT, type Codec, list, struct, TEXT } from '../codec/codec.ts';
import { FieldReader } from '../codec/field-reader.ts';
import { FieldWriter } from '../codec/field-writer.ts';
import { checkVersion } from '../codec/format.ts';
import { captureFrom } from './batch.ts';
import type { LedgerState } from './ledger.ts';
import { decodeRecord, encodeNotice, RECORD_FORMAT } from './record.ts';

/** How far a stream has been read, and which stream that was. */
export interface Bookmark {
  readonly position: number;
  /** The marks of the stream's first record, and of the one at `position`. */
  readonly origin: string;
  readonly mark: string;
}

/** All that the records up to a position amount to. The parts of unfinished batches are in it too. */
export interface Snapshot {
  readonly bookmark: Bookmark;
  readonly ledger: LedgerState;
  readonly capture: Capture;
}

/** What a stream says of a snapshot, once that has been stored and read back. */
export interface Announcement {
  readonly position: number;
  readonly object: string;
}

const BYTES: Codec<Uint8Array> = {
  write(out, bytes) {
    out.count(bytes.length);
    out.bytes(bytes, bytes.length);
  },
  read: (input) => Buffer.concat(input.views(input.count())),
};
const HEAD = struct<Omit<Snapshot, 'capture'>>({
  bookmark: struct({ position: COUNT, origin: TEXT, mark: TEXT }),
  ledger: struct({
    forgottenAt: COUNT,
    writers: list(struct({ writer: TEXT, batch: COUNT, position: COUNT })),
    open: list(struct({ writer: TEXT, batch: COUNT, parts: list(BYTES) })),
  }),
});
const ANNOUNCEMENT = struct<Announcement>({ position: COUNT, object: TEXT });

export async function* encodeSnapshot(snapshot: Snapshot): AsyncGenerator<Uint8Array> {
  const out = new FieldWriter();
  out.byte(RECORD_FORMAT);
  HEAD.write(out, snapshot);
  yield* out.take();
  yield* encodeCapture(snapshot.capture);
}

/** Empties `pieces`. Throws `NewerFormat` or `MalformedData`. */
export async function decodeSnapshot(pieces: Uint8Array[], catalog: Catalog): Promise<Snapshot> {
  const [head, rest] = readHead(new FieldReader(pieces.splice(0)));
  return { ...head, capture: await captureFrom(rest, catalog) };
}

function readHead(input: FieldReader): [Omit<Snapshot, 'capture'>, Uint8Array[]] {
  checkVersion(input.byte(), RECORD_FORMAT);
  return [HEAD.read(input), input.views(input.remaining)];
}

export function encodeAnnouncement(writer: string, announcement: Announcement): Uint8Array {
  const out = new FieldWriter();
  ANNOUNCEMENT.write(out, announcement);
  return encodeNotice('snapshot', writer, 0, Buffer.concat(out.take()));
}

export function decodeAnnouncement(record: Uint8Array): Announcement {
  return ANNOUNCEMENT.read(new FieldReader([decodeRecord(record).body]));
}
