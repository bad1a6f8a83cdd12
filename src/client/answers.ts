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

export interface Page<Item> extends Paged {
  /** `count`, `start` and `end` are of the whole selection. */
  count: number;
  start: number;
  end: number;
  /** Of the first row here. */
  position: number | null;
  rows: Item[];
}

export interface Groups<Key> extends Paged {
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

export interface Download extends Versioned {
  /** Fails, rather than ends, if the export is cut short. */
  body: ReadableStream<Uint8Array>;
}

export interface Digest extends Versioned {
  count: number;
  sha256: string;
}

export interface Inserted extends Versioned {
  inserted: number;
  replaced: number;
  ignored: number;
  positions?: number[];
  warnings?: string[];
}

export type Deleted<Item, Returning> = Versioned & { deleted: number } & (Returning extends true
    ? { rows: Item[] }
    : { rows?: undefined });
