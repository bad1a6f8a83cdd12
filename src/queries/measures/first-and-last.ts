import type { Presence } from '../../tree/summaries/presence.ts';
import type { Measure } from './measure.ts';
import { presenceOf } from './summarizers.ts';

function end(which: 'first' | 'last'): Measure<Presence> {
  return {
    description: `Find the ${which} value in stored order that is not null.`,
    summarizer: presenceOf,
    reading: () => ({ form: 'position', read: (presence) => (presence.count === 0 ? null : presence[which]) }),
  };
}

export const first = end('first');
export const last = end('last');
