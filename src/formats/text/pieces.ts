import { BULK, bufferFrom } from '../../base/memory.ts';
import { Pacer } from '../../base/pace.ts';
import type { Reservation } from '../../base/reservation.ts';
import type { Upload } from '../upload.ts';

/** Small enough that the slowest reader is through one in a few milliseconds. */
const MOST_PIECE_BYTES = 32 * 1024;

/** The upload's bytes after the first `skip`, in short pieces, letting other work in between them. */
export async function* piecesOf(upload: Upload, reservation: Reservation, skip = 0): AsyncGenerator<Buffer> {
  const pacer = new Pacer();
  let start = skip;
  let before = 0;
  for await (const chunk of upload.chunks()) {
    for (; start < chunk.length; start = Math.min(chunk.length, start + MOST_PIECE_BYTES)) {
      upload.readBytes = before + start;
      yield Buffer.from(chunk.buffer, chunk.byteOffset + start, Math.min(MOST_PIECE_BYTES, chunk.length - start));
      if (!pacer.due) continue;
      await pacer.rest();
      reservation.checkWanted();
    }
    start -= chunk.length;
    before += chunk.length;
  }
}

/** The upload's first `size` bytes, or all of a shorter one. */
export async function headOf(upload: Upload, size: number): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of upload.chunks()) {
    pieces.push(chunk);
    length += chunk.length;
    if (length >= size) break;
  }
  return Buffer.concat(pieces, Math.min(length, size));
}

/** As `Buffer.concat`, letting other work in on the way. */
export async function joined(pieces: readonly Buffer[]): Promise<Buffer> {
  const whole = bufferFrom(
    BULK,
    pieces.reduce((length, piece) => length + piece.length, 0),
  );
  const pacer = new Pacer();
  let at = 0;
  for (const piece of pieces) {
    at += piece.copy(whole, at);
    if (pacer.due) await pacer.rest();
  }
  return whole;
}
