import { compareExact, exactOfFloat, parseExact } from './exact-number.ts';

/** Where float32 would have its next value after the greatest. */
const PAST_GREATEST = 2 ** 128;

function nearestUnbounded(value: number): number {
  return Math.max(-PAST_GREATEST, Math.min(PAST_GREATEST, Math.fround(value)));
}

/** Whether a float64 lies just halfway between two float32 values, where rounding it again could go the wrong way. */
export function isFloat32Midpoint(value: number): boolean {
  const nearest = nearestUnbounded(value);
  const mirrored = 2 * value - nearest;
  return nearest !== value && Math.abs(value) < PAST_GREATEST && Math.fround(mirrored) === mirrored;
}

/** The float32 nearest to a decimal, rounded once from its digits. */
export function roundToFloat32(text: string): number {
  const value = Number(text);
  if (!isFloat32Midpoint(value)) return Math.fround(value);
  const sign = compareExact(parseExact(text), exactOfFloat(value));
  return Math.fround(value + sign * Math.abs(value) * 2 ** -40);
}

/** The float64 that prints as the shortest decimal which reads back as this float32. */
export function shortestFloat32(value: number): number {
  if (!Number.isFinite(value) || (Number.isInteger(value) && Math.abs(value) < 2 ** 24)) return value;
  const size = Math.abs(value);
  // Normal values hold six digits, so trying fewer would only find the same decimal without its trailing zeros.
  for (let decimals = size < 2 ** -126 ? 0 : 5; ; decimals++) {
    const nearest = size.toExponential(decimals);
    if (roundToFloat32(nearest) === size) return Math.sign(value) * Number(nearest);
    // Just above a power of two the values are twice as far apart, so the next decimal up may still read back.
    if (Number.isInteger(Math.log2(size))) {
      const { digits, exponent } = parseExact(nearest);
      const next = `${digits + 1n}e${exponent}`;
      if (roundToFloat32(next) === size) return Math.sign(value) * Number(next);
    }
  }
}
