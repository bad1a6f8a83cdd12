// The inside of a JSON string, in loops that make no call and no object: one value may hold a million escapes.
import type { ByteWriter } from './byte-writer.ts';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const LETTER_U = 0x75;
const PAIR_BYTES = '\\ud83d\\ude00'.length;

/** By the byte after a backslash, the one that it stands for, or 0. */
const SIMPLE_ESCAPES = new Uint8Array(256);
for (const [at, name] of [...'"\\/bfnrt'].entries())
  SIMPLE_ESCAPES[name.charCodeAt(0)] = '"\\/\b\f\n\r\t'.charCodeAt(at);

/** By byte, its value as a hexadecimal digit, or -1. */
export const HEX_DIGITS: Int8Array = Int8Array.from({ length: 256 }, (_, code) => {
  const value = Number.parseInt(String.fromCharCode(code), 16);
  return Number.isNaN(value) ? -1 : value;
});

/**
 * Adds the text from `start` on to `out` as UTF-8, and returns where it stopped: at a quote, at a fault, or once it
 * has reached `stop`. An escape may go on past that, up to `end`.
 */
export function unescapeInto(out: ByteWriter, bytes: Uint8Array, start: number, stop: number, end: number): number {
  const target = out.reserve(stop - start + PAIR_BYTES);
  let to = out.length;
  let at = start;
  while (at < stop) {
    const code = bytes[at];
    if (code !== BACKSLASH) {
      if (code < 0x20 || code === QUOTE) break;
      target[to++] = code;
      at++;
    } else if (at + 1 < end && SIMPLE_ESCAPES[bytes[at + 1]] !== 0) {
      target[to++] = SIMPLE_ESCAPES[bytes[at + 1]];
      at += 2;
    } else {
      const point = codePointAt(bytes, at, end);
      if (point < 0) break;
      to = writeUtf8(point, target, to);
      at += point > 0xffff ? PAIR_BYTES : PAIR_BYTES / 2;
    }
  }
  out.length = to;
  return at;
}

/** What `\uXXXX` at this place stands for. Negative if that is not what is there. */
export function codeUnitAt(bytes: Uint8Array, at: number, end: number): number {
  if (at + 6 > end || bytes[at] !== BACKSLASH || bytes[at + 1] !== LETTER_U) return -1;
  const high = (HEX_DIGITS[bytes[at + 2]] << 4) | HEX_DIGITS[bytes[at + 3]];
  return (high << 8) | (HEX_DIGITS[bytes[at + 4]] << 4) | HEX_DIGITS[bytes[at + 5]];
}

/** As `codeUnitAt`, but a surrogate must have its other half. */
function codePointAt(bytes: Uint8Array, at: number, end: number): number {
  const unit = codeUnitAt(bytes, at, end);
  if (unit < 0xd800 || unit > 0xdfff) return unit;
  const low = codeUnitAt(bytes, at + 6, end);
  return unit < 0xdc00 && low >= 0xdc00 && low <= 0xdfff ? 0x10000 + ((unit & 0x3ff) << 10) + (low & 0x3ff) : -1;
}

function writeUtf8(point: number, target: Uint8Array, start: number): number {
  const following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  let at = start;
  target[at++] = following === 0 ? point : (0xff80 >> following) | (point >> (following * 6));
  for (let shift = following * 6 - 6; shift >= 0; shift -= 6) target[at++] = 0x80 | ((point >> shift) & 0x3f);
  return at;
}
