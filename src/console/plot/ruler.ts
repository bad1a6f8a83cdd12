/** A width of buckets, or the distance between ticks. */
export interface Step {
  /** As `every` takes it. */
  readonly text: string;
  /** For months and years, on average. */
  readonly units: bigint;
}

export interface Tick {
  readonly at: bigint;
  readonly label: string;
}

/** A column's values as whole numbers of a small unit, so that a zoom is exact however large or close they are. */
export interface Ruler {
  /** Null for NaN, infinities and what is no value. */
  read(text: string): bigint | null;
  write(units: bigint): string;
  /** The narrowest round step of the column that is at least this wide. */
  step(least: bigint): Step;
  /** The width that a value of `every` stands for. */
  widthOf(every: string): bigint | null;
  /** Round values from `from` to `to`, at least `gap` apart. */
  ticks(from: bigint, to: bigint, gap: bigint): Tick[];
}

export function roundDown(value: bigint, step: bigint): bigint {
  return value - (((value % step) + step) % step);
}

export function least(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function greatest(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

/** The first of 1, 2, 5, 10, 20 and so on that is not below `value`. */
export function roundNumber(value: bigint): bigint {
  const power = 10n ** BigInt(String(greatest(1n, value)).length - 1);
  return [power, 2n * power, 5n * power].find((round) => round >= value) ?? 10n * power;
}

export function multiples(from: bigint, to: bigint, step: bigint, origin = 0n): bigint[] {
  const values: bigint[] = [];
  for (let at = origin - roundDown(origin - from, step); at <= to; at += step) values.push(at);
  return values;
}

/** A number's text in units of 10 to the power of minus `scale`, toward zero. */
export function unitsOf(text: string, scale: number): bigint | null {
  const [, sign, whole, fraction = '', exponent = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(text) ?? [];
  if (whole === undefined || whole + fraction === '') return null;
  const shift = scale + Number(exponent) - fraction.length;
  const digits = BigInt(sign + whole + fraction);
  return shift >= 0 ? digits * 10n ** BigInt(shift) : digits / 10n ** BigInt(-shift);
}
