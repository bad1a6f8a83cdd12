import fc from 'fast-check';
import { array, object } from '../model/json.ts';
import {
  type Column,
  cell,
  column,
  type Definition,
  has,
  isSortable,
  orderName,
  orderOf,
  ordersOf,
  termsOf,
  typesIn,
} from './definitions.ts';
import { type Given, maybe } from './operation.ts';

/** A change of definition that is sound, though stored values may not fit it, and the definition after it. */
export interface Redefinition {
  given: Given;
  definition: Definition;
}

const { stringify } = JSON;
const isKey = ({ sortBy, uniqueBy = [], orders }: Definition, column: Column) =>
  [...sortBy, ...uniqueBy, ...Object.values(orders).flatMap((order) => order.sortBy)].includes(column);

function replacing(definition: Definition, replacements: Map<Column, Column>): Definition {
  const replace = (list?: Column[]) => list?.map((column) => replacements.get(column) ?? column);
  const { columns, sortBy, uniqueBy } = definition;
  const orders = Object.fromEntries(
    Object.entries(definition.orders).map(([name, order]) => [name, { ...order, sortBy: replace(order.sortBy) }]),
  );
  return { ...definition, columns: replace(columns), sortBy: replace(sortBy), uniqueBy: replace(uniqueBy), orders };
}

type Step = (definition: Definition) => fc.Arbitrary<Redefinition>;

/** Swaps two names, or takes one that answers have a use for. */
const rename: Step = (definition) =>
  fc
    .tuple(fc.constantFrom(...definition.columns), fc.constantFrom('a', 'v', 'end', 'count', 'a_sum', 'v_last', 'é .'))
    .map(([old, name]) => {
      const holder = definition.columns.find((other) => other.name === name && other !== old);
      const replacements = new Map([[old, { ...old, name }]]);
      if (holder) replacements.set(holder, { ...holder, name: old.name });
      const names = [...replacements].map(([from, to]): [string, string] => [from.name, stringify(to.name)]);
      return { given: { rename: object(names) }, definition: replacing(definition, replacements) };
    });

const drop: Step = (definition) =>
  fc.constantFrom(...definition.columns.filter((column) => !isKey(definition, column))).map((gone) => ({
    given: { drop: [stringify(gone.name)] },
    definition: { ...definition, columns: definition.columns.filter((column) => column !== gone) },
  }));

/** Types that many values of this one fit, and a few of any kind. */
function targetsOf({ type }: Column): string[] {
  const kin = [/int|float|decimal/, /date|time/, /ip|cidr/].find((family) => family.test(type)) ?? /./;
  const alike = typesIn('all').filter((other) => kin.test(other));
  return [...alike, ...alike.map((_, i) => [type, 'string', 'category', 'json'][i % 4]), 'bool', 'int64'];
}

const change: Step = (definition) =>
  fc.constantFrom(...definition.columns).chain((old) => {
    const types = targetsOf(old).filter((type) => isSortable({ type }) || !isKey(definition, old));
    return fc.tuple(column(old.name, types), fc.nat(3)).map(([drawn, chance]) => {
      const nullable = !definition.uniqueBy?.includes(old) && (chance > 0 ? old.nullable : drawn.nullable);
      const entry = { name: old.name, type: drawn.type, nullable: nullable === old.nullable ? undefined : nullable };
      const changed = { ...drawn, nullable };
      return { given: { change: [stringify(entry)] }, definition: replacing(definition, new Map([[old, changed]])) };
    });
  });

const add: Step = (definition) => {
  const name = ['n', 'm', 'o'].find((unused) => definition.columns.every((other) => other.name !== unused));
  return column(name, typesIn('all')).chain((added) =>
    (added.nullable ? maybe(cell(added)) : cell(added)).map((fill) => ({
      given: {
        add: array([object({ name: `"${name}"`, type: `"${added.type}"`, nullable: added.nullable, default: fill })]),
      },
      definition: { ...definition, columns: [...definition.columns, added] },
    })),
  );
};

const sortBy: Step = (definition) =>
  orderOf(definition.columns).map((order) => ({
    given: { sortBy: termsOf(order).map((term) => stringify(term)) },
    definition: { ...definition, ...order },
  }));

const uniqueBy: Step = (definition) =>
  fc.shuffledSubarray(definition.columns.filter((column) => isSortable(column) && !column.nullable)).map((id) => {
    return {
      given: { uniqueBy: id.length > 0 ? id.map(({ name }) => stringify(name)) : 'null' },
      definition: { ...definition, uniqueBy: id.length > 0 ? id : undefined },
    };
  });

const orders: Step = (definition) =>
  fc
    .array(fc.tuple(orderName, fc.option(orderOf(definition.columns), { freq: 3 })), { minLength: 1, maxLength: 2 })
    .map((entries) => {
      const steps = Object.fromEntries(entries);
      const after = Object.entries({ ...definition.orders, ...steps }).filter(([, order]) => order !== null);
      return {
        given: { orders: stringify(ordersOf(steps)) },
        definition: { ...definition, orders: Object.fromEntries(after) },
      };
    });

export function redefinitions(before: Definition): fc.Arbitrary<Redefinition> {
  const canDrop = before.columns.length > 5 && before.columns.some((column) => !isKey(before, column));
  const steps = [
    rename,
    ...(canDrop ? [drop] : []),
    change,
    add,
    sortBy,
    uniqueBy,
    ...(has(before.scope, 3) ? [orders] : []),
  ];
  const taking = (soFar: fc.Arbitrary<Redefinition>, step: Step) =>
    soFar.chain(({ given, definition }) =>
      step(definition).map((next) => ({ ...next, given: { ...given, ...next.given } })),
    );
  return fc
    .oneof(
      fc.constant([change]),
      fc.subarray(steps, { minLength: 1, maxLength: 2 }),
      fc.subarray(steps, { minLength: 1 }),
    )
    .chain((chosen) => chosen.reduce(taking, fc.constant({ given: {}, definition: before })));
}
