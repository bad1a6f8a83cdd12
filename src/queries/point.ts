import type { Column } from '../dataset/definition.ts';
import type { Probes } from '../dataset/probes.ts';
import { Fit } from '../types/column-type.ts';
import { holdsNaN } from '../types/float-type.ts';

/** Whether a key that ends in this column can match a row: null and NaN never do, nor does an unstorable value before them. */
export function isPoint({ slot, type }: Column, probes: Probes, index: number): boolean {
  if (probes.decidingLengths[index] <= slot || probes.fits[index] === Fit.notANumber) return false;
  const values = probes.vectors[slot];
  return !values.isNull(index) && !(type.family === 'float' && holdsNaN(values, index));
}
