import type { Total } from '../../tree/summaries/total.ts';
import { FixedPointType } from '../../types/fixed-point-type.ts';
import type { Measure } from './measure.ts';
import { NUMBERS, totalOf } from './summarizers.ts';

export const sum: Measure<Total> = {
  description: 'Add up the values exactly. A sum of floats is rounded once, so it depends on no order.',
  takes: NUMBERS,
  summarizer: totalOf,
  reading: ({ type }) =>
    type instanceof FixedPointType
      ? { form: 'sum', read: ({ count, sum }) => (count === 0 ? null : sum.whole()) }
      : { form: 'float', read: ({ count, sum }) => (count === 0 ? null : sum.rounded()) },
};
