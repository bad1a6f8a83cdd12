import { multiples, type Ruler, roundNumber, unitsOf } from './ruler.ts';

/** The text of every float has at most this many decimals. */
const FLOAT_DECIMALS = 340;
/** With more zeros than any integer or decimal has, a number gets an exponent. */
const MANY_ZEROS = /^0\.0{38}|0{39}$/;

export function numberRuler(type: string): Ruler {
  const scale = type.startsWith('float') ? FLOAT_DECIMALS : Number(/,\s*(\d+)\)/.exec(type)?.[1] ?? 0);
  const read = (text: string): bigint | null => unitsOf(text, scale);
  const write = (units: bigint): string => {
    if (units < 0n) return `-${write(-units)}`;
    const digits = String(units).padStart(scale + 1, '0');
    const point = digits.length - scale;
    const plain = `${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, '');
    if (!MANY_ZEROS.test(plain)) return plain;
    const significant = String(units).replace(/0+$/, '');
    return `${significant}e${String(units).length - significant.length - scale}`;
  };
  return {
    read,
    write,
    step: (least) => ({ text: write(roundNumber(least)), units: roundNumber(least) }),
    widthOf: read,
    ticks: (from, to, gap) => multiples(from, to, roundNumber(gap)).map((at) => ({ at, label: write(at) })),
  };
}
