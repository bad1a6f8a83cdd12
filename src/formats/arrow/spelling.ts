import type { ByteWriter } from '../../base/byte-writer.ts';
import { invalidValue, quote } from '../../base/errors.ts';
import { tooLarge } from '../../base/limits.ts';
import { sharedCursor } from '../../base/memory.ts';
import { Vector } from '../../columns/vector.ts';
import { type ColumnType, Fit } from '../../types/column-type.ts';
import type { CountingType } from '../../types/counting-type.ts';
import { shortestFloat32 } from '../../types/float32-text.ts';
import { printFloat } from '../../types/print-float.ts';
import { typeNamed } from '../../types/registry.ts';
import { type ArrowArray, emptyExtent } from './arrow-array.ts';
import type { Period } from './periods.ts';
import { valuesOf } from './schema.ts';

const MILLISECONDS_PER_DAY = 86_400_000n;
const days = new Vector({ width: 1, kind: 'fixed' }, 1);
const instants = new Vector({ width: 2, kind: 'fixed' }, 1);
const extent = sharedCursor(emptyExtent());
const UUID_DASHES = [4, 6, 8, 10];
const HEX_DIGITS = Buffer.from('0123456789abcdef');

export function takesNumbers({ family }: ColumnType): boolean {
  return family === 'integer' || family === 'float' || family === 'decimal';
}

/** As `spellScalar`, but a period is the day or time at which it starts rather than its number. */
export function spellMeaning(array: ArrowArray, index: number, out: ByteWriter): void {
  const { period } = array.type;
  if (period === null) spellScalar(array, index, out);
  else spellPeriod(array, index, period, out);
}

/** Prints a non-null bool, number, time or text as bare text that a column type can parse. */
export function spellScalar(array: ArrowArray, index: number, out: ByteWriter): void {
  const { kind, bits, scale } = array.type;
  if (kind === 'bool') {
    out.ascii(array.bit(index) === 1 ? 'true' : 'false');
  } else if (kind === 'text') {
    array.text(index, extent);
    out.bytes(extent.bytes, extent.start, extent.end);
  } else if (kind === 'float') {
    printFloat(bits === 64 ? array.float(index) : shortestFloat32(array.float(index)), out);
  } else if (kind === 'uuid') {
    spellUuid(array, index, out);
  } else if (kind === 'time') {
    spellTime(array, index, out);
  } else if (scale === 0 && Number.isSafeInteger(array.units(index))) {
    out.integer(array.units(index));
  } else {
    out.ascii(decimalText(array.exactUnits(index), scale));
  }
}

/**
 * As `spellScalar`, for a column that counts. A float with a fraction means its shortest decimal, as it does in JSON,
 * but that would end a large whole one with zeros that it does not have.
 */
export function spellForCounting(array: ArrowArray, index: number, out: ByteWriter): void {
  if (array.type.kind === 'float' && Number.isInteger(array.float(index))) out.ascii(`${BigInt(array.float(index))}`);
  else spellScalar(array, index, out);
}

/** Prints any value as compact JSON, with scalars spelled as answers spell them. */
export function spellJson(array: ArrowArray, index: number, out: ByteWriter, maxBytes: number): void {
  const { kind } = array.type;
  if (out.length > maxBytes) throw tooLarge('A value', 'valueBytes', maxBytes);
  if (array.isNull(index)) {
    out.ascii('null');
  } else if (array.dictionary !== null) {
    const part = array.dictionary.find(array.units(index));
    spellJson(part, array.dictionary.index, out, maxBytes);
  } else if (kind === 'text') {
    array.text(index, extent);
    if (extent.end - extent.start > maxBytes) throw tooLarge('A value', 'valueBytes', maxBytes);
    out.jsonString(extent.bytes, extent.start, extent.end);
  } else if (kind === 'struct') {
    spellStruct(array, index, out, maxBytes);
  } else if (kind === 'list' || kind === 'map') {
    spellList(array, index, out, maxBytes);
  } else {
    const isBare = kind === 'float' ? Number.isFinite(array.float(index)) : kind === 'bool' || kind === 'integer';
    const isQuoted = !isBare || array.type.period !== null;
    if (isQuoted) out.byte(0x22);
    spellMeaning(array, index, out);
    if (isQuoted) out.byte(0x22);
  }
}

function spellStruct(array: ArrowArray, index: number, out: ByteWriter, maxBytes: number): void {
  out.byte(0x7b);
  for (const [position, child] of array.children.entries()) {
    out.text(`${position === 0 ? '' : ','}${JSON.stringify(child.field.name)}:`);
    spellJson(child, index, out, maxBytes);
  }
  out.byte(0x7d);
}

/** A map with text keys is an object. Any other is the list of its entries. */
function spellList(array: ArrowArray, index: number, out: ByteWriter, maxBytes: number): void {
  array.elements(index, extent);
  const { start, end } = extent;
  const [elements] = array.children;
  const isObject = array.type.kind === 'map' && valuesOf(elements.children[0].field).type.kind === 'text';
  out.byte(isObject ? 0x7b : 0x5b);
  for (let element = start; element < end; element++) {
    if (element > start) out.byte(0x2c);
    if (isObject) {
      const keyStart = out.length;
      spellJson(elements.children[0], element, out, maxBytes);
      if (out.buffer[keyStart] !== 0x22) throw invalidValue('A key of the map is null.');
      out.byte(0x3a);
    }
    spellJson(isObject ? elements.children[1] : elements, element, out, maxBytes);
  }
  out.byte(isObject ? 0x7d : 0x5d);
}

function spellTime(array: ArrowArray, index: number, out: ByteWriter): void {
  const { name, stored } = array.type;
  let units = array.exactUnits(index);
  let typeName = stored as string;
  if (name === 'date64' && units % MILLISECONDS_PER_DAY === 0n) units /= MILLISECONDS_PER_DAY;
  else if (name === 'date64') typeName = 'timestamp(ms)';
  spellUnits(array, index, typeName, units, out);
}

function spellPeriod(array: ArrowArray, index: number, { frequency, starts }: Period, out: ByteWriter): void {
  if (starts === null) {
    throw invalidValue(
      `pandas periods of the frequency ${quote(frequency)} cannot be read as dates; use to_timestamp().`,
    );
  }
  spellUnits(array, index, starts.typeName, starts.of(array.exactUnits(index)), out);
}

function spellUuid({ bytes }: ArrowArray, index: number, out: ByteWriter): void {
  for (let at = 0; at < 16; at++) {
    if (UUID_DASHES.includes(at)) out.byte(0x2d);
    out.byte(HEX_DIGITS[bytes[index * 16 + at] >> 4]);
    out.byte(HEX_DIGITS[bytes[index * 16 + at] & 15]);
  }
}

/** `units` are what the value comes to in the date or timestamp type named. */
function spellUnits(array: ArrowArray, index: number, typeName: string, units: bigint | null, out: ByteWriter): void {
  const type = typeNamed(typeName) as CountingType;
  const scratch = type.family === 'date' ? days : instants;
  if (units === null || type.write(units, scratch, 0) !== Fit.exact) {
    throw invalidValue(`The Arrow ${array.type.name} ${array.exactUnits(index)} lies outside the years 0000 to 9999.`);
  }
  type.print(scratch, 0, out);
}

function decimalText(units: bigint, scale: number): string {
  if (scale <= 0) return `${units * 10n ** BigInt(-scale)}`;
  const digits = `${units < 0n ? -units : units}`.padStart(scale + 1, '0');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}
