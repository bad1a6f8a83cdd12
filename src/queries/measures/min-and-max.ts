import { type Extremes, GREATEST, LEAST, type Side } from '../../tree/summaries/extremes.ts';
import type { Measure } from './measure.ts';
import { extremesOf } from './summarizers.ts';

function extreme(side: Side, description: string): Measure<Extremes> {
  return {
    description,
    takes: { types: 'a column with an order, which json has not', test: ({ type }) => type.family !== 'json' },
    summarizer: extremesOf,
    results: (column, answer) => answer.picked(column, (extremes: Extremes) => extremes.position(side)),
  };
}

export const min = extreme(LEAST, 'Find the least value.');
export const max = extreme(GREATEST, 'Find the greatest value. NaN is greater than all others.');
