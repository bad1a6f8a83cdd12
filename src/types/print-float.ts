import type { ByteWriter } from '../base/byte-writer.ts';

const DECIMALS = 6;
const SCALE = 10 ** DECIMALS;

/**
 * Prints what `String(value)` would, but keeps the sign of -0.
 *
 * Prices and readings mostly have few decimals. A decimal of at most 15 digits that reads back as the value is the
 * only one that short, so it can be printed with integer arithmetic and no string.
 */
export function printFloat(value: number, out: ByteWriter): void {
  const size = Math.abs(value);
  if (size === 0) {
    out.ascii(1 / value < 0 ? '-0' : '0');
    return;
  }
  if (Number.isSafeInteger(size)) {
    out.integer(value);
    return;
  }
  const millionths = Math.round(size * SCALE);
  if (!(size < 1e9 && millionths / SCALE === size)) {
    out.ascii(String(value));
    return;
  }
  if (value < 0) out.byte(0x2d);
  const wholePart = Math.floor(size);
  out.integer(wholePart);
  out.byte(0x2e);
  out.digits(millionths - wholePart * SCALE, DECIMALS);
  while (out.buffer[out.length - 1] === 0x30) out.length--;
}
