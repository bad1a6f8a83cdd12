import { invalidRequest, invalidValue, quote, type Refusal } from '../../base/errors.ts';
import type { Vector } from '../../columns/vector.ts';
import { wideningAdvice } from '../../dataset/change-advice.ts';
import type { Column } from '../../dataset/definition.ts';
import type { Literal } from '../../dataset/literal.ts';
import { Fit, printed } from '../../types/column-type.ts';
import { floor, numberFault, parseExact, scaled } from '../../types/exact-number.ts';
import { FixedPointType } from '../../types/fixed-point-type.ts';
import { FloatType } from '../../types/float-type.ts';
import { misfit, wrongKind } from '../../types/misfit.ts';
import { wideningFor } from '../../types/widening.ts';
import type { Increment } from '../command.ts';

type NumberType = FixedPointType | FloatType;
/** A float, or a count of a column's units, which is a bigint only if a number cannot hold it. */
export type Amount = number | bigint;

export function numberTypeOf({ type, name }: Column): NumberType {
  if (type instanceof FixedPointType || type instanceof FloatType) return type;
  throw invalidRequest(`add works on numbers, but ${quote(name)} is ${type.name}; use set.`, { column: name });
}

export function incrementOf(column: Column, { kind, text }: Literal): Increment {
  const type = numberTypeOf(column);
  if (kind !== 'text' && !type.accepts(kind)) throw wrongKind(column, kind, text);
  const fault = numberFault(text);
  if (fault !== null) throw misfit(column, text, fault);
  if (type instanceof FloatType) {
    const amount = Number(text);
    if (!Number.isFinite(amount)) throw misfit(column, text, Fit.overflow);
    return { column: column.index, amount: Object.is(amount, -0) ? '-0' : String(amount) };
  }
  const { units, remainder } = floor(scaled(parseExact(text), type.scale));
  if (remainder) throw misfit(column, text, Fit.above);
  return { column: column.index, amount: String(units) };
}

export function amountOf({ type }: Column, { amount }: Increment): Amount {
  const number = Number(amount);
  return type instanceof FloatType || Number.isSafeInteger(number) ? number : BigInt(amount);
}

/** For a value that is not null. */
export function amountAt(column: Column, values: Vector, row: number): Amount {
  const type = column.type as NumberType;
  if (type instanceof FloatType) return type.read(values, row);
  const number = type.readNumber(values, row);
  return Number.isSafeInteger(number) ? number : type.read(values, row);
}

/** Adds in place, and returns whether the sum has another place in the order. */
export function addTo(column: Column, values: Vector, row: number, amount: Amount): boolean {
  const type = column.type as NumberType;
  if (values.isNull(row)) {
    throw invalidValue(`Column ${quote(column.name)} is null in this row; set it first.`, { column: column.name });
  }
  const old = amountAt(column, values, row);
  if (type instanceof FloatType) {
    const exact = Number(old) + Number(amount);
    const sum = type.bits === 32 ? Math.fround(exact) : exact;
    if (!Number.isFinite(sum) && Number.isFinite(old) && Number.isFinite(amount))
      throw overflow(column, values, row, String(exact));
    type.write(sum, values, row);
    return sum !== old && !Number.isNaN(old);
  }
  const sum = typeof old === 'number' && typeof amount === 'number' ? old + amount : Number.NaN;
  const fit = Number.isSafeInteger(sum)
    ? type.writeNumber(sum, values, row)
    : type.write(BigInt(old) + BigInt(amount), values, row);
  if (fit === Fit.exact) return amount !== 0;
  type.write(BigInt(old), values, row);
  throw overflow(column, values, row, `${BigInt(old) + BigInt(amount)}e${-type.scale}`);
}

function overflow({ name, type }: Column, values: Vector, row: number, sum: string): Refusal {
  const wider = numberFault(sum) === null ? wideningFor(type, sum) : null;
  const advice = wider === null ? '' : ` ${wideningAdvice(wider, 'the dataset with', name)}`;
  return invalidValue(
    `Adding that to ${printed(type, values, row)} overflows column ${quote(name)}, which takes ${type.expects}.${advice}`,
    { column: name },
  );
}
