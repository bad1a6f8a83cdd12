import { isUtf8 } from 'node:buffer';
import { andThen } from '../../base/pace.ts';
import type { Reservation } from '../../base/reservation.ts';
import type { Upload } from '../upload.ts';
import { joined } from './pieces.ts';
import { TextFile } from './text-file.ts';

/** A whole JSON body as valid UTF-8 without a byte-order mark. A converted copy counts against `reservation`. */
export function wholeUtf8(upload: Upload, reservation: Reservation): Buffer | Promise<Buffer> {
  return andThen(upload.whole(), (bytes) => {
    const startsAsAscii = bytes[0] > 0 && bytes[0] < 0x80 && bytes[1] !== 0;
    const isPlain = startsAsAscii && (upload.charset ?? 'utf-8') === 'utf-8' && isUtf8(bytes);
    return isPlain ? bytes : converted(upload, reservation);
  });
}

async function converted(upload: Upload, reservation: Reservation): Promise<Buffer> {
  const pieces: Buffer[] = [];
  for await (const piece of (await TextFile.open(upload, reservation)).pieces()) {
    reservation.reserve(piece.length * 2);
    pieces.push(piece);
  }
  return joined(pieces);
}
