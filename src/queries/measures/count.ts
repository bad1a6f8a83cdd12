import type { Presence } from '../../tree/summaries/presence.ts';
import type { Measure } from './measure.ts';
import { presenceOf } from './summarizers.ts';

export const count: Measure<Presence> = {
  description: 'Count the values that are not null.',
  summarizer: presenceOf,
  reading: () => ({ form: 'count', read: (presence) => presence.count }),
};
