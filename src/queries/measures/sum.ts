import type { Total } from '../../tree/summaries/total.ts';
import { FixedPointType } from '../../types/fixed-point-type.ts';
import type { Measure } from './measure.ts';
import { NUMBERS, totalOf } from './summarizers.ts';

export const sum: Measure<Total> = {
  description: 'Add up the values exactly. A sum of floats is rounded once, so it depends on no order.',
  takes: NUMBERS,
  summarizer: totalOf,
  results({ type }, answer) {
    if (!(type instanceof FixedPointType))
      return answer.floats((total: Total) => (total.count === 0 ? null : total.sum.rounded()));
    const sums = answer.wholeNumbers();
    return {
      set(index, total): void {
        sums[index] = total.count === 0 ? null : total.sum.whole();
      },
      finish: (name) => answer.sums(name, sums, type),
    };
  },
};
