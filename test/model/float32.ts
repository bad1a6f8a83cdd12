import { magnitude, parseFraction } from './fraction.ts';

/** The float32 nearest to a decimal, ties to even. Going through a float64 would round twice. */
export function parseFloat32(text: string): number {
  const { n, d } = magnitude(parseFraction(text));
  // Counted in the smallest subnormal, a float32 is a whole number of at most 24 significant bits.
  const scaled = n << 149n;
  const spareBits = Math.max(0, (scaled / d).toString(2).length - 24);
  const step = d << BigInt(spareBits);
  const below = scaled / step;
  const twiceTheRest = (scaled % step) * 2n;
  const roundsUp = twiceTheRest > step || (twiceTheRest === step && below % 2n === 1n);
  const size = Math.fround(Number((roundsUp ? below + 1n : below) << BigInt(spareBits)) / Number(1n << 149n));
  return text.startsWith('-') ? -size : size;
}

/** The shortest decimal that reads back as this finite, non-zero float32. */
export function printFloat32(value: number): string {
  if (value < 0) return `-${printFloat32(-value)}`;
  for (let decimals = 0; ; decimals++) {
    const [mantissa, exponent] = value.toExponential(decimals).split('e');
    const closest = Number(mantissa.replace('.', ''));
    // Floats are twice as far apart above a power of two, so the next decimal up may fit when the closest does not.
    for (const digits of [closest, closest + 1]) {
      const text = `${digits}e${Number(exponent) - decimals}`;
      if (parseFloat32(text) === value) return String(Number(text));
    }
  }
}
