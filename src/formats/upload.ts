import type { Limits } from '../base/limits.ts';
import type { Memory } from '../base/memory.ts';
import type { Reservation } from '../base/reservation.ts';
import type { Definition } from '../dataset/definition.ts';
import type { Batch } from '../tree/leaves/chunk.ts';
import type { TimeUnit } from '../types/timestamp-type.ts';

/** A request's body, received whole and decompressed. It is in memory or in a spool file, and can be read again. */
export interface Upload {
  readonly size: number;
  /** How far the latest pass over it has come, if its reader says. */
  readBytes?: number;
  /** The `charset` of its `Content-Type`, in lower case. */
  readonly charset: string | null;
  /** The bytes in order, in pieces of any size. The caller may keep them, but not change them. */
  chunks(): AsyncIterable<Uint8Array>;
  /** All bytes in one buffer, which counts against the memory budget. No promise if they came in one piece. */
  whole(): Buffer | Promise<Buffer>;
}

/** What a dataset is to be created with, where the body supplies its columns. */
export interface Creation {
  readonly sortBy: readonly string[];
  readonly uniqueBy: readonly string[] | null;
  /** Type names by column, in place of inference. */
  readonly types: ReadonlyMap<string, string>;
}

/** What the request says about its body, where the body itself cannot. These are the route's parameters. */
export interface FileHints {
  // Where the rows are.
  readonly delimiter?: string;
  /** The header's line, from 1; or 0 for none. */
  readonly headerRow?: number;
  readonly columns?: readonly string[];
  readonly firstLine?: number;
  readonly lastLine?: number;
  readonly path?: string;
  readonly omit?: readonly string[];
  // How values are spelled. `SpellingRules` gives these their meaning.
  readonly lenient?: boolean;
  readonly null?: readonly string[];
  readonly decimalMark?: '.' | ',';
  readonly dateOrder?: 'dmy' | 'mdy';
  readonly firstYear?: number;
  /** Each is `COLUMN:FORMAT`. */
  readonly timeFormat?: readonly string[];
  readonly timeZone?: string;
  readonly ambiguousTime?: 'earlier' | 'later';
  readonly epoch?: TimeUnit;
}

export interface ReadContext {
  readonly limits: Limits;
  readonly reservation: Reservation;
  /** How much of the body has been read, from 0 to 1, if that is known. */
  readShare?(): number;
  /** Where large arrays come from, if the request has a place of its own. */
  readonly memory?: Memory;
  readonly hints: FileHints;
}

export interface ReadRows {
  readonly definition: Definition;
  /** Columns in the definition's order. Every value fits, and only nullable columns hold nulls. */
  readonly rows: Batch;
  readonly warnings: readonly string[];
}

/** Turns a body into typed rows or throws a `Refusal`, never holding the event loop for more than a few milliseconds. */
export type RowReader = (
  upload: Upload,
  target: Definition | Creation,
  context: ReadContext,
) => ReadRows | Promise<ReadRows>;
