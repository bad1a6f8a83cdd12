import { type Fraction, magnitude } from './fraction.ts';

/** Significant bits, and the power of two below 1 at which the smallest subnormal stands. */
const FORMATS = { float32: [24, 149], float64: [53, 1074] };
const SMALLEST = 1n << 1074n;

/** The float nearest to an exact number, ties to even. */
export function nearestFloat(exact: Fraction, format = 'float64'): number {
  const [significantBits, lowestPower] = FORMATS[format];
  const { n, d } = magnitude(exact);
  // Counted in the smallest subnormal, a float is a whole number with only so many significant bits.
  const scaled = n << BigInt(lowestPower);
  const spareBits = Math.max(0, (scaled / d).toString(2).length - significantBits);
  const step = d << BigInt(spareBits);
  const below = scaled / step;
  const twiceTheRest = (scaled % step) * 2n;
  const roundsUp = twiceTheRest > step || (twiceTheRest === step && below % 2n === 1n);
  const size = Number(roundsUp ? below + 1n : below) * 2 ** (spareBits - lowestPower);
  return (exact.n < 0n ? -1 : 1) * (format === 'float32' ? Math.fround(size) : size);
}

const wide = new Float64Array(1);
const wideBits = new BigInt64Array(wide.buffer);
const narrow = new Float32Array(1);
const narrowBits = new Int32Array(narrow.buffer);

/** What a finite float is, exactly. */
export function fractionOf(value: number): Fraction {
  wide[0] = Math.abs(value);
  const [exponent, mantissa] = [wideBits[0] >> 52n, BigInt.asUintN(52, wideBits[0])];
  const n = exponent === 0n ? mantissa : (mantissa + (1n << 52n)) << (exponent - 1n);
  return { n: value < 0 ? -n : n, d: SMALLEST };
}

/** The float next to this one: above it for 1, below it for -1. */
export function neighbour(value: number, direction: number, format: string): number {
  if (value === 0) return direction * 2 ** -FORMATS[format][1];
  const outward = direction * Math.sign(value);
  wide[0] = narrow[0] = value;
  wideBits[0] += BigInt(outward);
  narrowBits[0] += outward;
  return format === 'float32' ? narrow[0] : wide[0];
}
