import { parseFloat32, printFloat32 } from './float32.ts';
import { compareFractions, type Fraction, parseFraction, printUnits, times, whole } from './fraction.ts';
import { parseIp, parseNetwork, printIp, printNetwork } from './ip.ts';
import { Digits, type Json, printJson } from './json.ts';
import { badRequest, badValue } from './refusal.ts';
import { NANOSECONDS, parseTime, printTime } from './time.ts';

/** Text and JSON are UTF-8 bytes. Floats, NaN and the infinities are numbers. Every other quantity is a fraction. */
export type Value = null | boolean | Buffer | number | Fraction;

export interface Type {
  name: string;
  kind: 'bool' | 'text' | 'json' | 'float' | 'exact' | 'time' | 'ip' | 'cidr';
  /** The value that was meant, whether or not a column of this type could hold it. */
  read(json: Json): Value;
  holds(value: Value): boolean;
  /** Whether an exact number or a time is no finer than the type, however large it is. */
  isWholeUnits?(value: Fraction): boolean;
  /** Its least and greatest finite values, where they can be cut into buckets. */
  range?: [Value, Value];
  /** JSON text. */
  print(value: Value): string;
}

export const NON_FINITE = ['NaN', 'Infinity', '-Infinity'];

const text = (json: Json): string => (typeof json === 'string' && !/\p{Surrogate}/u.test(json) ? json : badValue());
export const numberText = (json: Json): string => (json instanceof Digits ? json.text : text(json));
export const floor = (value: Value): bigint => (value as Fraction).n / (value as Fraction).d;
const always = (): boolean => true;

function isStepWithin(value: Fraction, step: bigint, least: bigint, greatest: bigint): boolean {
  return value.n % (value.d * step) === 0n && floor(value) >= least && floor(value) <= greatest;
}

function exact(name: string, scale: number, least: bigint, greatest: bigint): Type {
  const units = (value: Value): Fraction => times(value as Fraction, 10n ** BigInt(scale));
  return {
    name,
    kind: 'exact',
    read: (json) => (NON_FINITE.includes(json as string) ? Number(json) : parseFraction(numberText(json))),
    holds: (value) => typeof value !== 'number' && isStepWithin(units(value), 1n, least, greatest),
    range: [least, greatest].map((n) => ({ n, d: 10n ** BigInt(scale) })) as [Value, Value],
    isWholeUnits: (value) => units(value).n % value.d === 0n,
    print(value) {
      const digits = printUnits(floor(units(value)), scale);
      return name.startsWith('decimal') ? `"${digits}"` : digits;
    },
  };
}

function float(
  name: string,
  greatest: number,
  parse: (text: string) => number,
  print: (value: number) => string,
): Type {
  return {
    name,
    kind: 'float',
    range: [-greatest, greatest],
    read(json) {
      if (NON_FINITE.includes(json as string)) return Number(json);
      parseFraction(numberText(json)); // Refuses what Number() would let through, such as hex or a blank.
      return parse(numberText(json));
    },
    holds: always,
    print(value) {
      if (!Number.isFinite(value)) return `"${value}"`;
      if (value === 0) return Object.is(value, -0) ? '-0' : '0';
      return print(value as number);
    },
  };
}

function time(name: string, unit: string): Type {
  const [least, greatest] =
    unit === 'ns'
      ? [-(2n ** 63n), 2n ** 63n - 1n]
      : [floor(parseTime('0000-01-01')), floor(parseTime('9999-12-31T23:59:59.999999999'))];
  return {
    name,
    kind: 'time',
    read: (json) => parseTime(text(json)),
    holds: (value) => isStepWithin(value as Fraction, NANOSECONDS[unit], least, greatest),
    range: [whole(least), whole(greatest - (greatest % NANOSECONDS[unit]))],
    isWholeUnits: ({ n, d }) => n % (d * NANOSECONDS[unit]) === 0n,
    print: (value) => `"${printTime(floor(value), unit)}"`,
  };
}

function plain(name: string, kind: Type['kind'], read: Type['read'], print: Type['print']): Type {
  return { name, kind, read, holds: always, print };
}

const readText = (json: Json): Value => Buffer.from(text(json));
const printText = (value: Value): string => JSON.stringify(String(value));
const readIp = (json: Json): Value => whole(parseIp(text(json)));
const readNetwork = (json: Json): Value => whole(parseNetwork(text(json)));

export const FLOAT64 = float('float64', Number.MAX_VALUE, Number, String);

const TYPES: Type[] = [
  plain('bool', 'bool', (json) => (typeof json === 'boolean' ? json : badValue()), String),
  plain('string', 'text', readText, printText),
  plain('category', 'text', readText, printText),
  plain('json', 'json', (json) => Buffer.from(printJson(json)), String),
  { ...exact('ip', 0, 0n, 2n ** 128n - 1n), kind: 'ip', read: readIp, print: (value) => `"${printIp(floor(value))}"` },
  plain('cidr', 'cidr', readNetwork, (value) => `"${printNetwork(floor(value))}"`),
  ...[8n, 16n, 32n, 64n].flatMap((bits) => [
    exact(`int${bits}`, 0, -(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n),
    exact(`uint${bits}`, 0, 0n, 2n ** bits - 1n),
  ]),
  float('float32', Math.fround(3.4028235e38), parseFloat32, printFloat32),
  FLOAT64,
  time('date', 'd'),
  ...['s', 'ms', 'us', 'ns'].map((unit) => time(`timestamp(${unit})`, unit)),
];

export function typeNamed(name: string): Type {
  const decimal = /^decimal\((\d+), ?(\d+)\)$/.exec(name);
  if (!decimal) {
    return TYPES.find((type) => type.name === (name === 'timestamp' ? 'timestamp(us)' : name)) ?? badRequest();
  }
  const [precision, scale] = [Number(decimal[1]), Number(decimal[2])];
  if (precision < 1 || precision > 38 || scale > precision) badRequest();
  const greatest = 10n ** BigInt(precision) - 1n;
  return exact(`decimal(${precision},${scale})`, scale, -greatest, greatest);
}

const INT64 = typeNamed('int64');

/** An int64 that is never put in quotes. */
export const COUNT: Type = { ...INT64, name: 'count' };

/** Of the sums of an integer or decimal type. They print with every digit, however many there are. */
export function sumType({ name }: Type): Type {
  return name.startsWith('decimal') ? typeNamed(name.replace(/\d+/, '38')) : INT64;
}

export const isNumeric = ({ kind }: Type): boolean => kind === 'exact' || kind === 'float';

export function clamped({ range: [least, greatest] }: Type, value: Value): Value {
  return compareValues(value, least) < 0 ? least : compareValues(value, greatest) > 0 ? greatest : value;
}

/** Compares two values of one type, neither of them null, by value. */
export function compareValues(a: Value, b: Value): number {
  if (a instanceof Buffer) return Buffer.compare(a, b as Buffer);
  if (typeof a === 'object' && typeof b === 'object') return compareFractions(a as Fraction, b as Fraction);
  // A fraction only ever meets NaN or an infinity here, so any finite number can stand for it.
  const [x, y] = [a, b].map((value) => (typeof value === 'object' ? 0 : Number(value)));
  if (Number.isNaN(x) || Number.isNaN(y)) return Number(Number.isNaN(x)) - Number(Number.isNaN(y));
  return x < y ? -1 : x > y ? 1 : 0;
}
