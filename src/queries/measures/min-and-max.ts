import { type Extreme, type Extremes, GREATEST, LEAST } from '../../tree/summaries/extremes.ts';
import type { Measure } from './measure.ts';
import { extremesOf } from './summarizers.ts';

function measureOf(extreme: Extreme, description: string): Measure<Extremes> {
  return {
    description,
    takes: { types: 'a column with an order, which json has not', test: ({ type }) => type.family !== 'json' },
    summarizer: extremesOf,
    reading: () => ({ form: 'position', read: (extremes) => (extremes.isEmpty ? null : extremes.position(extreme)) }),
  };
}

export const min = measureOf(LEAST, 'Find the least value.');
export const max = measureOf(GREATEST, 'Find the greatest value. NaN is greater than all others.');
