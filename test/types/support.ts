import { compareValues, Vector } from '../../src/columns/vector.ts';
import { Fit, printed } from '../../src/types/column-type.ts';
import { typeNamed } from '../../src/types/registry.ts';

export const SEEDED = { seed: 20_240_301, numRuns: 2000 };

export function parse(typeName, text) {
  const type = typeNamed(typeName);
  const vector = new Vector(type.storage, 1);
  // Digits on both sides show up a parser that reads outside its bounds.
  const bytes = Buffer.from(`77${text}77`);
  const fit = type.parse(bytes, 2, bytes.length - 2, vector, 0);
  return { fit, vector, text: fit >= Fit.invalid ? null : printed(type, vector, 0) };
}

export const orderOf = (type, a, b) => compareValues(parse(type, a).vector, 0, parse(type, b).vector, 0, 1);
export const compare = (a, b) => Number(a > b) - Number(a < b);
