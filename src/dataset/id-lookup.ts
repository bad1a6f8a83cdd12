import { invalidRequest, quoteList, Refusal } from '../base/errors.ts';
import { BULK } from '../base/memory.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import { Vector } from '../columns/vector.ts';
import { type Batch, BEFORE_EQUALS, type Probe } from '../tree/leaves/chunk.ts';
import { Finger } from '../tree/search/finger.ts';
import { Fit, printed } from '../types/column-type.ts';
import { misfit, type Named } from '../types/misfit.ts';
import type { Contents } from './dataset.ts';
import type { Definition } from './definition.ts';
import { type Literal, parseLiteral } from './literal.ts';
import { RowFinder, type SortedRows } from './row-finder.ts';
import type { StaleIds } from './stale-ids.ts';

export const NOT_FOUND = -1;

/** Finds rows by id, in logarithmic time whatever the ids are: both kinds of index are ordered, not hashed. */
export class IdLookup {
  /** Where in its index the last id was found. */
  lastEntry = NOT_FOUND;
  /** Near the last row that was found. */
  readonly rows: Finger;
  readonly #ids: Finger | null;
  readonly #stale: StaleIds | undefined;
  readonly #probe: Probe;
  /** In the tree of `sortBy`. */
  readonly #sorted: Finger;
  /** The ways from the id index to the rows, and from those to a named order. */
  readonly #toRows: RowFinder | null;
  readonly #toOrder: RowFinder | null;

  /** `values` has a vector for each `uniqueBy` column. Positions are those of `order`, if it is given. */
  constructor(definition: Definition, contents: Contents, values: readonly Vector[], order: SortedRows | null = null) {
    const { id, key, indexed } = definition;
    const slots = indexed && key.map((column) => indexed.indexOf(column));
    this.#toRows = slots && new RowFinder(contents.rows, slots);
    this.#toOrder = order && RowFinder.between(definition, order);
    this.#sorted = this.#toRows?.finger ?? new Finger(contents.rows);
    this.rows = this.#toOrder?.finger ?? this.#sorted;
    this.#ids = contents.ids === null ? null : new Finger(contents.ids);
    this.#stale = contents.staleIds;
    const vectors = indexed === null ? key.slice(0, id.length).map((column) => values[id.indexOf(column)]) : values;
    this.#probe = { vectors, row: 0, length: id.length, tiebreak: BEFORE_EQUALS };
  }

  /** The position of the row with the id at `row` of the values. */
  position(row: number): number {
    const found = this.entry(row);
    this.lastEntry = found;
    if (found === NOT_FOUND) return found;
    const position = this.#toRows?.positionOf(this.#ids as Finger) ?? found;
    return this.#toOrder?.positionOf(this.#sorted.moveTo(position)) ?? position;
  }

  /** The position of the first row with the sort key of the one just found at `position`. */
  firstWithKey(position: number): number {
    const finger = this.rows.moveTo(position);
    const key = (this.#toOrder ?? this.#toRows)?.key ?? finger.probe(finger.tree.shape.signs.length, 0);
    key.tiebreak = BEFORE_EQUALS;
    return finger.searchBehind(key);
  }

  /** The position of the id in its index, which is the rows' own tree when there is no other. */
  entry(row: number): number {
    const finger = this.#ids ?? this.#sorted;
    const { tree } = finger;
    this.#probe.row = row;
    const position = finger.search(this.#probe);
    if (position === tree.count || this.#stale?.has(position)) return NOT_FOUND;
    const { leaf, row: found } = finger.moveTo(position);
    return leaf.compareKey(found, this.#probe, tree.shape.signs) === 0 ? position : NOT_FOUND;
  }
}

export function checkHasIds(definition: Definition, needer: string): void {
  if (definition.id.length === 0)
    throw invalidRequest(
      `${needer} needs a dataset with uniqueBy, and this one has none; PATCH its definition to give it one.`,
    );
}

/** One-row vectors for the id's values. */
export function idOf(definition: Definition, values: readonly Literal[]): Vector[] {
  checkHasIds(definition, 'id');
  if (values.length !== definition.id.length) throw badIdLength(definition, 'id', values.length);
  return definition.id.map((column, part) => {
    const vector = new Vector(column.type.storage, 1);
    const fit = parseLiteral(column, values[part], vector);
    if (fit !== Fit.exact) settleMisfit(column, values[part].text, fit, vector, 0);
    return vector;
  });
}

export function badIdLength({ id }: Definition, subject: string, length: number): Refusal {
  return invalidRequest(
    `${subject} has ${length} values, but takes ${id.length}: ${quoteList(id.map(({ name }) => name))}.`,
  );
}

/** For a value that was parsed and did not fit. One that its column cannot store becomes null, which no id is. */
export function settleMisfit(column: Named, given: string, fit: Fit, vector: Vector, row: number): void {
  if (fit === Fit.invalid || fit === Fit.tooLong) throw misfit(column, given, fit);
  if (fit !== Fit.overflow) vector.setNull(row);
}

/** `NOT_FOUND` for an id that no row has. */
export function* positionsOfIds(definition: Definition, contents: Contents, ids: Batch): Steps<Float64Array> {
  const lookup = new IdLookup(definition, contents, ids.vectors);
  const positions = BULK.floats(ids.count);
  yield* inSlices(0, ids.count, WORK.search, (from, to) => {
    for (let row = from; row < to; row++) positions[row] = lookup.position(row);
  });
  return positions;
}

export function rowNotFound(definition: Definition, id: readonly Vector[], subject = 'row'): Refusal {
  return new Refusal('row_not_found', `No ${subject} has the id ${describeId(definition, id, 0)}.`);
}

export function describeId(definition: Definition, values: readonly Vector[], row: number): string {
  return quoteList(definition.id.map(({ type }, part) => printed(type, values[part], row)));
}
