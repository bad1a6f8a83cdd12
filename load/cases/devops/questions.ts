import { listOf, pick } from '../../support/seeded.ts';
import { END, FIELDS, hostOf, START } from './readings.ts';

/**
 * `max` is over all the hosts together and `mean` for each host, both by bucket. `latestMax` is `max` for the last five
 * buckets before a time. `high` is the rows where the first field is above `HIGH`, and `last` each host's last row.
 */
type Form = 'max' | 'latestMax' | 'mean' | 'high' | 'last';

export interface Question {
  readonly form: Form;
  readonly fields: readonly string[];
  /** None for all of them. */
  readonly hosts: readonly string[];
  /** For `latestMax` and `last` this is a hint, which is right only because no reading is missing. */
  readonly from: number;
  readonly to: number;
  /** Of a bucket, in seconds. */
  readonly width: number;
}

export const HIGH = 90;
const MINUTE = 60;
const HOUR = 3600;

type Kind = readonly [name: string, form: Form, fields: number, hosts: number, span: number, width: number];

/** The names are TSBS's. */
const KINDS: readonly Kind[] = [
  ['single-groupby-1-1-1', 'max', 1, 1, HOUR, MINUTE],
  ['single-groupby-1-1-12', 'max', 1, 1, 12 * HOUR, MINUTE],
  ['single-groupby-1-8-1', 'max', 1, 8, HOUR, MINUTE],
  ['single-groupby-5-1-1', 'max', 5, 1, HOUR, MINUTE],
  ['single-groupby-5-1-12', 'max', 5, 1, 12 * HOUR, MINUTE],
  ['single-groupby-5-8-1', 'max', 5, 8, HOUR, MINUTE],
  ['cpu-max-all-1', 'max', 10, 1, 8 * HOUR, HOUR],
  ['cpu-max-all-8', 'max', 10, 8, 8 * HOUR, HOUR],
  ['double-groupby-1', 'mean', 1, 0, 12 * HOUR, HOUR],
  ['double-groupby-5', 'mean', 5, 0, 12 * HOUR, HOUR],
  ['double-groupby-all', 'mean', 10, 0, 12 * HOUR, HOUR],
  ['high-cpu-1', 'high', 10, 1, 12 * HOUR, MINUTE],
  ['high-cpu-all', 'high', 10, 0, 12 * HOUR, MINUTE],
  ['lastpoint', 'last', 10, 0, MINUTE, MINUTE],
  ['groupby-orderby-limit', 'latestMax', 1, 0, 5 * MINUTE, MINUTE],
];

/** For each kind, questions about seeded hosts and periods: ten, or one where it reads half of all the rows. */
export function questionsOf(hostCount: number): [name: string, questions: Question[]][] {
  let draws = 0;
  return KINDS.map(([name, form, fieldCount, wanted, span, width]) => [
    name,
    listOf(wanted === 0 && span > HOUR ? 1 : 10, () => {
      const hosts = new Set<string>();
      while (hosts.size < wanted) hosts.add(hostOf(pick(draws++, hostCount)));
      const from = form === 'last' ? END - span : START + width * pick(draws++, (END - START - span) / width + 1);
      return { form, fields: FIELDS.slice(0, fieldCount), hosts: [...hosts], from, to: from + span, width };
    }),
  ]);
}
