// What calls take. Apart from CallOptions and WriteOptions, the members are the parameters of the HTTP routes.
import type {
  Bound,
  ColumnType,
  Condition,
  Definition,
  Epoch,
  GroupBy,
  Id,
  Increments,
  Key,
  Names,
  NewRow,
  NumberNames,
  SortColumn,
} from './definition.ts';
import type { Spellings } from './spellings.ts';
import type { NoStrayTests, Where } from './where.ts';

export interface CallOptions {
  readonly signal?: AbortSignal;
  /** For the whole call with its retries; for an export, for each wait on the server. */
  readonly timeoutMs?: number;
}

export interface WriteOptions extends CallOptions {
  /** Refuse the write with `version_mismatch` unless the dataset is at this version. */
  readonly ifVersion?: number;
  /** A random one by default. */
  readonly idempotencyKey?: string;
}

export interface ReadOptions extends CallOptions {
  /** Wait briefly for this version, to read a write on another replica. */
  readonly minVersion?: number;
}

/**
 * For an option that changes the type of the answer. In `Parameters<Dataset['range']>` the option's type may be
 * anything, undefined too. There it is left out, so that such a query gets the plain answer.
 */
export type Decided<Option> = undefined extends Option ? undefined : Option;

/** An inferred query, with no member that `Known` lacks. */
export type Exactly<Query, Known> = Query & Known & Record<Exclude<keyof Query, keyof Known>, undefined>;

export type Units = Epoch | undefined;
export type OneOrMore<Name> = Name | readonly Name[];
/** A number, or for dates and times a duration such as `15m`. */
type Distance = number | bigint | string;

/** A call's `Unit` is that of its `epoch`, or undefined without one. The types of its timestamps follow from it. */
export interface Timed<Unit> {
  /** Timestamps are answered as numbers that count this unit from 1970, and may be given so. */
  readonly epoch?: Decided<Unit>;
}

/** A call's `Order` is its `order`, or undefined without one. The types of its keys, bounds and groups follow from it. */
export interface Ordered<Order> {
  /** One of the definition's `orders`. The call is answered as if that were its `sortBy`. */
  readonly order?: Decided<Order>;
}

/** Keeps a row's type from deciding the unit. `NoInfer` would need TypeScript 5.4. */
export type Given<Unit> = [Unit][Unit extends unknown ? 0 : never];

/** `Filter` is for a call whose answer's type follows from its `where`. */
interface Filtered<D extends Definition, Unit, Filter = unknown> {
  /** Acts as though the dataset held only the rows that pass. Positions stay those of all rows. */
  readonly where?: Filter & Where<D, Given<Unit>>;
}

/** An inferred query whose `where` is checked as one that is not inferred would be. */
export type ExactlyFiltered<Query, Known> = Exactly<Query, Known> & {
  readonly where?: NoStrayTests<Given<Query>['where' & keyof Query], NonNullable<Known['where' & keyof Known]>>;
};

interface Run<D extends Definition, Unit, Filter = unknown> extends Timed<Unit>, Filtered<D, Unit, Filter> {
  readonly key?: Key<D, Unit>;
  /** The comparisons are on the column `on`: by default, the sort column that follows those in `key`. */
  readonly gt?: Bound<D, Unit>;
  readonly gte?: Bound<D, Unit>;
  readonly lt?: Bound<D, Unit>;
  readonly lte?: Bound<D, Unit>;
  readonly startsWith?: string;
  readonly start?: number;
  readonly end?: number;
}

export interface Selection<D extends Definition, Unit, On = SortColumn<D>, Filter = unknown>
  extends Run<D, Unit, Filter> {
  /** A sort column. A later one than follows `key` makes a run of rows for each group of the columns before it. */
  readonly on?: On;
  /** Keeps the first rows of each run. `-n` keeps all but the last n. */
  readonly head?: number;
  /** Keeps the last rows of each run. `-n` keeps all but the first n. */
  readonly tail?: number;
}

export interface Slice {
  readonly reverse?: boolean;
  readonly skip?: number;
  readonly limit?: number;
}

interface Selecting<Name> extends ReadOptions {
  readonly select?: readonly Name[];
}

export interface RowsQuery<D extends Definition, Name, Unit, On = SortColumn<D>, Filter = unknown>
  extends Selection<D, Unit, On, Filter>,
    Selecting<Name> {}

export interface RangeQuery<D extends Definition, Name, Unit, On = SortColumn<D>, Filter = unknown>
  extends RowsQuery<D, Name, Unit, On, Filter>,
    Slice {
  readonly cursor?: string;
}

/** For a page whose `count`, `start` and `end` can be null only with `on` or `where`. */
export type PageQuery<D extends Definition, Name, Unit, On, Filter> = RangeQuery<
  D,
  Name,
  Unit,
  Decided<On>,
  Decided<Filter> & NoStrayTests<Given<Filter>, Where<D, Given<Unit>>>
>;

type OneOf<Members> = {
  [Name in keyof Members]: Pick<Members, Name> & { readonly [Other in Exclude<keyof Members, Name>]?: never };
}[keyof Members];

interface Steps {
  readonly offset: number;
  readonly lead: number;
  readonly lag: number;
  /** Takes the value from the last row whose `on` value is at least this far below. */
  readonly ago: Distance;
}

/** Which other rows a row sees. */
interface Horizon<D extends Definition> {
  readonly groupBy?: GroupBy<D>;
  readonly edge?: 'window' | 'dataset';
}

export type ShiftQuery<D extends Definition, Name, Moved, Suffix, Unit, On, Filter> = PageQuery<
  D,
  Name,
  Unit,
  On,
  Filter
> &
  Horizon<D> &
  OneOf<Steps> & {
    readonly column: OneOrMore<Moved>;
    /** How much further back than `ago` the row may be. */
    readonly tolerance?: Distance;
    readonly default?: NewRow<D, Unit>[Moved & keyof NewRow<D, Unit>] | null;
    readonly ignoreNulls?: boolean;
    readonly suffix?: Suffix;
  };

/** Each column named adds `<column>_<measure>` to the rows of the answer. */
export interface Measures<D extends Definition = Definition> {
  readonly count?: OneOrMore<Names<D>>;
  readonly sum?: OneOrMore<NumberNames<D>>;
  readonly mean?: OneOrMore<NumberNames<D>>;
  readonly min?: OneOrMore<Names<D>>;
  readonly max?: OneOrMore<Names<D>>;
  readonly first?: OneOrMore<Names<D>>;
  readonly last?: OneOrMore<Names<D>>;
}

export interface RollingQuery<D extends Definition, Unit>
  extends RangeQuery<D, Names<D>, Unit>,
    Measures<D>,
    Horizon<D> {
  /** The window is this row and those before it, so many in all. With neither this nor `span`, it is all of them. */
  readonly size?: number;
  /** The window is the rows whose `on` value is less than this far below that of this row. */
  readonly span?: Distance;
}

/** A column that an answer of `aggregate` may have. Underscores go in front of a name that is taken. */
type AnswerName<D extends Definition> = SortColumn<D> | 'count' | `${Names<D>}_${keyof Measures}` | `_${string}`;
type AnswerOrder<D extends Definition> = `${'' | '+' | '-'}${AnswerName<D>}`;

export interface AggregateQuery<D extends Definition, Unit> extends Selection<D, Unit>, Measures<D>, ReadOptions {
  readonly groupBy?: GroupBy<D>;
  /** The width of buckets of the `on` column. Dates and times also take whole `w`, `mo` or `y`. */
  readonly every?: Distance;
  /** Where one bucket starts. */
  readonly origin?: Bound<D, Unit>;
  /** An IANA name. Buckets of whole days or more then start at its midnights. */
  readonly timeZone?: string;
  /** Answer empty buckets too. */
  readonly fill?: boolean;
  /** Let the groups that `key` and `groupBy` leave open before `on` share their buckets. */
  readonly merge?: boolean;
  /** Columns of the answer to sort it by, each with `-` in front to descend. It needs `limit`, and has no next page. */
  readonly sortBy?: AnswerOrder<D> | readonly AnswerOrder<D>[];
  readonly reverse?: boolean;
  readonly limit?: number;
  readonly cursor?: string;
}

interface IntervalEnd<D extends Definition> {
  /** The column that holds the last point of each row's interval. */
  readonly through?: Names<D>;
  /** The column that holds the first point past it. */
  readonly until?: Names<D>;
}

export interface OverlapsQuery<D extends Definition, Name, Unit>
  extends IntervalEnd<D>,
    Selecting<Name>,
    Timed<Unit>,
    Filtered<D, Unit> {
  /** Values for the sort columns before the one where the intervals start. */
  readonly key?: Key<D, Unit>;
  /** The sort column where the intervals start. One after the next to `key` looks in every group before it. */
  readonly on?: SortColumn<D>;
  readonly at?: Bound<D, Unit>;
  /** In place of `at`: the stretch from here up to `to`, which is not in it. */
  readonly from?: Bound<D, Unit>;
  readonly to?: Bound<D, Unit>;
  readonly limit?: number;
  readonly cursor?: string;
}

export interface AsofOptions<D extends Definition, Name, Unit>
  extends IntervalEnd<D>,
    Selecting<Name>,
    Timed<Unit>,
    Filtered<D, Unit> {
  readonly direction?: 'backward' | 'forward' | 'nearest';
  readonly exact?: boolean;
  readonly tolerance?: Distance;
  /** Of all the intervals that hold the point, find the one that starts last. */
  readonly nested?: boolean;
}

export interface GroupsQuery<D extends Definition, Unit> extends Run<D, Unit>, ReadOptions {
  readonly groupBy?: GroupBy<D>;
  readonly minCount?: number;
  readonly limit?: number;
  readonly cursor?: string;
}

export interface RanksOptions<D extends Definition, Name, Unit>
  extends Selecting<Name>,
    Timed<Unit>,
    Filtered<D, Unit> {
  readonly groupBy?: GroupBy<D>;
}

export interface RankOptions<D extends Definition, Name, Unit> extends RanksOptions<D, Name, Unit> {
  readonly around?: number;
}

export interface ExportQuery<D extends Definition, Unit> extends RowsQuery<D, Names<D>, Unit> {
  readonly format?: 'ndjson' | 'csv' | 'arrow';
  readonly escapeFormulas?: boolean;
  readonly int64?: 'number' | 'string';
}

export interface InsertOptions<D extends Definition = Definition, Unit = Epoch>
  extends WriteOptions,
    Spellings,
    Timed<Unit> {
  /** Columns to leave out. */
  readonly omit?: readonly string[];
  readonly ties?: 'last' | 'first';
  /** What to do with a row whose id is taken. `update` needs `add` or `set`. */
  readonly onConflict?: 'error' | 'replace' | 'ignore' | 'update';
  /** The columns that an update adds to. */
  readonly add?: OneOrMore<NumberNames<D>>;
  /** The columns that it overwrites. */
  readonly set?: OneOrMore<Names<D>>;
  /** Replace or update only if the row given has a greater value in this column than the stored one. */
  readonly ifGreater?: Names<D>;
  readonly ifLess?: Names<D>;
  readonly positions?: boolean;
  /** Answer each row as it stands after the write. */
  readonly returning?: boolean;
}

/** A stream can be sent only once. To allow retries, give a function that opens it anew. */
export type FileBody = string | Uint8Array | Blob | ReadableStream<Uint8Array> | (() => ReadableStream<Uint8Array>);

export interface LoadOptions<D extends Definition = Definition, Unit = Epoch> extends InsertOptions<D, Unit> {
  readonly format: 'csv' | 'tsv' | 'json' | 'ndjson' | 'arrow';
  /** Whether the file is gzipped already. */
  readonly gzip?: boolean;
  readonly charset?: string;
  /** Replace all rows in one step. */
  readonly replace?: boolean;
  /** Creates the dataset from the file if it does not exist. */
  readonly sortBy?: readonly string[];
  readonly uniqueBy?: readonly string[];
  readonly type?: readonly `${string}:${ColumnType}`[];
  readonly delimiter?: string;
  /** The names, for a file with no header or JSON rows that are lists. */
  readonly columns?: readonly string[];
  /** From 1. With 0 there is none, and cells are in the order of the dataset's columns. */
  readonly headerRow?: number;
  readonly firstLine?: number;
  /** A negative one leaves out that many lines at the end. */
  readonly lastLine?: number;
  /** The member of a JSON file that holds its rows, such as `result.items`. */
  readonly path?: string;
}

export interface Edit<D extends Definition, Unit> extends WriteOptions, Timed<Unit> {
  readonly set?: Partial<NewRow<D, Given<Unit>>>;
  readonly add?: Increments<D>;
}

interface Conditional<D extends Definition, Unit> {
  /** Refuse the write with `condition_failed` unless the row with this id is there, and has these values. */
  readonly if?: Condition<D, Given<Unit>>;
}

export interface Choice<D extends Definition, Returning, Unit> extends Selection<D, Unit>, Slice, WriteOptions {
  /** Needed to choose every row. */
  readonly all?: boolean;
  readonly returning?: Returning;
}

export interface Patch<D extends Definition, Unit> extends Edit<D, Unit>, Conditional<D, Unit> {}

export interface Deletion<D extends Definition, Returning, Unit>
  extends Choice<D, Returning, Unit>,
    Conditional<D, Unit> {
  readonly id?: Id<D, Unit>;
  /** Unknown and repeated ids are passed over. */
  readonly ids?: readonly Id<D, Unit>[];
}
