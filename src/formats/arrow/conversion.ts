// Which way a field's values take into a column.
import { ByteWriter } from '../../base/byte-writer.ts';
import { invalidValue, quote, Refusal } from '../../base/errors.ts';
import { Vector } from '../../columns/vector.ts';
import { type ColumnType, Fit } from '../../types/column-type.ts';
import { misfit, type Named } from '../../types/misfit.ts';
import { DECIMALS_OF_UNIT, type TimeUnit } from '../../types/timestamp-type.ts';
import { bareTimeAdvice } from '../spellings/bare-time-advice.ts';
import { DECLARED_TEXT, SpellingRules } from '../spellings/rules.ts';
import type { Reading } from '../spellings/spelling.ts';
import { ValueReader } from '../spellings/value-reader.ts';
import type { ArrowArray } from './arrow-array.ts';
import type { ArrowType } from './arrow-type.ts';
import { spellScalar, takesNumbers } from './spelling.ts';

export type NullableColumn = Named & { readonly nullable: boolean };

export function isNumber({ kind, counts, period }: ArrowType): boolean {
  return (kind === 'integer' && counts === null && period === null) || kind === 'decimal' || kind === 'float';
}

/** With `epoch`, the integers and decimals that go into a timestamp column are times of a unit. */
export function inEpoch(source: ArrowType, type: ColumnType, epoch: TimeUnit | undefined): ArrowType {
  if (epoch === undefined || type.family !== 'timestamp' || !isNumber(source) || source.kind === 'float') return source;
  return { ...source, kind: 'time', scale: source.scale + DECIMALS_OF_UNIT[epoch] };
}

/** The reader for values that go by way of the table of spellings, or null for those that need none. */
export function readerFor(
  source: ArrowType,
  column: NullableColumn,
  rules: SpellingRules,
  reading: Reading,
): ValueReader | null {
  const { name, type } = column;
  const { hints } = rules;
  if (type.storage.kind !== 'fixed') return null;
  if (source.kind === 'time' || source.period !== null) {
    const isLocal = rules.timeZone !== null && source.zone === null && type.family === 'timestamp';
    // A pattern is for text, and these are spelled in the usual way.
    const plain = { timeZone: hints.timeZone, ambiguousTime: hints.ambiguousTime };
    return isLocal ? new ValueReader(column, new SpellingRules(plain, DECLARED_TEXT), 0) : null;
  }
  const isAsked = rules.timeFormats.has(name) || hints.lenient === true;
  const isEpoch = hints.epoch !== undefined && type.family === 'timestamp' && !rules.timeFormats.has(name);
  const isRead =
    source.kind === 'text'
      ? isAsked || type.accepts('string')
      : isNumber(source) && isAsked && !isEpoch && !takesNumbers(type);
  return isRead ? new ValueReader(column, rules, reading) : null;
}

/** The refusal of a value that its column does not take from this Arrow type. `rules` is null for a key. */
export function wrongType(values: ArrowArray, index: number, column: Named, rules: SpellingRules | null): Refusal {
  const { name, expects, family } = column.type;
  const detail = `An Arrow ${values.type.name} does not fit column ${quote(column.name)} (${name}): expected ${expects}.`;
  const digits = isNumber(values.type) ? textOf(values, index) : '';
  const advice = rules && bareTimeAdvice(column, digits);
  const cause = advice === null ? '' : ` ${advice}`;
  if (isNumber(values.type) && family === 'timestamp') {
    // This one goes on to name the epoch that would read it.
    return invalidValue(`The Arrow ${values.type.name} ${misfit(column, digits, Fit.invalid).message}${cause}`);
  }
  const isAvoidable = rules !== null && isReadLeniently(values, index, column, rules);
  return invalidValue(isAvoidable ? `${detail} Add lenient=true to read it.` : detail + cause);
}

export function textOf(values: ArrowArray, index: number): string {
  const text = new ByteWriter();
  spellScalar(values, index, text);
  return text.toString();
}

function isReadLeniently(values: ArrowArray, index: number, column: Named, { hints }: SpellingRules): boolean {
  const rules = new SpellingRules({ ...hints, lenient: true }, DECLARED_TEXT);
  const reader = readerFor(values.type, { ...column, nullable: true }, rules, 0);
  if (reader === null) return false;
  const text = Buffer.from(textOf(values, index));
  try {
    reader.read(text, 0, text.length, new Vector(column.type.storage, 1), 0);
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}
