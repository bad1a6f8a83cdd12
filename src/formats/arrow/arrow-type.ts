import { SECONDS_PER_DAY } from '../../types/calendar.ts';
import { MAX_PRECISION } from '../../types/decimal-type.ts';
import { DECIMALS_OF_UNIT } from '../../types/timestamp-type.ts';
import { damaged } from './faults.ts';
import type { FlatTable } from './flat-table.ts';
import { TIME_UNITS, TypeId } from './format.ts';
import { type Period, periodOf } from './periods.ts';

type ScalarKind = 'null' | 'bool' | 'integer' | 'decimal' | 'float' | 'time' | 'text' | 'uuid';

/** An Arrow type, its children aside. */
export interface ArrowType {
  /** As messages spell it. */
  readonly name: string;
  /** Of an `unread` one, just enough is known to pass over its buffers. */
  readonly kind: ScalarKind | 'list' | 'map' | 'struct' | 'unread';
  /** Which buffers follow the validity bitmap. */
  readonly layout: 'none' | 'values' | 'offsets' | 'views' | 'sparse' | 'dense' | 'runs';
  /** The size of an item in the first of them. */
  readonly bits: number;
  readonly signed: boolean;
  /** A number or time counts `10^-scale` of `whole`, where a time's whole is in seconds. */
  readonly scale: number;
  readonly whole: number;
  /** The length of a fixed-size list. */
  readonly listLength: number;
  /** The column type that it creates, or null when none holds all its values. */
  readonly stored: string | null;
  /** A timestamp's, if it has one. */
  readonly zone: string | null;
  /** For a duration or a time of day, what its integers count. */
  readonly counts: string | null;
  /** For integers that number pandas periods. */
  readonly period: Period | null;
}

/** What a field's metadata says that its values stand for. */
export interface Extension {
  readonly name: string;
  readonly metadata: string;
}

const MAX_ARROW_DECIMALS = 76;
const LONGEST_ZONE = 256;
const UNIT_WORDS = { s: 'seconds', ms: 'milliseconds', us: 'microseconds', ns: 'nanoseconds' } as const;
const UUID_BYTES = 16;

function arrowType(name: string, kind: ArrowType['kind'], traits: Partial<ArrowType>): ArrowType {
  const plain = { layout: 'values', bits: 0, signed: true, scale: 0, whole: 1, listLength: 0, stored: name } as const;
  return { name, kind, ...plain, zone: null, counts: null, period: null, ...traits };
}

function unread(name: string, layout: ArrowType['layout']): ArrowType {
  return arrowType(name, 'unread', { layout, stored: null });
}

const PLAIN_TYPES = new Map<number, ArrowType>([
  [TypeId.null, arrowType('null', 'null', { layout: 'none', stored: 'string' })],
  [TypeId.bool, arrowType('bool', 'bool', { bits: 1 })],
  [TypeId.utf8, arrowType('utf8', 'text', { layout: 'offsets', bits: 32, stored: 'string' })],
  [TypeId.largeUtf8, arrowType('large_utf8', 'text', { layout: 'offsets', bits: 64, stored: 'string' })],
  [TypeId.utf8View, arrowType('utf8_view', 'text', { layout: 'views', bits: 128, stored: 'string' })],
  [TypeId.list, arrowType('list', 'list', { layout: 'offsets', bits: 32, stored: 'json' })],
  [TypeId.largeList, arrowType('large_list', 'list', { layout: 'offsets', bits: 64, stored: 'json' })],
  [TypeId.listView, arrowType('list_view', 'list', { layout: 'views', bits: 32, stored: 'json' })],
  [TypeId.largeListView, arrowType('large_list_view', 'list', { layout: 'views', bits: 64, stored: 'json' })],
  [TypeId.map, arrowType('map', 'map', { layout: 'offsets', bits: 32, stored: 'json' })],
  [TypeId.struct, arrowType('struct', 'struct', { layout: 'none', stored: 'json' })],
  [TypeId.binary, unread('binary', 'offsets')],
  [TypeId.largeBinary, unread('large_binary', 'offsets')],
  [TypeId.binaryView, unread('binary_view', 'views')],
  [TypeId.interval, unread('interval', 'values')],
  [TypeId.runEndEncoded, unread('run_end_encoded', 'runs')],
]);

/** The type, or only its name when not even its buffers are known. */
export function readType(id: number, table: FlatTable | null, extension: Extension): ArrowType | string {
  const plain = PLAIN_TYPES.get(id);
  if (plain !== undefined) return plain;
  if (table === null) throw damaged('a field has no type');
  switch (id) {
    case TypeId.int:
      return extension.name === 'pandas.period' ? readPeriod(table, extension) : readInteger(table);
    case TypeId.float: {
      const bits = oneOf([16, 32, 64], table.integer(0, 2));
      return arrowType(`float${bits}`, 'float', { bits, stored: `float${Math.max(32, bits)}` });
    }
    case TypeId.decimal:
      return readDecimal(table);
    case TypeId.date:
      return oneOf([32, 64], table.integer(0, 2, 1)) === 32
        ? arrowType('date32', 'time', { bits: 32, whole: SECONDS_PER_DAY, stored: 'date' })
        : arrowType('date64', 'time', { bits: 64, scale: 3, stored: 'date' });
    case TypeId.timestamp: {
      // Values count from the UTC epoch whatever the zone, which only says how to show them.
      const unit = oneOf(TIME_UNITS, table.integer(0, 2));
      const zone = table.looseText(1, LONGEST_ZONE) || null;
      return arrowType(`timestamp(${unit})`, 'time', { bits: 64, scale: DECIMALS_OF_UNIT[unit], zone });
    }
    case TypeId.duration: {
      const unit = oneOf(TIME_UNITS, table.integer(0, 2, 1));
      return arrowType(`duration(${unit})`, 'integer', { bits: 64, stored: 'int64', counts: UNIT_WORDS[unit] });
    }
    case TypeId.time:
      return readTimeOfDay(table);
    case TypeId.fixedSizeBinary:
      return extension.name === 'arrow.uuid' && table.integer(0, 4) === UUID_BYTES
        ? arrowType('uuid', 'uuid', { bits: UUID_BYTES * 8, stored: 'string' })
        : unread('fixed_size_binary', 'values');
    case TypeId.union:
      return unread('union', oneOf(['sparse', 'dense'] as const, table.integer(0, 2)));
    case TypeId.fixedSizeList: {
      const listLength = table.integer(0, 4);
      if (listLength < 0) throw damaged('a list has a negative length');
      return arrowType('fixed_size_list', 'list', { layout: 'none', listLength, stored: 'json' });
    }
    default:
      return `number ${id}`;
  }
}

/** Without a table, the default type of a dictionary's indices. */
export function readInteger(table: FlatTable | null): ArrowType {
  const bits = table?.integer(0, 4) ?? 32;
  const signed = table?.integer(1, 1) !== 0;
  // The format stops at 64 bits, but Polars writes 128.
  if (![8, 16, 32, 64, 128].includes(bits)) throw damaged(`an integer has ${bits} bits`);
  const name = `${signed ? 'int' : 'uint'}${bits}`;
  return arrowType(name, 'integer', { bits, signed, stored: bits > 64 ? null : name });
}

function readPeriod(table: FlatTable, { metadata }: Extension): ArrowType {
  const period = periodOf(metadata);
  const name = `period[${JSON.stringify(period.frequency).slice(1, -1)}]`;
  return { ...readInteger(table), name, stored: period.starts?.typeName ?? null, period };
}

function readTimeOfDay(table: FlatTable): ArrowType {
  const unit = oneOf(TIME_UNITS, table.integer(0, 2, 1));
  const bits = table.integer(1, 4, 32);
  if (bits !== 32 && bits !== 64) throw damaged(`a time of day has ${bits} bits`);
  const counts = `${UNIT_WORDS[unit]} since midnight`;
  return arrowType(`time${bits}(${unit})`, 'integer', { bits, stored: 'int64', counts });
}

function readDecimal(table: FlatTable): ArrowType {
  const precision = table.integer(0, 4);
  const scale = table.integer(1, 4);
  const bits = table.integer(2, 4, 128);
  if (![32, 64, 128, 256].includes(bits) || precision < 1) throw damaged('a decimal has no valid size');
  const name = `decimal${bits}(${precision},${scale})`;
  if (Math.abs(scale) > MAX_ARROW_DECIMALS) return unread(name, 'values');
  // Arrow's scale may be negative or past the precision. Ours then needs more digits for the same values.
  const digits = Math.max(precision, precision - scale, scale);
  const stored = digits > MAX_PRECISION ? null : `decimal(${digits},${Math.max(0, scale)})`;
  return arrowType(name, 'decimal', { bits, scale, stored });
}

function oneOf<Choice>(choices: readonly Choice[], index: number): Choice {
  if (index < 0 || index >= choices.length) throw damaged('a type has an unknown unit or precision');
  return choices[index];
}
