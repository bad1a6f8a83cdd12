import { SECONDS_A_DAY } from '../../types/calendar.ts';
import { MAX_PRECISION } from '../../types/decimal-type.ts';
import { DECIMALS_OF_UNIT } from '../../types/timestamp-type.ts';
import { damaged } from './faults.ts';
import type { FlatTable } from './flat-table.ts';
import { TIME_UNITS, TypeId } from './format.ts';

/** An Arrow type that can be read, its children aside. */
export interface ArrowType {
  /** As messages spell it. */
  readonly name: string;
  readonly kind: 'null' | 'bool' | 'integer' | 'decimal' | 'float' | 'time' | 'text' | 'list' | 'map' | 'struct';
  /** Which buffers follow the validity bitmap. */
  readonly layout: 'none' | 'values' | 'offsets' | 'views';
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
}

const MAX_ARROW_DECIMALS = 76;

const NOT_STORED = new Map([
  [4, 'binary'],
  [9, 'time'],
  [11, 'interval'],
  [14, 'union'],
  [15, 'fixed_size_binary'],
  [18, 'duration'],
  [19, 'large_binary'],
  [22, 'run_end_encoded'],
  [23, 'binary_view'],
]);

function arrowType(name: string, kind: ArrowType['kind'], traits: Partial<ArrowType>): ArrowType {
  const plain = { layout: 'values', bits: 0, signed: true, scale: 0, whole: 1, listLength: 0, stored: name } as const;
  return { name, kind, ...plain, ...traits };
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
]);

/** The type, or only its name when it cannot be read. */
export function readType(id: number, table: FlatTable | null): ArrowType | string {
  const plain = PLAIN_TYPES.get(id) ?? NOT_STORED.get(id);
  if (plain !== undefined) return plain;
  if (table === null) throw damaged('a field has no type');
  switch (id) {
    case TypeId.int:
      return readInteger(table);
    case TypeId.float: {
      const bits = oneOf([16, 32, 64], table.integer(0, 2));
      return arrowType(`float${bits}`, 'float', { bits, stored: `float${Math.max(32, bits)}` });
    }
    case TypeId.decimal:
      return readDecimal(table);
    case TypeId.date:
      return oneOf([32, 64], table.integer(0, 2, 1)) === 32
        ? arrowType('date32', 'time', { bits: 32, whole: SECONDS_A_DAY, stored: 'date' })
        : arrowType('date64', 'time', { bits: 64, scale: 3, stored: 'date' });
    case TypeId.timestamp: {
      // Values count from the UTC epoch whatever the zone, which only says how to show them.
      const unit = oneOf(TIME_UNITS, table.integer(0, 2));
      return arrowType(`timestamp(${unit})`, 'time', { bits: 64, scale: DECIMALS_OF_UNIT[unit] });
    }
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
  if (![8, 16, 32, 64].includes(bits)) throw damaged(`an integer has ${bits} bits`);
  return arrowType(`${signed ? 'int' : 'uint'}${bits}`, 'integer', { bits, signed });
}

function readDecimal(table: FlatTable): ArrowType | string {
  const precision = table.integer(0, 4);
  const scale = table.integer(1, 4);
  const bits = table.integer(2, 4, 128);
  if (![32, 64, 128, 256].includes(bits) || precision < 1) throw damaged('a decimal has no valid size');
  const name = `decimal${bits}(${precision},${scale})`;
  if (Math.abs(scale) > MAX_ARROW_DECIMALS) return name;
  // Arrow's scale may be negative or past the precision. Ours then needs more digits for the same values.
  const digits = Math.max(precision, precision - scale, scale);
  const stored = digits > MAX_PRECISION ? null : `decimal(${digits},${Math.max(0, scale)})`;
  return arrowType(name, 'decimal', { bits, scale, stored });
}

function oneOf<Choice>(choices: readonly Choice[], index: number): Choice {
  if (index < 0 || index >= choices.length) throw damaged('a type has an unknown unit or precision');
  return choices[index];
}
