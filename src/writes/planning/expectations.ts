import { quote, Refusal } from '../../base/errors.ts';
import { compareValues, Vector } from '../../columns/vector.ts';
import type { Column, Definition } from '../../dataset/definition.ts';
import { describeId, type IdLookup, NOT_FOUND } from '../../dataset/id-lookup.ts';
import { type Literal, parseLiteral } from '../../dataset/literal.ts';
import { Fit, printed } from '../../types/column-type.ts';
import { misfit } from '../../types/misfit.ts';
import type { Expectation, OneRow } from '../command.ts';

export function expectationOf(column: Column, literal: Literal): Expectation {
  const value = new Vector(column.type.storage, 1);
  const fit = parseLiteral(column, literal, value);
  if (fit === Fit.invalid || fit === Fit.tooLong) throw misfit(column, literal.text, fit);
  return { column: column.index, value: fit === Fit.exact ? value : null };
}

/** The position of the row with the command's id, or `NOT_FOUND`. With `if`, the row must be there as expected. */
export function expectedPosition(definition: Definition, lookup: IdLookup, { id, expected }: OneRow): number {
  const position = lookup.position(0);
  if (expected === undefined) return position;
  if (position === NOT_FOUND) {
    throw new Refusal(
      'condition_failed',
      `if asks for the row with the id ${describeId(definition, id, 0)}, but there is none.`,
    );
  }
  const finger = lookup.rows.moveTo(position);
  for (const { column, value } of expected) {
    const { name, type, slot } = definition.columns[column];
    const stored = finger.value(slot);
    if (value !== null && compareValues(stored, 0, value, 0, 1) === 0) continue;
    const show = (vector: Vector): string => (vector.isNull(0) ? 'null' : quote(printed(type, vector, 0)));
    const wanted = value === null ? `a value that ${type.name} cannot hold` : show(value);
    throw new Refusal('condition_failed', `if asks for ${wanted} in ${quote(name)}, but the row has ${show(stored)}.`, {
      column: name,
    });
  }
  return position;
}
