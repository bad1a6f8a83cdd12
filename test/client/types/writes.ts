// Never run: the types of updates, conditions and changes of definition.
import { Client, type Dataset, type Definition } from '../../../src/client/index.ts';
import type { Method, OPTION_NAMES } from '../../../src/client/option-names.ts';
import { typeOf } from './type-of.ts';

const client = new Client({ url: 'http://127.0.0.1:8080' });
const scores = client.dataset('scores', {
  columns: [
    { name: 'player', type: 'string' },
    { name: 'score', type: 'int64' },
    { name: 'seen', type: 'timestamp(s)', nullable: true },
  ],
  sortBy: ['-score', 'player'],
  uniqueBy: ['player'],
});
type Score = { player: string; score: bigint; seen: string | null };
const rows = [{ player: 'ada', score: 1n }];

// Inserts that update
typeOf((await scores.insert(rows, { onConflict: 'update', add: 'score', set: ['seen'], returning: true })).rows).is<
  Score[] | undefined
>();
scores.insert(rows, { onConflict: 'replace', ifGreater: 'score' });
typeOf((await scores.load('', { format: 'csv', returning: true, epoch: 's' })).rows?.[0].seen).is<
  number | null | undefined
>();
// @ts-expect-error text cannot be added to
scores.insert(rows, { onConflict: 'update', add: 'player' });
// @ts-expect-error not a column
scores.insert(rows, { onConflict: 'replace', ifLess: 'points' });

// Selections, conditions and many ids
typeOf((await scores.update({ lt: 5n, limit: 10, add: { score: 1n }, returning: true })).rows).is<Score[]>();
typeOf((await scores.update({ all: true, set: { seen: 5 }, epoch: 's' })).updated).is<number>();
scores.patch('ada', { add: { score: 1n }, if: { score: 1, seen: null } });
scores.delete({ id: 'ada', if: { seen: new Date() } });
scores.delete({ ids: ['ada', ['bo']] });
const ranked = await scores.rankMany(['ada'], { select: ['score'] });
typeOf([ranked.ranks, ranked.rows] as const).is<readonly [(number | null)[], ({ score: bigint } | null)[]]>();
// @ts-expect-error a condition is on one row
scores.update({ all: true, set: { seen: null }, if: { score: 1n } });
// @ts-expect-error not a column
scores.patch('ada', { add: { score: 1n }, if: { points: 1n } });
// @ts-expect-error options go in one object
scores.patch('ada', { add: { score: 1n } }, { ifVersion: 1 });

// Changes of definition
const { dataset: altered, version } = await scores.alter({
  rename: { score: 'points', player: 'name' },
  drop: ['seen'],
  change: [{ name: 'points', type: 'float64' }],
  add: [
    { name: 'level', type: 'uint64', default: 1n },
    { name: 'note', type: 'string', nullable: true },
  ],
  ifVersion: 1,
});
typeOf(version).is<number>();
typeOf((await altered.range({ on: 'name' })).rows).is<
  { name: string; points: number; level: bigint; note: string | null }[]
>();
altered.insert([{ name: 'ada', points: 1.5, level: 2n }]);
altered.search([1.5, 'ada']);
altered.rank('ada');
// @ts-expect-error it has another name now
altered.range({ select: ['score'] });

const { dataset: resorted } = await scores.alter({
  change: [{ name: 'seen', nullable: false }],
  sortBy: ['seen'],
  uniqueBy: null,
});
typeOf((await resorted.range({ gte: new Date() })).rows[0].seen).is<string>();
// @ts-expect-error it has no ids now
resorted.rank('ada');

const { dataset: swapped } = await scores.alter({ rename: { player: 'score', score: 'player' } });
typeOf((await swapped.rank('ada')).row).is<{ score: string; player: bigint; seen: string | null }>();

declare const someName: string;
typeOf((await scores.alter({ drop: [someName] })).dataset).is<Dataset<Definition>>();
typeOf((await client.dataset('any').alter({ rename: { a: 'b' } })).dataset).is<Dataset<Definition>>();
// @ts-expect-error not a column
scores.alter({ rename: { points: 'score' } });
// @ts-expect-error not a step
scores.alter({ drop: ['seen'], remove: ['score'] });

// Every option that compiles is also taken at run time.
type Methods = Dataset & Client;
type OptionsOf<Call> = Call extends (...all: infer All) => unknown
  ? Required<All> extends [...unknown[], infer Last]
    ? Last
    : never
  : never;
type NamesOf<Options> = Options extends unknown ? keyof Options : never;
type Refused = {
  [Name in Method & keyof Methods]: Exclude<NamesOf<OptionsOf<Methods[Name]>>, (typeof OPTION_NAMES)[Name][number]>;
};
typeOf({} as Refused[keyof Refused]).is<never>();
typeOf({} as NamesOf<OptionsOf<Methods['drop']>>).is<'ifVersion' | 'idempotencyKey' | 'signal' | 'timeoutMs'>();
