import { invalidRequest, quote } from '../base/errors.ts';
import { BoolType } from './bool-type.ts';
import { CidrType } from './cidr-type.ts';
import type { ColumnType } from './column-type.ts';
import { DateType } from './date-type.ts';
import { DecimalType, MAX_PRECISION } from './decimal-type.ts';
import { FloatType } from './float-type.ts';
import { IntegerType } from './integer-type.ts';
import { IpType } from './ip-type.ts';
import { JsonType } from './json-type.ts';
import { TextType } from './text-type.ts';
import { TimestampType } from './timestamp-type.ts';

const TYPES: readonly ColumnType[] = [
  new BoolType(),
  ...[true, false].flatMap((signed) => ([8, 16, 32, 64] as const).map((bits) => new IntegerType(bits, signed))),
  new FloatType(32),
  new FloatType(64),
  new TextType('string'),
  new TextType('category'),
  new DateType(),
  ...(['s', 'ms', 'us', 'ns'] as const).map((unit) => new TimestampType(unit)),
  new IpType(),
  new CidrType(),
  new JsonType(),
];

const typeByName = new Map(TYPES.map((type) => [type.name, type]));

export function typeNamed(name: string): ColumnType {
  const known = typeByName.get(name === 'timestamp' ? 'timestamp(us)' : name);
  if (known !== undefined) return known;
  const decimal = /^decimal\( *(\d{1,2}) *, *(\d{1,2}) *\)$/.exec(name);
  const [precision, scale] = [Number(decimal?.[1]), Number(decimal?.[2])];
  if (precision >= 1 && precision <= MAX_PRECISION && scale <= precision) return new DecimalType(precision, scale);
  const names = [...typeByName.keys()].join(', ');
  throw invalidRequest(
    `${quote(name)} is not a type. Use ${names}, or decimal(p,s) with p from 1 to ${MAX_PRECISION} and s at most p.`,
  );
}
