// One message of a dataset's stream. docs/storage-format.md gives the layout, which is kept for good.
import { crc32 } from 'node:zlib';
import { checkVersion, MalformedData } from '../codec/format.ts';

export const RECORD_FORMAT = 1;
export const HEADER_BYTES = 40;
export const WRITER_BYTES = 16;
const MAGIC = 'RL';
const AT = { format: 2, kind: 3, checksum: 4, writer: 8, batch: 24, basis: 30, index: 36 } as const;
const KINDS = ['part', 'commit', 'abandon', 'snapshot'] as const;

export interface LogRecord {
  /**
   * A batch of writes is any number of `part`s and a `commit`, whose bodies join up. `abandon` voids a batch whose
   * parts stopped coming. `snapshot` says where one is, and changes nothing.
   */
  readonly kind: (typeof KINDS)[number];
  /** Random for each process, in hexadecimal. */
  readonly writer: string;
  /** Rises with each batch of the writer. */
  readonly batch: number;
  /** A position that the stream had reached before the batch was first sent. */
  readonly basis: number;
  /** Of this record within its batch, from 0. */
  readonly index: number;
  readonly body: Uint8Array;
}

/** A record that is not part of a batch. */
export function encodeNotice(kind: 'abandon' | 'snapshot', writer: string, batch: number, body?: Uint8Array): Buffer {
  return encodeRecord({ kind, writer, batch, basis: 0, index: 0, body: body ?? new Uint8Array(0) });
}

export function encodeRecord({ kind, writer, batch, basis, index, body }: LogRecord): Buffer {
  const bytes = Buffer.allocUnsafe(HEADER_BYTES + body.length).fill(0, 0, HEADER_BYTES);
  bytes.write(MAGIC, 'latin1');
  bytes[AT.format] = RECORD_FORMAT;
  bytes[AT.kind] = KINDS.indexOf(kind) + 1;
  bytes.write(writer, AT.writer, WRITER_BYTES, 'hex');
  bytes.writeUIntLE(batch, AT.batch, 6);
  bytes.writeUIntLE(basis, AT.basis, 6);
  bytes.writeUInt32LE(index, AT.index);
  bytes.set(body, HEADER_BYTES);
  bytes.writeUInt32LE(checksumOf(bytes), AT.checksum);
  return bytes;
}

/** The body is a view of `data`. Throws `NewerFormat` or `MalformedData`. */
export function decodeRecord(data: Uint8Array): LogRecord {
  const bytes = bufferOf(data);
  if (bytes.toString('latin1', 0, AT.format) !== MAGIC) throw new MalformedData('Rankline did not write it');
  checkVersion(bytes[AT.format], RECORD_FORMAT);
  const kind = KINDS[bytes[AT.kind] - 1];
  if (bytes.length < HEADER_BYTES || kind === undefined || bytes.readUInt32LE(AT.checksum) !== checksumOf(bytes)) {
    throw new MalformedData('its checksum does not match');
  }
  return {
    kind,
    writer: bytes.toString('hex', AT.writer, AT.batch),
    batch: bytes.readUIntLE(AT.batch, 6),
    basis: bytes.readUIntLE(AT.basis, 6),
    index: bytes.readUInt32LE(AT.index),
    body: bytes.subarray(HEADER_BYTES),
  };
}

/** Tells a record from any other that could stand at its position: the header has the writer and the checksum. */
export function markOf(data: Uint8Array): string {
  return bufferOf(data).toString('base64url', 0, HEADER_BYTES);
}

function bufferOf(data: Uint8Array): Buffer {
  return Buffer.from(data.buffer, data.byteOffset, data.length);
}

function checksumOf(bytes: Buffer): number {
  return crc32(bytes.subarray(AT.writer), crc32(bytes.subarray(0, AT.checksum)));
}
