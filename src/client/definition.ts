// What a definition says about the types of rows, keys and ids. Nothing here exists at run time.
import type { JsonNumber } from './json.ts';

type BigType = 'int64' | 'uint64';
type SmallType = `${'int' | 'uint'}${8 | 16 | 32}`;
type NumberType = SmallType | 'float32' | 'float64';
type DecimalType = `decimal(${number},${number})`;
/** The unit in which a call counts time from 1970. */
export type Epoch = 's' | 'ms' | 'us' | 'ns';
type TimestampType = 'timestamp' | `timestamp(${Epoch})`;
type TimeType = 'date' | TimestampType;
type TextType = 'string' | 'category' | 'ip' | 'cidr';
export type ColumnType = 'bool' | BigType | NumberType | DecimalType | TimeType | TextType | 'json';

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable?: boolean;
}

/** What a definition has only when it is set. */
export interface OptionalMembers {
  /** Up to 8 more orders of the same rows, by name, each written as `sortBy` is. */
  readonly orders?: { readonly [name: string]: readonly string[] };
  /** How many idempotency keys the dataset remembers: 10,000 to 5,000,000. */
  readonly keepKeys?: number;
}

/** Write it `as const`, or in the call, and the types of rows, keys and ids follow from it. */
export interface Definition extends OptionalMembers {
  readonly columns: readonly Column[];
  /** A leading `-` makes a column descending. */
  readonly sortBy: readonly string[];
  readonly uniqueBy?: readonly string[] | null;
}

export type OrdersOf<D> = 'orders' extends keyof D ? Named<NonNullable<D['orders' & keyof D]>> : Record<never, never>;
/** What a call's `order` may be. */
export type OrderName<D> = (keyof OrdersOf<D> & string) | undefined;

/** The definition that a call with this `order` sees. */
export type InOrder<D extends Definition, Order> = undefined extends Order
  ? D
  : Omit<D, 'sortBy'> & { readonly sortBy: OrdersOf<D>[Order & keyof OrdersOf<D>] } extends infer Sorted extends
        Definition
    ? Sorted
    : never;
/** A name of digits would be a number to `keyof`. */
export type Named<Members> = { [Name in keyof Members as `${Name & (string | number)}`]: Members[Name] };

type Json = null | boolean | number | string | JsonNumber | Json[] | { [name: string]: Json };

/** Seconds or milliseconds to the millisecond have at most 15 digits, which a number always holds. */
type Count<Type, Unit> = Unit extends 'ns'
  ? bigint
  : [Type, Unit] extends ['timestamp(s)' | 'timestamp(ms)', 's' | 'ms']
    ? number
    : number | JsonNumber;

/** `Unit` is the call's `epoch`, here and below. */
type Value<Type, Unit> = Type extends TimestampType
  ? undefined extends Unit
    ? string
    : Count<Type, Unit>
  : Plain<Type>;

type Plain<Type> = Type extends BigType
  ? bigint
  : Type extends NumberType
    ? number
    : Type extends 'bool'
      ? boolean
      : Type extends 'json'
        ? Exclude<Json, null>
        : string;

/** `object` for json, since an interface never fits an index signature. */
export type NewValue<Type, Unit = undefined> =
  | Plain<Type>
  | (Type extends TimestampType ? (undefined extends Unit ? never : number | bigint | JsonNumber) : never)
  | (Type extends TimeType ? Date : Type extends DecimalType | 'json' ? number | bigint : never)
  | (Type extends 'json' ? object : never);

/** A probe need not be storable: 2.5 may probe an integer column, and null any column. */
export type Probe<Type, Unit> =
  null | (Type extends BigType | NumberType ? number | bigint : NewValue<Exclude<Type, 'json'>, Unit>);

export type Columns<D extends Definition> = D['columns'][number];
type NullOf<C> = true extends C['nullable' & keyof C] ? null : never;
export type TypeOf<D extends Definition, Name> =
  string extends Names<D> ? ColumnType : Extract<Columns<D>, { readonly name: Name }>['type'];

/** Shows an intersection as one object. */
export type Flat<Members> = { [Name in keyof Members]: Members[Name] } & {};

export type Names<D extends Definition> = Columns<D>['name'];

/** A row as it is read. */
export type Row<D extends Definition = Definition, Unit = undefined> = {
  [C in Columns<D> as C['name']]: Value<C['type'], Unit> | NullOf<C>;
};

type NewCells<C extends Column, Unit> = {
  readonly [Each in C as Each['name']]: NewValue<Each['type'], Unit> | NullOf<Each>;
};
type Nullable<C> = C extends unknown ? (null extends NullOf<C> ? C : never) : never;

/** A row as it is written: nullable columns may be left out. */
export type NewRow<D extends Definition = Definition, Unit = undefined> = Flat<
  NewCells<Exclude<Columns<D>, Nullable<Columns<D>>>, Unit> & Partial<NewCells<Nullable<Columns<D>>, Unit>>
>;

export type Selected<D extends Definition, Name, Unit> = Pick<Row<D, Unit>, Name & keyof Row<D, Unit>>;

export type Shifted<D extends Definition, Name extends string, Suffix extends string, Unit> = {
  [Each in Name as `${Each}${Suffix}`]: Row<D, Unit>[Each & keyof Row<D, Unit>] | null;
};

/** Integers of any width add up to a bigint. */
export type Sum<Type> = Type extends BigType | SmallType ? bigint : Type extends DecimalType ? string : number;

/** Values that a row is expected to have. */
export type Condition<D extends Definition, Unit> = {
  readonly [C in Columns<D> as C['name']]?: NewValue<C['type'], Unit> | Probe<C['type'], Unit>;
};

export type Increments<D extends Definition> = {
  readonly [C in Columns<D> as [Extract<C['type'], BigType | NumberType | DecimalType>] extends [never]
    ? never
    : C['name']]?: NewValue<Extract<C['type'], BigType | NumberType | DecimalType>>;
};

export type NumberNames<D extends Definition> = keyof Increments<D> & Names<D>;

export type SortName<Entry> = Entry extends `${'+' | '-'}${infer Name}` ? Name : Entry;
export type SortColumn<D extends Definition> = SortName<D['sortBy'][number]>;
type SortNames<Entries> = { readonly [Index in keyof Entries]: SortName<Entries[Index]> };
type Probes<D extends Definition, List, Unit> = { readonly [Index in keyof List]: Probe<TypeOf<D, List[Index]>, Unit> };
type Values<D extends Definition, List, Unit> = {
  readonly [Index in keyof List]: Row<D, Unit>[List[Index] & keyof Row<D, Unit>];
};

/** The first one or more items of a list. */
type Leading<List> = List extends readonly [...infer Rest, unknown]
  ? List | Leading<readonly [...Rest]>
  : List extends readonly []
    ? never
    : List;

/** A list of one may be given as its item. */
type OrItem<List> = List | (List extends readonly (infer Item)[] ? (1 extends List['length'] ? Item : never) : never);

/** Values for the first one or more sort columns. */
export type Key<D extends Definition, Unit> = OrItem<Leading<Probes<D, SortNames<D['sortBy']>, Unit>>>;
export type Bound<D extends Definition, Unit> = Probe<TypeOf<D, SortColumn<D>>, Unit>;
export type GroupBy<D extends Definition> = OrItem<Leading<SortNames<D['sortBy']>>>;
export type GroupKey<D extends Definition, Unit> = Leading<Values<D, SortNames<D['sortBy']>, Unit>>;
/** Never, without `uniqueBy`. */
export type Id<D extends Definition, Unit> = OrItem<Probes<D, NonNullable<D['uniqueBy' & keyof D]>, Unit>>;
