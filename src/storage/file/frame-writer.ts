import { ByteWriter } from '../../base/byte-writer.ts';
import type { OpenFile } from './folder.ts';
import { continueChecksum, FRAME_HEADER_BYTES, MAX_PAYLOAD_BYTES, writeFrameHeader } from './framing.ts';

const MAX_FRAME_BYTES = FRAME_HEADER_BYTES + MAX_PAYLOAD_BYTES;

/** Appends groups to a file, a frame at a time, so that no size of group holds up the event loop. */
export class FrameWriter {
  readonly #file: OpenFile;
  readonly #marker: number;
  readonly #mostUnsyncedBytes: number;
  readonly #frame = new ByteWriter();
  #groupOffset: number;
  #offset: number;
  #checksum = 0;
  #syncedOffset = 0;

  constructor(file: OpenFile, marker: number, offset: number, mostUnsyncedBytes = Number.POSITIVE_INFINITY) {
    this.#file = file;
    this.#marker = marker;
    this.#mostUnsyncedBytes = mostUnsyncedBytes;
    this.#groupOffset = offset;
    this.#offset = offset;
    this.#frame.length = FRAME_HEADER_BYTES;
  }

  /** Where the next frame goes. */
  get offset(): number {
    return this.#offset;
  }

  /** Adds to the group under way. */
  async add(pieces: readonly Uint8Array[]): Promise<void> {
    const frame = this.#frame;
    for (const piece of pieces) {
      for (let at = 0; at < piece.length; ) {
        if (frame.length === MAX_FRAME_BYTES) await this.#flush(false);
        const end = Math.min(piece.length, at + MAX_FRAME_BYTES - frame.length);
        frame.bytes(piece, at, end);
        at = end;
      }
    }
  }

  async endGroup(): Promise<void> {
    await this.#flush(true);
    this.startAt(this.#offset);
  }

  /** Forgets the group under way, and starts another at the offset. */
  startAt(offset: number): void {
    this.#groupOffset = offset;
    this.#offset = offset;
    this.#checksum = 0;
    this.#frame.length = FRAME_HEADER_BYTES;
  }

  async #flush(endsGroup: boolean): Promise<void> {
    const { buffer, length } = this.#frame;
    const checksum = continueChecksum(this.#checksum, buffer.subarray(FRAME_HEADER_BYTES, length));
    const payloadBytes = length - FRAME_HEADER_BYTES;
    writeFrameHeader(buffer, this.#marker, { payloadBytes, endsGroup, groupOffset: this.#groupOffset, checksum });
    await this.#file.write(buffer.subarray(0, length), this.#offset);
    this.#checksum = checksum;
    this.#offset += length;
    this.#frame.length = FRAME_HEADER_BYTES;
    if (this.#offset - this.#syncedOffset < this.#mostUnsyncedBytes) return;
    await this.#file.sync();
    this.#syncedOffset = this.#offset;
  }
}
