// Never run: keys, bounds and groups take their types from the order that a call names.
import { Client, type Dataset } from '../../../src/client/index.ts';
import { typeOf } from './type-of.ts';

const client = new Client({ url: 'http://127.0.0.1:8080' });
const scores = client.dataset('scores', {
  columns: [
    { name: 'player', type: 'string' },
    { name: 'country', type: 'category' },
    { name: 'score', type: 'int64' },
    { name: 'at', type: 'timestamp(ms)' },
  ],
  sortBy: ['-score'],
  uniqueBy: ['player'],
  orders: { byCountry: ['country', '-score'], byTime: ['at'], 2024: ['player'] },
});
const order = 'byCountry';

// Every call that takes it
await scores.search(['se', 5], { order });
await scores.search('ada', { order: '2024' });
await scores.searchMany(['se', ['no', 5n]], { order, side: 'lower' });
await scores.asof(['se', 5], { order });
await scores.asofMany([1709251200], { order: 'byTime', epoch: 's' });
await scores.overlaps({ order, key: 'se', on: 'score', at: 5, until: 'score' });
await scores.shift({ order, column: 'score', lag: 1, groupBy: 'country' });
await scores.rolling({ order, key: 'se', sum: 'score', groupBy: 'country' });
await scores.rank('ada', { order, groupBy: 'country' });
await scores.rankMany(['ada'], { order, groupBy: ['country', 'score'] });
await scores.export({ order, key: 'se' });
await scores.digest({ order, startsWith: 's' });
await scores.update({ order, key: 'se', add: { score: 1n } });
await scores.delete({ order: 'byTime', lt: new Date() });
scores.rangePages({ order, key: 'se' });
scores.shiftPages({ order, key: 'se', column: 'score', lag: 1 });
scores.rollingPages({ order, key: 'se' });
scores.aggregatePages({ order, groupBy: 'country' });
scores.overlapsPages({ order, key: 'se', at: 5 });
scores.groupsPages({ order, groupBy: 'country' });
scores.exportRows({ order, key: ['se', 5] });

// Answers
typeOf((await scores.range({ order, key: 'se', select: ['score'] })).rows).is<{ score: bigint }[]>();
typeOf((await scores.range({ order, key: 'se' })).count).is<number>();
typeOf((await scores.range({ order, on: 'score', head: 3 })).count).is<number | null>();
typeOf((await scores.groups({ order })).groups[0].key[0]).is<string>();
typeOf((await scores.groups()).groups[0].key[0]).is<bigint>();
typeOf((await scores.aggregate({ order, groupBy: 'country' })).rows[0]).is<{ country: string; count: number }>();
typeOf((await scores.aggregate({ order: 'byTime', every: '1h' })).rows[0]).is<{ at: string; count: number }>();

// @ts-expect-error there is no such order
await scores.range({ order: 'byContry' });
// @ts-expect-error nor for totals
await scores.aggregate({ order: 'byContry' });
// @ts-expect-error the key is that of sortBy
await scores.search(5, { order });
// @ts-expect-error the key is that of an order that is not named
await scores.search(['se', 5]);
// @ts-expect-error the key is too long
await scores.range({ order, key: ['se', 5, 5] });
// @ts-expect-error the key is the wrong way round
await scores.asof([5, 'se'], { order });
// @ts-expect-error a time is no number without epoch
await scores.delete({ order: 'byTime', lt: 5 });
// @ts-expect-error the key is that of sortBy
await scores.update({ order, key: 5, add: { score: 1n } });
// @ts-expect-error it is no sort column of this order
await scores.range({ order: 'byTime', on: 'score' });
// @ts-expect-error it does not lead this order
await scores.rank('ada', { order, groupBy: 'score' });
// @ts-expect-error the same for totals
await scores.aggregate({ order, groupBy: 'score' });
// @ts-expect-error it does not lead sortBy
await scores.aggregate({ groupBy: 'country' });
// @ts-expect-error the same for windows
await scores.rolling({ order: 'byTime', groupBy: 'country' });
// @ts-expect-error an insert chooses no rows
await scores.insert([], { order });
// @ts-expect-error this one has no orders
await client.dataset('plain', { columns: [{ name: 'n', type: 'int8' }], sortBy: ['n'] }).range({ order });

// After a change of definition
const { dataset: next } = await scores.alter({
  rename: { country: 'land' },
  orders: { byTime: null, byPlayer: ['player', 'at'] },
});
await next.rank('ada', { order, groupBy: 'land' });
await next.search(['ada', new Date()], { order: 'byPlayer' });
// @ts-expect-error it has been renamed
await next.rank('ada', { order, groupBy: 'country' });
// @ts-expect-error it has been removed
await next.range({ order: 'byTime' });
// @ts-expect-error all have been removed
await (await scores.alter({ orders: null })).dataset.range({ order });

// Without a definition, any name and key will do.
declare const name: string;
await client.dataset('any').range({ order: name, key: ['se', 5], on: 'score' });
await client.dataset('any').aggregate({ order, groupBy: 'country' });
export const loose: Dataset = scores;
