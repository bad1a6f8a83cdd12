import { type FileHandle, open } from 'node:fs/promises';
import { Refusal } from '../../base/errors.ts';
import { UNSPOOLED_BYTES } from '../../base/limits.ts';
import { BULK, bufferFrom, type Memory, noteChurn } from '../../base/memory.ts';
import { Pacer } from '../../base/pace.ts';
import type { Upload } from '../../formats/upload.ts';
import type { RequestReservation } from '../../service/request-reservation.ts';
import { sizeOf } from '../../storage/codec/field-writer.ts';
import { openNameless } from '../../storage/receipts/spill-file.ts';

const SPOOL_PIECE_BYTES = 256 * 1024;
/** A smaller body arrives in one or two pieces. */
const LEAST_JOINED_BYTES = 64 * 1024;
/** A caller that states a larger size has to send it before room is set aside. */
const MOST_JOINED_BYTES = 16 * 1024 * 1024;

/** A body as it arrives: in memory while it is small, and then in a spool file if there is a folder for one. */
export class SpooledBody implements Upload {
  size = 0;
  readBytes = 0;
  readonly charset: string | null;
  readonly #reservation: RequestReservation;
  readonly #spoolFolder: string | null;
  #pieces: Buffer[] = [];
  /** Room for the whole body, when its size is known. */
  #room: Buffer | null = null;
  #heldBytes = 0;
  #file: FileHandle | null = null;
  #spooledBytes = 0;

  constructor(charset: string | null, reservation: RequestReservation, spoolFolder: string | null) {
    this.charset = charset;
    this.#reservation = reservation;
    this.#spoolFolder = spoolFolder;
  }

  /** Joins the pieces as they come, if it will stay in memory. Kept until the request ends, they would swell malloc's heap. */
  expect(size: number, memory: Memory): void {
    const mostBytes = this.#spoolFolder === null ? MOST_JOINED_BYTES : UNSPOOLED_BYTES - 1;
    if (size >= LEAST_JOINED_BYTES && size <= mostBytes) this.#room = bufferFrom(memory, size);
  }

  /** When it returns a promise, nothing more may be added until that settles. */
  add(piece: Buffer): Promise<void> | null {
    this.#hold(piece.length);
    noteChurn(piece.length);
    if (this.#room === null) this.#pieces.push(piece);
    else this.#pieces = [this.#room.subarray(0, this.size + piece.copy(this.#room, this.size))];
    this.size += piece.length;
    const isDue = this.#heldBytes >= (this.#file === null ? UNSPOOLED_BYTES : UNSPOOLED_BYTES / 4);
    return isDue && this.#spoolFolder !== null ? this.#spool(this.#spoolFolder) : null;
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    for (let offset = 0; this.#file !== null && offset < this.#spooledBytes; ) {
      noteChurn(SPOOL_PIECE_BYTES);
      const piece = Buffer.allocUnsafe(Math.min(SPOOL_PIECE_BYTES, this.#spooledBytes - offset));
      const { bytesRead } = await this.#file.read(piece, 0, piece.length, offset);
      if (bytesRead === 0) throw new Error('A spool file is shorter than what was written to it.');
      offset += bytesRead;
      yield piece.subarray(0, bytesRead);
    }
    yield* this.#pieces;
  }

  whole(): Buffer | Promise<Buffer> {
    return this.#file === null && this.#pieces.length === 1 ? this.#pieces[0] : this.#join();
  }

  async #join(): Promise<Buffer> {
    this.#hold(this.size);
    const whole = bufferFrom(BULK, this.size);
    const pacer = new Pacer();
    let offset = 0;
    for await (const piece of this.chunks()) {
      whole.set(piece, offset);
      offset += piece.length;
      if (pacer.due) await pacer.rest();
    }
    this.discard();
    this.#hold(this.size);
    this.#pieces = [whole];
    return whole;
  }

  /** Lets go of the bytes. */
  discard(): void {
    this.#forgetPieces();
    this.#room = null;
    // Closing waits for a write under way. The file has no name, so a failure leaves nothing behind.
    this.#file?.close().catch(() => {});
    this.#file = null;
  }

  #hold(bytes: number): void {
    this.#reservation.reserve(bytes);
    this.#heldBytes += bytes;
  }

  #forgetPieces(): void {
    this.#reservation.release(this.#heldBytes);
    this.#heldBytes = 0;
    this.#pieces = [];
  }

  async #spool(folder: string): Promise<void> {
    try {
      this.#file ??= await openNameless(folder, open);
      await appendAll(this.#file, this.#pieces);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG') {
        throw new Refusal('out_of_space', 'The disk has no room for this upload.');
      }
      throw new Refusal('unavailable', `The upload could not be kept on disk (${code}).`);
    }
    this.#spooledBytes = this.size;
    this.#forgetPieces();
  }
}

/** Without joining the pieces, unless the system takes only some of them. */
async function appendAll(file: FileHandle, pieces: Buffer[]): Promise<void> {
  const { bytesWritten } = await file.writev(pieces);
  if (bytesWritten < sizeOf(pieces)) await file.appendFile(Buffer.concat(pieces).subarray(bytesWritten));
}
