import type { Total } from '../../tree/summaries/total.ts';
import { FixedPointType } from '../../types/fixed-point-type.ts';
import type { Measure } from './measure.ts';
import { NUMBERS, totalOf } from './summarizers.ts';

export const mean: Measure<Total> = {
  description: 'Divide the exact sum by the count, and round that once to a float64.',
  takes: NUMBERS,
  summarizer: totalOf,
  reading({ type }) {
    const scale = type instanceof FixedPointType ? type.scale : 0;
    return { form: 'float', read: ({ count, sum }) => (count === 0 ? null : sum.rounded(count, scale)) };
  },
};
