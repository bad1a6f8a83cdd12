import { type Json, type Members, parseJson } from './json.ts';
import { Parameters } from './parameters.ts';
import { printCell } from './printing.ts';
import { at, badRequest, Refusal } from './refusal.ts';
import {
  type Column,
  columnNamed,
  defineTable,
  distinct,
  type SortColumn,
  sorted,
  storable,
  type Table,
} from './table.ts';
import type { Value } from './types.ts';
import { identity } from './writes.ts';

const STEPS = ['rename', 'drop', 'change', 'add', 'sortBy', 'uniqueBy', 'orders', 'keepKeys'];

/** A column of the new definition, with the old one that it comes from or else its default. */
interface Draft {
  name: string;
  type: string;
  nullable: boolean;
  old?: Column;
  fill?: Json;
}

function drafted(table: Table, given: Parameters): Draft[] {
  const renames = new Map(given.has('rename') ? (given.raw('rename') as Members).entries : []);
  for (const name of renames.keys()) columnNamed(table.columns, name);
  const renamed: Draft[] = table.columns.map((old) => ({
    name: (renames.get(old.name) as string) ?? old.name,
    type: old.type.name,
    nullable: old.nullable,
    old,
  }));
  const dropped = distinct(given.list('drop').map((name) => columnNamed(distinct(renamed), name as string)));
  const kept = distinct(renamed).filter((draft) => !dropped.includes(draft));
  const entries = (name: string) => given.list(name).map((json) => Object.fromEntries((json as Members).entries));
  for (const change of distinct(entries('change') as unknown as Draft[]))
    Object.assign(columnNamed(kept, change.name), change);
  const added = entries('add').map(({ default: fill, ...column }) => ({ nullable: false, ...column, fill }) as Draft);
  return [...kept, ...added];
}

/** A value's spelling in an answer, read as another type. */
function converted(from: Column, to: Column, value: Value, given: Parameters): Value {
  if (value === null) return storable(to, null);
  const spelling = printCell(from, value, { epoch: given.epoch });
  if (to.type.kind === 'json') return to.type.read(parseJson(spelling));
  const text: string = spelling.startsWith('"') ? JSON.parse(spelling) : spelling;
  const isTruth = to.type.kind === 'bool' && (text === 'true' || text === 'false');
  return storable(to, isTruth ? text === 'true' : given.timed(to, text));
}

/** Checks a change of definition, and returns the step that makes the new table or throws. */
export function redefine(table: Table, query: URLSearchParams, body = ''): (version: number) => Table {
  const given = new Parameters([...STEPS, 'epoch'], query, body);
  if (!STEPS.some((step) => given.has(step))) badRequest();
  const drafts = drafted(table, given);
  const nameNow = ({ index }: Column): string => (drafts.find(({ old }) => old?.index === index) ?? badRequest()).name;
  const termsNow = (key: SortColumn[]): string[] =>
    key.map((column) => `${column.descending ? '-' : '+'}${nameNow(column)}`);
  const sortBy = given.has('sortBy') ? given.list('sortBy') : termsNow(table.sortBy);
  const uniqueBy = given.has('uniqueBy') ? given.list('uniqueBy').filter(Boolean) : table.uniqueBy?.map(nameNow);
  const columns = drafts.map(({ name, type, nullable }) => ({ name, type, nullable }));
  const { keepKeys = table.keepKeys, orders = {} } = JSON.parse(body || '{}');
  if (typeof orders !== 'object' || Array.isArray(orders)) badRequest();
  for (const [name, order] of orders ? table.orders : [])
    if (!Object.hasOwn(orders, name)) orders[name] = termsNow(order.sortBy);
  const next = defineTable(
    JSON.stringify({ columns, sortBy, uniqueBy: uniqueBy?.length > 0 ? uniqueBy : null, orders, keepKeys }),
  );
  const fills = next.columns.map((column) => {
    const { fill } = drafts[column.index];
    return fill === undefined ? null : at({ column: column.name }, () => storable(column, given.timed(column, fill)));
  });
  const orderOf = (of: Pick<Table, 'sortBy'>, oldIndex: (index: number) => number | undefined): string =>
    of.sortBy.map(({ index, descending, type }) => [oldIndex(index), descending, type.name]).join();
  const keeps = (old: Pick<Table, 'sortBy'> | undefined, order: Pick<Table, 'sortBy'>): boolean =>
    old !== undefined && orderOf(old, (index) => index) === orderOf(order, (index) => drafts[index].old?.index);

  return (version) => {
    const lacksValues = ({ index, nullable }: Column): boolean =>
      !drafts[index].old && !nullable && fills[index] === null;
    if (table.rows.length > 0 && next.columns.some(lacksValues)) badRequest();
    const rows = table.rows.map(({ cells, arrival }, row) => ({
      arrival,
      cells: next.columns.map((column) => {
        const { old } = drafts[column.index];
        if (!old) return fills[column.index];
        return at({ row, column: column.name }, () => converted(old, column, cells[old.index], given));
      }),
    }));
    const seen = new Set();
    for (const [row, id] of rows.map((other) => identity(next, other)).entries()) {
      if (seen.has(id)) throw new Refusal(409, 'duplicate_id', { row });
      seen.add(id);
    }
    for (const [name, order] of next.orders)
      order.orderedAt = keeps(table.orders.get(name), order) ? table.orders.get(name).orderedAt : version;
    const orderedAt = keeps(table, next) ? table.orderedAt : version;
    return { ...next, rows: sorted(next, rows), arrivals: table.arrivals, orderedAt };
  };
}
