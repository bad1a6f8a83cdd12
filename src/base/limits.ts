import { Refusal } from './errors.ts';

const KIB = 1024;
const MIB = 1024 * KIB;
const GIB = 1024 * MIB;

/** Limits that an operator may change. They are checked before a write is logged, so replays never depend on them. */
export interface Limits {
  /** A JSON body, after decompression. */
  readonly jsonBytes: number;
  /** Any other body, after decompression. */
  readonly fileBytes: number;
  readonly valueBytes: number;
  /** The values of one row's sort key together, and likewise of its id and of its key in each order. */
  readonly keyBytes: number;
  readonly batchKeys: number;
  readonly pageRows: number;
  /** Writes that are being received or wait for the log. */
  readonly queuedWrites: number;
  /** How long a connection may move no bytes while a request or an answer is under way. */
  readonly stallMs: number;
  /** How long a whole request may take to arrive, and a streamed answer to leave. */
  readonly transferMs: number;
  /** How long a connection is kept open between requests. */
  readonly keepAliveMs: number;
  readonly minVersionWaitMs: number;
}

export const DEFAULT_LIMITS: Limits = {
  jsonBytes: 64 * MIB,
  fileBytes: GIB,
  valueBytes: MIB,
  keyBytes: 4 * KIB,
  batchKeys: 1_000_000,
  pageRows: 100_000,
  queuedWrites: 1024,
  stallMs: 30_000,
  transferMs: 30 * 60_000,
  keepAliveMs: 72_000,
  minVersionWaitMs: 2000,
};

export const DEFAULT_PAGE_ROWS = 100;
export const MAX_COLUMNS = 1024;
export const MAX_COLUMN_NAME_BYTES = KIB;
export const MAX_SORT_COLUMNS = 8;
export const MAX_ORDERS = 8;
/** Orders are named so too. */
export const DATASET_NAME = /^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$/;
/** In one `where`. A list is one test. */
export const MAX_TESTS = 256;
/** In all the lists of one `where` together. */
export const MAX_LISTED_VALUES = 100_000;
/** That `fill` may make for `sortBy` to go through, since no page then bounds them. */
export const MAX_SORTED_EMPTY_BUCKETS = 1_000_000;
export const MAX_NESTING = 32;
/** Room for the exact decimal expansion of any float64. */
export const MAX_NUMBER_CHARACTERS = 1100;
export const MAX_EXPONENT = 1100;
/** Text is addressed by 32-bit offsets. */
export const MAX_TEXT_BYTES_PER_COLUMN = 2 * GIB - 1;
/** The most that `valueBytes` may be set to: a leaf full of such values still fits those offsets. */
export const MAX_VALUE_BYTES = 2 * MIB;
/** Room for a cursor that holds the longest sort key, escaped. */
export const MAX_HEADER_BYTES = 64 * KIB;
export const MAX_IDEMPOTENCY_KEY_CHARACTERS = 255;
/** Unless `--max-memory` is given, data and uploads may take this share of what the runtime leaves of the container. */
export const MEMORY_SHARE = 0.6;
export const RUNTIME_BYTES = 128 * MIB;
export const LEAST_MEMORY_BYTES = 16 * MIB;
/** How far past the memory limit reads and deletes may go, as a share of it. */
export const READ_HEADROOM_SHARE = 0.25;
/** A larger file waits on disk while it is read, when there is a data folder. */
export const UNSPOOLED_BYTES = 4 * MIB;
export const UNSPOOLED_KEY_BYTES = 32 * MIB;
export const MAX_DEFINITION_BYTES = 8 * MIB;
/** How long requests under way may go on after a stop begins. Docker waits ten seconds before it kills. */
export const CLOSING_MS = 8000;

/** Remembered answers take this share of the budget in memory, and with a data folder at most so much. */
export const RECEIPT_MEMORY_SHARE = 1 / 8;
export const MOST_RECEIPT_MEMORY_BYTES = 32 * MIB;

// These two decide what a replayed log means, so changing them needs a new storage format.
export const REMEMBERED_KEYS = 10_000;
export const REMEMBERED_ANSWER_BYTES = 64 * MIB;
export const MAX_KEEP_KEYS = 5_000_000;

export function formatBytes(bytes: number): string {
  for (const [unit, size] of [
    ['GiB', GIB],
    ['MiB', MIB],
    ['KiB', KIB],
  ] as const) {
    if (bytes >= size) return `${Number((bytes / size).toFixed(1))} ${unit}`;
  }
  return `${bytes} bytes`;
}

const FLAG_OF_SIZE = {
  jsonBytes: '--max-json-size',
  fileBytes: '--max-file-size',
  valueBytes: '--max-value-size',
  keyBytes: '--max-key-size',
} as const;

export function tooLarge(subject: string, limit: keyof typeof FLAG_OF_SIZE, bytes: number): Refusal {
  return new Refusal('too_large', `${subject} is over the limit of ${formatBytes(bytes)} (${FLAG_OF_SIZE[limit]}).`);
}

export function tooManyKeys(limit: number): Refusal {
  return new Refusal('too_large', `The batch is over the limit of ${limit} keys (--max-batch-keys).`);
}
