import type { Vector } from '../../columns/vector.ts';
import type { Column } from '../../dataset/definition.ts';
import type { Runs } from '../../dataset/spans.ts';
import type { StaleIds } from '../../dataset/stale-ids.ts';
import { NO_ROWS, PlacedRows } from './positions.ts';

/**
 * What a write does to a dataset's rows: which leave, and which come. It is made by reading alone, so all that can
 * refuse a write comes before its first change. Its positions are those before it is applied.
 */
export class Plan {
  /** By column, the values of the rows that come. The lists below hold numbers of these rows. */
  readonly vectors: readonly Vector[];
  readonly count: number;
  /** The stored rows that leave with their ids, in stored order. */
  leaving: Runs | null = null;
  /** If it is set, it marks just the ids of those rows, and they stay in their index for now. */
  staleIds: StaleIds | undefined = undefined;
  /** Rows that take the place of a stored one, as they have its sort key and its id. */
  readonly staying: PlacedRows;
  /** Rows that succeed a stored one under another sort key: with its position, and with that of its id. */
  readonly moving: PlacedRows;
  readonly movingIds: PlacedRows;
  /** The rows that arrive, whether they move or are new, by ascending arrival number. */
  arriving: Uint32Array = NO_ROWS;
  /** Those of them whose ids are new, by id. */
  newIds: Uint32Array = NO_ROWS;
  readonly arrivalOf: (row: number) => number;

  constructor(vectors: readonly Vector[], count: number, arrivalOf: (row: number) => number) {
    this.vectors = vectors;
    this.count = count;
    this.arrivalOf = arrivalOf;
    this.staying = new PlacedRows(count);
    this.moving = new PlacedRows(count);
    this.movingIds = new PlacedRows(count);
  }
}

/** A batch's vectors for the given columns. */
export function pick(batch: readonly Vector[], columns: readonly Column[]): Vector[] {
  return columns.map((column) => batch[column.index]);
}
