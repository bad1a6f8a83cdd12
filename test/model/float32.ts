import { nearestFloat } from './floats.ts';
import { magnitude, parseFraction } from './fraction.ts';

/** The float32 nearest to a decimal, ties to even. Going through a float64 would round twice. */
export function parseFloat32(text: string): number {
  const size = nearestFloat(magnitude(parseFraction(text)), 'float32');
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
