// What calls resolve to: the members of the HTTP answers.
import type { Column, Definition } from './definition.ts';

export interface Versioned {
  version: number;
}

export interface Description extends Definition, Versioned {
  readonly name: string;
  readonly columns: readonly Required<Column>[];
  readonly uniqueBy: readonly string[] | null;
  readonly count: number;
  readonly memoryBytes: number;
}

export interface Readiness {
  status: 'ok';
  writesStopped?: string;
  lag?: Record<string, number>;
}

export interface Bounds extends Versioned {
  found: boolean;
  lower: number;
  upper: number;
}

export interface Paged extends Versioned {
  /** The cursor of the next page, or null on the last. */
  next: string | null;
}

/** `On` and `Filter` are the call's `on` and `where`, each undefined without one. */
export type Extent<On, Filter> = [undefined, undefined] extends [On, Filter] ? number : number | null;

export interface Warned {
  /** Only if a bound seems meant for another column than it applies to. */
  warnings?: string[];
}

export interface Page<Item, Size = number> extends Paged, Warned {
  /** `count`, `start` and `end` are of the whole selection. Across groups or with `where` they are null, but for `count` with `limit: 0`. */
  count: Size;
  start: Size;
  end: Size;
  /** Of the first row here. */
  position: number | null;
  rows: Item[];
}

export interface Totals<Item> extends Paged, Warned {
  rows: Item[];
}

export interface Overlaps<Item> extends Paged {
  positions: number[];
  rows: Item[];
}

export interface Groups<Key> extends Paged, Warned {
  groups: { key: Key; start: number; count: number }[];
}

export interface Placed<Item> extends Versioned {
  position: number;
  row: Item;
}

export type Match<Item> = Placed<Item> | (Versioned & { position: null; row: null });

export interface Matches<Item> extends Versioned {
  positions: (number | null)[];
  rows: (Item | null)[];
}

export interface Rank<Item> extends Placed<Item> {
  rank: number;
  count: number;
  before: Item[];
  after: Item[];
}

/** In the order of the ids, with null for one that is unknown. */
export interface Ranks<Item> extends Matches<Item> {
  ranks: (number | null)[];
  counts: (number | null)[];
}

export interface Download extends Versioned {
  /** Fails, rather than ends, if the export is cut short. */
  body: ReadableStream<Uint8Array>;
}

export interface Digest extends Versioned, Warned {
  count: number;
  sha256: string;
}

export interface Inserted<Item = unknown> extends Versioned {
  inserted: number;
  replaced: number;
  ignored: number;
  positions?: number[];
  /** With `returning`: one for each row given, as it stands after the write. */
  rows?: Item[];
  warnings?: string[];
}

type Returned<Item, Returning> = Returning extends true ? { rows: Item[] } : { rows?: undefined };

export type Updated<Item, Returning> = Versioned & Warned & { updated: number } & Returned<Item, Returning>;
export type Deleted<Item, Returning> = Versioned & Warned & { deleted: number } & Returned<Item, Returning>;
