import { MalformedData } from '../codec/format.ts';
import { locate } from './faults.ts';
import { type Folder, type OpenFile, withFile } from './folder.ts';
import {
  checkFileHeader,
  continueChecksum,
  FILE_HEADER_BYTES,
  FRAME_HEADER_BYTES,
  MAX_PAYLOAD_BYTES,
  readFrameHeader,
} from './framing.ts';
import type { StoredFile } from './layout.ts';

const WINDOW_BYTES = 2 * (FRAME_HEADER_BYTES + MAX_PAYLOAD_BYTES);

type Use<Result> = (reader: FrameReader) => Promise<Result>;

export function openStored(folder: Folder, { name }: StoredFile): Promise<OpenFile> {
  return folder.open(name, 'read').catch((error: unknown) => {
    throw locate(error, folder, name, 0);
  });
}

export function readFramed<Result>(folder: Folder, stored: StoredFile, use: Use<Result>): Promise<Result> {
  return withFile(openStored(folder, stored), (file) => readOpened(folder, stored, file, use));
}

/** Checks the file's header. Whatever is wrong with it, there or within `use`, is given file and offset. */
export async function readOpened<Result>(
  folder: Folder,
  stored: StoredFile,
  file: OpenFile,
  use: Use<Result>,
): Promise<Result> {
  let reader: FrameReader | undefined;
  try {
    const { marker, format } = checkFileHeader(await file.read(0, FILE_HEADER_BYTES), stored);
    reader = new FrameReader(file, await file.size(), marker, format);
    return await use(reader);
  } catch (error) {
    throw locate(error, folder, stored.name, reader?.frameOffset ?? 0);
  }
}

/** Reads a file's groups in order, up to the size it had when it was opened. */
export class FrameReader {
  readonly size: number;
  readonly marker: number;
  readonly format: number;
  /** The end of the last whole group. */
  offset = FILE_HEADER_BYTES;
  /** The start of the frame that was looked at last. */
  frameOffset = FILE_HEADER_BYTES;
  readonly #file: OpenFile;
  #window: Buffer = Buffer.alloc(0);
  #windowOffset = 0;

  constructor(file: OpenFile, size: number, marker: number, format: number) {
    this.#file = file;
    this.size = size;
    this.marker = marker;
    this.format = format;
  }

  /** The payloads of the next group, each checked before it is given. The caller may keep them. */
  async *group(): AsyncGenerator<Buffer> {
    let checksum = 0;
    for (let at = this.offset; ; ) {
      this.frameOffset = at;
      const header = await this.#read(at, FRAME_HEADER_BYTES);
      if (header.length < FRAME_HEADER_BYTES) throw new MalformedData('the file ends early');
      const frame = readFrameHeader(header, this.marker);
      if (frame === null) throw new MalformedData("a frame's header fails its checksum");
      if (frame.groupOffset !== this.offset) throw new MalformedData('a frame is out of place');
      const payload = await this.#read(at + FRAME_HEADER_BYTES, frame.payloadBytes);
      if (payload.length < frame.payloadBytes) throw new MalformedData('the file ends early');
      checksum = continueChecksum(checksum, payload);
      if (checksum !== frame.checksum) throw new MalformedData("a frame's body fails its checksum");
      at += FRAME_HEADER_BYTES + payload.length;
      yield payload;
      if (!frame.endsGroup) continue;
      this.offset = at;
      return;
    }
  }

  /** The payloads of a file that has only one group. */
  async *onlyGroup(): AsyncGenerator<Buffer> {
    yield* this.group();
    this.frameOffset = this.offset;
    if (this.offset < this.size) throw new MalformedData('bytes follow its end');
  }

  /**
   * Gives `take` the payloads of a log's next group. False at the log's end, and then what was given is void.
   *
   * A group is begun only once the one before it is synced. So a bad group with a later one after it is damage, and
   * one without is what a crash leaves, if `mayBeTorn`.
   */
  async nextGroup(mayBeTorn: boolean, take: (payload: Buffer) => void): Promise<boolean> {
    if (this.offset === this.size) return false;
    try {
      for await (const payload of this.group()) take(payload);
      return true;
    } catch (error) {
      if (error instanceof MalformedData && mayBeTorn && !(await this.#hasLaterGroup())) return false;
      throw error;
    }
  }

  async #hasLaterGroup(): Promise<boolean> {
    const marker = Buffer.alloc(4);
    marker.writeUInt32LE(this.marker);
    for (let from = this.frameOffset; from < this.size; from += MAX_PAYLOAD_BYTES) {
      const bytes = await this.#read(from, MAX_PAYLOAD_BYTES + FRAME_HEADER_BYTES);
      for (let at = bytes.indexOf(marker); at >= 0; at = bytes.indexOf(marker, at + 1)) {
        const frame = readFrameHeader(bytes.subarray(at), this.marker);
        if (frame !== null && frame.groupOffset > this.offset) return true;
      }
    }
    return false;
  }

  async #read(offset: number, length: number): Promise<Buffer> {
    const end = Math.min(this.size, offset + length);
    if (offset < this.#windowOffset || end > this.#windowOffset + this.#window.length) {
      this.#window = await this.#file.read(offset, Math.min(WINDOW_BYTES, this.size - offset));
      this.#windowOffset = offset;
    }
    return this.#window.subarray(offset - this.#windowOffset, end - this.#windowOffset);
  }
}
