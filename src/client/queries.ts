// What calls take. Apart from CallOptions and WriteOptions, the members are the parameters of the HTTP routes.
import type { Bound, ColumnType, Definition, GroupBy, Id, Increments, Key, Names, NewRow } from './definition.ts';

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

interface Selection<D extends Definition> {
  readonly key?: Key<D>;
  /** The comparisons are on the sort column that follows those in `key`. */
  readonly gt?: Bound<D>;
  readonly gte?: Bound<D>;
  readonly lt?: Bound<D>;
  readonly lte?: Bound<D>;
  readonly startsWith?: string;
  readonly start?: number;
  readonly end?: number;
}

interface Slice {
  readonly reverse?: boolean;
  readonly skip?: number;
  readonly limit?: number;
}

interface Selecting<Name> extends ReadOptions {
  readonly select?: readonly Name[];
}

export interface RowsQuery<D extends Definition, Name> extends Selection<D>, Selecting<Name> {}

export interface RangeQuery<D extends Definition, Name> extends RowsQuery<D, Name>, Slice {
  readonly cursor?: string;
}

type OneOf<Name extends string> = {
  [Given in Name]: { readonly [Each in Given]: number } & { readonly [Other in Exclude<Name, Given>]?: never };
}[Name];

export type ShiftQuery<D extends Definition, Name, Moved, Suffix> = RangeQuery<D, Name> &
  OneOf<'offset' | 'lead' | 'lag'> & {
    readonly column: Moved | readonly Moved[];
    readonly groupBy?: GroupBy<D>;
    readonly edge?: 'window' | 'dataset';
    readonly default?: NewRow<D>[Moved & keyof NewRow<D>] | null;
    readonly ignoreNulls?: boolean;
    readonly suffix?: Suffix;
  };

export interface AsofOptions<D extends Definition, Name> extends Selecting<Name> {
  readonly direction?: 'backward' | 'forward' | 'nearest';
  readonly exact?: boolean;
  /** A number, or for dates and times a duration such as `15m`. */
  readonly tolerance?: number | bigint | string;
  readonly through?: Names<D>;
  readonly until?: Names<D>;
}

export interface GroupsQuery<D extends Definition> extends Selection<D>, ReadOptions {
  readonly groupBy?: GroupBy<D>;
  readonly minCount?: number;
  readonly limit?: number;
  readonly cursor?: string;
}

export interface RankOptions<D extends Definition, Name> extends Selecting<Name> {
  readonly groupBy?: GroupBy<D>;
  readonly around?: number;
}

export interface ExportQuery<D extends Definition> extends RowsQuery<D, Names<D>> {
  readonly format?: 'ndjson' | 'csv' | 'arrow';
  readonly escapeFormulas?: boolean;
  readonly int64?: 'number' | 'string';
}

export interface InsertOptions extends WriteOptions {
  readonly ties?: 'last' | 'first';
  readonly onConflict?: 'error' | 'replace' | 'ignore';
  readonly positions?: boolean;
}

/** A stream can be sent only once. To allow retries, give a function that opens it anew. */
export type FileBody = string | Uint8Array | Blob | ReadableStream<Uint8Array> | (() => ReadableStream<Uint8Array>);

export interface LoadOptions extends InsertOptions {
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
  readonly decimalMark?: '.' | ',';
  readonly dateOrder?: 'dmy' | 'mdy';
  readonly headerRow?: number;
}

export interface Patch<D extends Definition> extends WriteOptions {
  readonly set?: Partial<NewRow<D>>;
  readonly add?: Increments<D>;
}

export interface Deletion<D extends Definition, Returning> extends Selection<D>, Slice, WriteOptions {
  readonly id?: Id<D>;
  /** Needed to delete every row. */
  readonly all?: boolean;
  readonly returning?: Returning;
}
