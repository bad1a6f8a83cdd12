import type { Presence } from '../../tree/summaries/presence.ts';
import type { Measure } from './measure.ts';
import { presenceOf } from './summarizers.ts';

export const count: Measure<Presence> = {
  description: 'Count the values that are not null.',
  summarizer: presenceOf,
  results(_column, answer) {
    const counts = answer.numbers();
    return {
      set(index, presence): void {
        counts[index] = presence.count;
      },
      finish: (name) => answer.counts(name, counts),
    };
  },
};
