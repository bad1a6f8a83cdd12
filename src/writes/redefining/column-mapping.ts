import { invalidRequest, quote, quoteList } from '../../base/errors.ts';
import type { Vector } from '../../columns/vector.ts';
import { type Column, Definition, type DefinitionSpec } from '../../dataset/definition.ts';
import { membersAfter } from '../../dataset/optional-members.ts';
import type { Redefine } from '../command.ts';

/** Where a column of a new definition gets its values: from one of the old, or else the same value in each row. */
export interface Mapping {
  readonly column: Column;
  readonly source: Column | Vector;
}

/** What a change of definition comes to for the rows in one order. */
export interface Rearrangement {
  readonly definition: Definition;
  /** In the order of the new definition's columns. Their sources have the slots of the old tree. */
  readonly mappings: readonly Mapping[];
  /** Whether the rows must be sorted again. */
  readonly reorders: boolean;
  /** Whether the old leaves serve as they are. */
  readonly keepsRows: boolean;
}

/** And for a whole dataset. */
export interface Redefinition extends Rearrangement {
  readonly keepsIds: boolean;
  readonly orders: readonly Rearrangement[];
}

interface Planned {
  name: string;
  type: string;
  nullable: boolean;
  readonly source: Column | Vector;
}

export function isColumn(source: Column | Vector): source is Column {
  return 'slot' in source;
}

/** Takes the command's steps in their order. `version` is the one that it will make. */
export function redefinitionOf(old: Definition, count: number, command: Redefine, version: number): Redefinition {
  const planned = plannedColumns(old, count, command);
  const nameOf = (parameter: string, column: Column): string => {
    const name = planned.find(({ source }) => source === column)?.name;
    if (name !== undefined) return name;
    const detail = `drop takes ${quote(column.name)} out of ${parameter}; give the new ${parameter} in the same request.`;
    throw invalidRequest(detail, { column: column.name });
  };
  const termsOf = (parameter: string, { key, signs }: Definition): string[] =>
    key.map(({ index }, at) => (signs[at] < 0 ? '-' : '+') + nameOf(parameter, old.columns[index]));
  const ordersLeft = old.orders
    .filter(({ orderName }) => command.orders !== null && !Object.hasOwn(command.orders ?? {}, orderName as string))
    .map((order) => [order.orderName, termsOf(`order ${quote(order.orderName as string)}`, order)]);
  const spec: DefinitionSpec = {
    columns: planned,
    sortBy: command.sortBy ?? termsOf('sortBy', old),
    uniqueBy: command.uniqueBy ?? old.id.map((column) => nameOf('uniqueBy', column)),
    ...membersAfter({ ...old.spec, orders: Object.fromEntries(ordersLeft) }, command),
  };
  const areKept = (columns: readonly Column[], before: readonly Column[]): boolean =>
    columns.length === before.length &&
    columns.every(
      ({ index, type }, at) =>
        planned[index].source === old.columns[before[at].index] && type.name === before[at].type.name,
    );
  /** The old form of an order, if its rows stand as they did. */
  const keptOrder = ({ orderName, key, signs }: Definition): Definition | undefined => {
    const before = orderName === null ? old : old.findOrder(orderName);
    return before && areKept(key, before.key) && signs.every((sign, at) => sign === before.signs[at])
      ? before
      : undefined;
  };
  const rearrangementOf = (definition: Definition): Rearrangement => {
    const before = keptOrder(definition);
    const mappings = definition.columns.map((column) => {
      const { source } = planned[column.index];
      return { column, source: isColumn(source) ? (before ?? old).columns[source.index] : source };
    });
    const keepsRows = before !== undefined && areKept(definition.stored, before.stored);
    return { definition, mappings, reorders: before === undefined, keepsRows };
  };
  const unstamped = new Definition(spec);
  const orderedAt = (order: Definition): number => keptOrder(order)?.orderedAt ?? version;
  const definition = new Definition(spec, orderedAt(unstamped), unstamped.orders.map(orderedAt));
  const main = rearrangementOf(definition);
  return {
    ...main,
    keepsIds: !main.reorders && areKept(definition.id, old.id),
    orders: definition.orders.map(rearrangementOf),
  };
}

function plannedColumns(old: Definition, count: number, { rename, drop, change, add }: Redefine): Planned[] {
  let planned = old.columns.map((source): Planned => {
    return { name: source.name, type: source.type.name, nullable: source.nullable, source };
  });
  for (const [at, column] of named(
    planned,
    'rename',
    rename.map(({ from }) => from),
  ).entries())
    column.name = rename[at].to;
  checkNamesDiffer(planned, 'rename');
  const dropped = named(planned, 'drop', drop);
  planned = planned.filter((column) => !dropped.includes(column));
  for (const [at, column] of named(
    planned,
    'change',
    change.map(({ name }) => name),
  ).entries()) {
    column.type = change[at].type ?? column.type;
    column.nullable = change[at].nullable ?? column.nullable;
  }
  for (const { name, type, nullable, value } of add) {
    if (count > 0 && !nullable && value.isNull(0)) {
      const detail = `The new column ${quote(name)} needs a value for the ${count} rows that are there; give a default, or make it nullable.`;
      throw invalidRequest(detail, { column: name });
    }
    planned.push({ name, type, nullable, source: value });
  }
  checkNamesDiffer(planned, 'add');
  return planned;
}

function named(planned: readonly Planned[], step: string, names: readonly string[]): Planned[] {
  return names.map((name, at) => {
    if (names.indexOf(name) < at) throw invalidRequest(`${step} names ${quote(name)} twice.`, { column: name });
    const column = planned.find((other) => other.name === name);
    if (column !== undefined) return column;
    const known = quoteList(planned.map((other) => other.name));
    throw invalidRequest(
      `${step} names ${quote(name)}, which is not a column. At that step the columns are ${known}.`,
      { column: name },
    );
  });
}

function checkNamesDiffer(planned: readonly Planned[], step: string): void {
  const seen = new Set<string>();
  for (const { name } of planned) {
    if (seen.has(name)) throw invalidRequest(`${step} would leave two columns named ${quote(name)}.`, { column: name });
    seen.add(name);
  }
}
