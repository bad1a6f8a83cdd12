// The flags of `alter`, as the body of the request that changes a definition.
import { quote } from '../base/errors.ts';
import { JsonNumber, parseExactly, stringify } from '../client/json.ts';
import { type Flags, MANY, ONE, SWITCH, UsageError } from './command.ts';
import { namesOf, numberOf, splitType } from './remote.ts';

export const ALTERATION_FLAGS = {
  rename: MANY,
  'drop-column': MANY,
  type: MANY,
  nullable: MANY,
  'not-null': MANY,
  'add-column': MANY,
  default: MANY,
  'sort-by': MANY,
  'unique-by': MANY,
  'no-unique-by': SWITCH,
  'add-order': MANY,
  'drop-order': MANY,
  'keep-keys': ONE,
  'no-keep-keys': SWITCH,
} as const;

type Given = Flags<typeof ALTERATION_FLAGS>;

function mapOf<Value>(flag: string, entries: readonly (readonly [name: string, value: Value])[]): Map<string, Value> {
  const map = new Map<string, Value>();
  for (const [name, value] of entries) {
    if (map.has(name)) throw new UsageError(`--${flag} names ${quote(name)} twice.`);
    map.set(name, value);
  }
  return map;
}

function typesOf(flag: 'type' | 'add-column', flags: Given): Map<string, string> {
  const columns = (flags[flag] ?? []).map((entry) => splitType(flag, entry));
  return mapOf(
    flag,
    columns.map(({ name, type }) => [name, type]),
  );
}

function renaming(entry: string): [string, string] {
  const names = entry.split(/(?<!\\):/).map((name) => name.replaceAll('\\:', ':'));
  if (names.length !== 2) throw new UsageError('--rename takes OLD:NEW. Write a colon within a name as \\:.');
  return [names[0], names[1]];
}

/** Whether each column is to be nullable, where the flags say. An id never is. */
function nullabilityOf(flags: Given): Map<string, boolean> {
  const required = [...(namesOf(flags['not-null']) ?? []), ...(namesOf(flags['unique-by']) ?? [])];
  const nullable = namesOf(flags.nullable) ?? [];
  const both = nullable.find((name) => required.includes(name));
  if (both !== undefined) throw new UsageError(`--nullable names ${quote(both)}, as --not-null or --unique-by does.`);
  return new Map([...required, ...nullable].map((name) => [name, nullable.includes(name)]));
}

/** A value may have colons too, so the name is the longest of the new columns' that the entry starts with. */
function defaultOf(entry: string, added: ReadonlyMap<string, string>): [name: string, value: unknown] {
  const [column] = [...added].filter(([name]) => entry.startsWith(`${name}:`)).sort(([a], [b]) => b.length - a.length);
  if (column === undefined) throw new UsageError('--default takes COLUMN:VALUE, for a column in --add-column.');
  const [name, type] = column;
  const text = entry.slice(name.length + 1);
  if (type === 'bool' && (text === 'true' || text === 'false')) return [name, text === 'true'];
  if (type.startsWith('timestamp') && /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text)) return [name, new JsonNumber(text)];
  return [name, type === 'json' ? jsonOf(name, text) : text];
}

function jsonOf(name: string, text: string): unknown {
  try {
    return parseExactly(text);
  } catch {
    throw new UsageError(`--default of ${quote(name)} must be JSON, as '{"a":1}' or '"text"'.`);
  }
}

/** An order's name has no colon, so its columns' names may. */
function orderOf(entry: string): [name: string, terms: string[] | undefined] {
  const [, name, terms] = /^([^:]+):(.+)$/s.exec(entry) ?? [];
  if (name === undefined) throw new UsageError('--add-order takes NAME:COLUMNS, as byCountry:country,-score.');
  return [name, namesOf([terms])];
}

function ordersOf(flags: Given): object | undefined {
  const added = mapOf('add-order', flags['add-order']?.map(orderOf) ?? []);
  const dropped = namesOf(flags['drop-order']) ?? [];
  const both = dropped.find((name) => added.has(name));
  if (both !== undefined)
    throw new UsageError(`--drop-order names ${quote(both)}; --add-order alone replaces an order.`);
  const steps = [...added, ...dropped.map((name) => [name, null])];
  return steps.length > 0 ? Object.fromEntries(steps) : undefined;
}

export function alterationOf(flags: Given): string {
  for (const flag of ['unique-by', 'keep-keys'] as const) {
    if (flags[`no-${flag}`] && flags[flag]) throw new UsageError(`Give --${flag} or --no-${flag}, not both.`);
  }
  const keepKeys = numberOf('keep-keys', flags['keep-keys'], /^\d+$/, 'a whole number');
  const [types, added] = [typesOf('type', flags), typesOf('add-column', flags)];
  const retyped = [...types.keys()].find((name) => added.has(name));
  if (retyped !== undefined) throw new UsageError(`--type names ${quote(retyped)}, whose type --add-column gives.`);
  const nullable = nullabilityOf(flags);
  const defaults = mapOf('default', flags.default?.map((entry) => defaultOf(entry, added)) ?? []);
  const changed = [...new Set([...types.keys(), ...nullable.keys()])].filter((name) => !added.has(name));
  const change = changed.map((name) => ({ name, type: types.get(name), nullable: nullable.get(name) }));
  const add = [...added].map(([name, type]) => {
    return { name, type, nullable: nullable.get(name) ?? true, default: defaults.get(name) };
  });
  const steps = {
    rename: flags.rename && Object.fromEntries(mapOf('rename', flags.rename.map(renaming))),
    drop: namesOf(flags['drop-column']),
    change: change.length > 0 ? change : undefined,
    add: add.length > 0 ? add : undefined,
    sortBy: namesOf(flags['sort-by']),
    uniqueBy: flags['no-unique-by'] ? null : namesOf(flags['unique-by']),
    orders: ordersOf(flags),
    keepKeys: flags['no-keep-keys'] ? null : keepKeys,
  };
  if (Object.values(steps).every((step) => step === undefined)) {
    throw new UsageError('Say what to change, as with --type price:float64.');
  }
  return stringify(steps);
}
