// A change of definition, and the definition that it leads to.
import type {
  Column,
  Columns,
  ColumnType,
  Definition,
  Epoch,
  Named,
  Names,
  NewValue,
  OptionalMembers,
  OrdersOf,
} from './definition.ts';
import type { Timed, WriteOptions } from './queries.ts';

interface ColumnChange {
  readonly name: string;
  readonly type?: ColumnType;
  readonly nullable?: boolean;
}

interface NewColumn extends Column {
  /** Fills the rows that are there now. Later inserts do not get it. */
  readonly default?: NewValue<ColumnType, Epoch> | null;
}

/** Null removes a member. */
type MemberSteps = { readonly [Name in Exclude<keyof OptionalMembers, 'orders'>]?: OptionalMembers[Name] | null };

/** The steps are taken in this order, so the later ones use the new names. */
export interface Alteration<D extends Definition = Definition> extends MemberSteps, WriteOptions, Timed<Epoch> {
  readonly rename?: { readonly [Old in Names<D>]?: string };
  readonly drop?: readonly string[];
  readonly change?: readonly ColumnChange[];
  readonly add?: readonly NewColumn[];
  readonly sortBy?: readonly string[];
  /** Null removes the id. */
  readonly uniqueBy?: readonly string[] | null;
  /** Adds or replaces the orders that it names, and removes those that are null. Null for the whole removes all. */
  readonly orders?: { readonly [name: string]: readonly string[] | null } | null;
}

type Member<Of, Name, Otherwise> = Name extends keyof Of
  ? Of[Name] extends infer Value
    ? Value extends undefined
      ? Otherwise
      : Value
    : never
  : Otherwise;
type Listed<Steps, Step> = Member<Steps, Step, []> extends readonly (infer Item)[] ? Item : never;
type NameOf<Item> = Item extends { readonly name: infer Name } ? Name : never;

type Renamed<Name, Steps> = Member<Member<Steps, 'rename', unknown>, Name, Name> & string;
type RenamedEntry<Entry, Steps> = Entry extends `${infer Sign extends '+' | '-'}${infer Name}`
  ? `${Sign}${Renamed<Name, Steps>}`
  : Renamed<Entry, Steps> extends `${'+' | '-'}${string}`
    ? `+${Renamed<Entry, Steps>}`
    : Renamed<Entry, Steps>;
type RenamedOrder<List, Steps> = { readonly [Index in keyof List]: RenamedEntry<List[Index], Steps> };
type RenamedId<List, Steps> = { readonly [Index in keyof List]: Renamed<List[Index], Steps> };

type Changed<C, Name, Wanted> = {
  readonly name: Name;
  readonly type: Member<Wanted, 'type', Member<C, 'type', never>>;
  readonly nullable: Member<Wanted, 'nullable', Member<C, 'nullable', false>>;
};
type ChangeOf<Steps, Name, Found = Extract<Listed<Steps, 'change'>, { readonly name: Name }>> = [Found] extends [never]
  ? unknown
  : Found;

type Kept<C, Steps> = C extends Column
  ? Renamed<C['name'], Steps> extends Listed<Steps, 'drop'>
    ? never
    : Changed<C, Renamed<C['name'], Steps>, ChangeOf<Steps, Renamed<C['name'], Steps>>>
  : never;
type Added<C> = C extends Column ? Changed<C, C['name'], unknown> : never;

type Merged<Old, Given, Steps> = {
  readonly [Name in keyof Old as Exclude<Name, keyof Given>]: RenamedOrder<Old[Name], Steps>;
} & { readonly [Name in keyof Given as Given[Name] extends null ? never : Name]: NonNullable<Given[Name]> };
type NewOrders<D, Steps, Given = Member<Steps, 'orders', unknown>> = Given extends null
  ? Record<never, never>
  : Merged<OrdersOf<D>, Named<Given>, Steps>;

type Outcome<D extends Definition, Steps> = {
  readonly columns: readonly (Kept<Columns<D>, Steps> | Added<Listed<Steps, 'add'>>)[];
  readonly sortBy: Member<Steps, 'sortBy', RenamedOrder<D['sortBy'], Steps>>;
  readonly uniqueBy: Member<Steps, 'uniqueBy', RenamedId<Member<D, 'uniqueBy', null>, Steps>>;
  readonly orders: NewOrders<D, Steps>;
};

type Mentioned<D extends Definition, Steps> =
  Names<D> | Renamed<Names<D>, Steps> | Listed<Steps, 'drop'> | NameOf<Listed<Steps, 'change' | 'add'>>;

/** Rows are loosely typed if a name is known only at run time. */
export type Altered<D extends Definition, Steps> =
  string extends Mentioned<D, Steps>
    ? Definition
    : Outcome<D, Steps> extends infer Next extends Definition
      ? Next
      : Definition;
