// Which type a column could be changed to, so that it holds a value that it refused.
import { Vector } from '../columns/vector.ts';
import { type ColumnType, Fit } from './column-type.ts';
import { CountingType } from './counting-type.ts';
import { DecimalType, MAX_PRECISION } from './decimal-type.ts';
import { EpochType, withEpoch } from './epoch-type.ts';
import { FixedPointType } from './fixed-point-type.ts';
import { EXCERPT_BYTES } from './misfit.ts';
import { typeNamed } from './registry.ts';

export interface Widening {
  readonly type: ColumnType;
  /** What the change would do to stored values, in sentences. Empty if each is kept as it is. */
  readonly effect: string;
}

/** A float64 gives back any number with so few digits. */
const FLOAT_DIGITS = 15;
/** The most that a decimal holds in eight bytes. */
const USUAL_PRECISION = 18;
const FLOAT64 = typeNamed('float64');

/** `refusing` is the column's type as the request sees it, and `value` is in a spelling that it reads. */
export function wideningFor(refusing: ColumnType, value: string): Widening | null {
  // So long a value may have been cut short.
  if (value.length >= EXCERPT_BYTES) return null;
  const epoch = refusing instanceof EpochType ? refusing.epoch : undefined;
  const bytes = Buffer.from(value);
  const holdsValue = (type: ColumnType): boolean =>
    withEpoch(type, epoch).parse(bytes, 0, bytes.length, new Vector(type.storage, 1), 0) === Fit.exact;
  const old = typeNamed(refusing.name);
  if (old instanceof FixedPointType) return widerNumber(old, holdsValue);
  const type = (WIDER_BY_FAMILY[old.family] ?? []).map(typeNamed).find(holdsValue);
  return type === undefined || type === old ? null : { type, effect: effectOf(old, type) };
}

const WIDER_BY_FAMILY: Partial<Record<ColumnType['family'], readonly string[]>> = {
  float: ['float64'],
  date: ['timestamp(us)', 'timestamp(ns)'],
  timestamp: ['timestamp(us)', 'timestamp(ns)'],
  ip: ['cidr'],
};

function effectOf(old: ColumnType, { name }: ColumnType): string {
  const effects = [
    old.family === 'ip' && 'Each stored address becomes a /32 or /128, and as-of lookups find the longest prefix.',
    old.family === 'date' && 'Each stored date becomes its midnight in UTC.',
    name === 'timestamp(ns)' && 'The change is refused if a stored time is outside the years 1678 to 2261.',
    old.name === 'timestamp(ns)' && 'The change is refused if a stored time has more than 6 decimals.',
  ];
  return effects.filter(Boolean).join(' ');
}

/** Whole numbers stay whole and decimals stay exact where they can. No type is just wide enough, as more may follow. */
function widerNumber(old: FixedPointType, holdsValue: (type: ColumnType) => boolean): Widening | null {
  const digits = String(old.max).length;
  const decimals = widerDecimals(digits - old.scale, old.scale);
  const wholes =
    old instanceof DecimalType ? decimals : ['int32', 'int64', `decimal(${MAX_PRECISION},0)`].map(typeNamed);
  const exact = wholes.find((type) => holdsRange(type, old) && holdsValue(type));
  if (exact !== undefined) return { type: exact, effect: '' };
  if (!holdsValue(FLOAT64)) return null;
  if (digits <= FLOAT_DIGITS) return { type: FLOAT64, effect: '' };
  const keeping = decimals.find(holdsValue);
  const instead = keeping === undefined ? '' : `; ${keeping.name} would keep them`;
  return { type: FLOAT64, effect: `Stored values of more than ${FLOAT_DIGITS} digits may be rounded${instead}.` };
}

/** Those with at least so many digits before and after the point, in order of their scale. */
function widerDecimals(wholeDigits: number, leastScale: number): DecimalType[] {
  const types: DecimalType[] = [];
  for (let scale = leastScale; wholeDigits + scale <= MAX_PRECISION; scale++) {
    if (wholeDigits + scale <= USUAL_PRECISION) types.push(new DecimalType(USUAL_PRECISION, scale));
    types.push(new DecimalType(MAX_PRECISION, scale));
  }
  return types;
}

function holdsRange(type: ColumnType, old: CountingType): boolean {
  return type instanceof CountingType && type.min <= old.min && type.max >= old.max;
}
