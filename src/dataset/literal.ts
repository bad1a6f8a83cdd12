import { ByteWriter } from '../base/byte-writer.ts';
import type { JsonKind } from '../base/json-scanner.ts';
import { Vector } from '../columns/vector.ts';
import { type ColumnType, Fit } from '../types/column-type.ts';
import { withEpoch } from '../types/epoch-type.ts';
import { asMisfit, misfit, missingValue, type Named, wrongKind } from '../types/misfit.ts';
import type { TimeUnit } from '../types/timestamp-type.ts';
import type { Column } from './definition.ts';

/** A value as a request spelled it, before a column's type gives it meaning. */
export interface Literal {
  /** `text` comes from a query string, and may spell any type. */
  readonly kind: JsonKind | 'text';
  /** A string's characters, a number's digits, or compact JSON. */
  readonly text: string;
  /** The unit that a number counts, if it is for a timestamp. */
  readonly epoch?: TimeUnit;
}

const scratch = new ByteWriter();

/** The literal as text for `type.parse`, valid until the next call. */
export function spell(column: Named, { kind, text, epoch }: Literal): ByteWriter {
  if (kind !== 'text' && !withEpoch(column.type, epoch).accepts(kind)) throw wrongKind(column, kind, text);
  scratch.length = 0;
  scratch.text(needsQuotes(column.type, kind) ? JSON.stringify(text) : text);
  return scratch;
}

function needsQuotes(type: ColumnType, kind: Literal['kind']): boolean {
  return kind === 'string' && type.family === 'json';
}

/** Reads the literal into a one-row vector. A null fits any type. */
export function parseLiteral(column: Named, literal: Literal, vector: Vector): Fit {
  if (literal.kind === 'null') {
    vector.setNull(0);
    return Fit.exact;
  }
  const { buffer, length } = spell(column, literal);
  return withEpoch(column.type, literal.epoch).parse(buffer, 0, length, vector, 0);
}

/** A one-row vector with the literal, which must be storable in the column. */
export function storable(column: Named & Pick<Column, 'nullable'>, literal: Literal): Vector {
  const vector = new Vector(column.type.storage, 1);
  const fit = parseLiteral(column, literal, vector);
  if (fit !== Fit.exact) {
    const refusal = misfit({ ...column, type: withEpoch(column.type, literal.epoch) }, literal.text, fit);
    // What is no address may be a network.
    throw column.type.family === 'ip' ? asMisfit(refusal, column.type, literal.text) : refusal;
  }
  if (vector.isNull(0) && !column.nullable) throw missingValue(column);
  return vector;
}
