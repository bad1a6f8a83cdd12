// The rows of aggregate and rolling, as the query asks for them. answer-columns.ts does the same at run time.
import type { Page, Totals } from './answers.ts';
import type { Definition, Flat, Names, Row, Selected, SortName, Sum, TypeOf } from './definition.ts';
import type { Measures } from './queries.ts';

/** Undefined, if the query leaves it out. */
type Option<Query, Name> = Name extends keyof Query ? Query[Name] : undefined;
type Items<List> = (List extends readonly (infer Item)[] ? Item : List) & string;

/** The members that an option brings, which are optional where it is. */
type IfGiven<Value, Members> = [Value] extends [undefined]
  ? unknown
  : undefined extends Value
    ? Partial<Members>
    : Members;

export type UnitOf<Query> = Option<Query, 'epoch'>;

/** With as many underscores in front as make it a new name. */
type Free<Name extends string, Taken> = string extends Taken
  ? Name
  : Name extends Taken
    ? Free<`_${Name}`, Taken>
    : Name;

type Cell<D extends Definition, Name, Unit> = Row<D, Unit>[Name & keyof Row<D, Unit>];

type Result<D extends Definition, Measure, Name, Unit> = Measure extends 'count'
  ? number
  : null | (Measure extends 'sum' ? Sum<TypeOf<D, Name>> : Measure extends 'mean' ? number : Cell<D, Name, Unit>);

type Asked<Query, Measure = keyof Measures> = Measure extends string
  ? Items<Option<Query, Measure>> extends infer Name
    ? Name extends string
      ? { measure: Measure; name: Name }
      : never
    : never
  : never;

type Measured<D extends Definition, Query, Taken> = {
  [Each in Asked<Query> as Free<`${Each['name']}_${Each['measure']}`, Taken>]: Result<
    D,
    Each['measure'],
    Each['name'],
    UnitOf<Query>
  >;
};

/** The sort column after those in the key. */
type Next<D extends Definition, Key> = SortName<
  D['sortBy'][Key extends undefined ? 0 : Key extends readonly unknown[] ? Key['length'] : 1]
>;
type On<D extends Definition, Query, Given = Option<Query, 'on'>> = Given extends string
  ? Given
  : Next<D, Option<Query, 'key'>>;
type Bucket<D extends Definition, Query> = [Option<Query, 'every'>] extends [undefined] ? never : On<D, Query>;
type Grouped<Query> = Items<Option<Query, 'groupBy'>>;

type Total<D extends Definition, Query, Taken = Grouped<Query> | Bucket<D, Query>> = Flat<
  Selected<D, Grouped<Query>, UnitOf<Query>> &
    IfGiven<
      Option<Query, 'every'>,
      { [Name in Bucket<D, Query> & string]: NonNullable<Cell<D, Name, UnitOf<Query>>> }
    > &
    Record<Free<'count', Taken>, number> &
    Measured<D, Query, Taken | Free<'count', Taken>>
>;

export type AggregatePage<D extends Definition, Query> = Totals<Total<D, Query>> &
  IfGiven<
    Option<Query, 'timeZone'>,
    {
      /** The IANA release of the rules that were used. */
      zoneRules: string;
    }
  >;

type Shown<D extends Definition, Select> = [Select] extends [undefined] ? Names<D> : Items<Select>;

export type RollingPage<D extends Definition, Query, Name = Shown<D, Option<Query, 'select'>>> = Page<
  Flat<Selected<D, Name, UnitOf<Query>> & Measured<D, Query, Name>>,
  [Option<Query, 'on'> | Option<Query, 'where'>] extends [undefined] ? number : number | null
>;
