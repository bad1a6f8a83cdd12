import { Refusal } from '../base/errors.ts';
import { BULK } from '../base/memory.ts';
import { inSlices, type Steps, WORK } from '../base/steps.ts';
import { compareValues, type Vector } from '../columns/vector.ts';
import type { Contents } from '../dataset/dataset.ts';
import type { Definition } from '../dataset/definition.ts';
import { describeId, IdLookup, NOT_FOUND } from '../dataset/id-lookup.ts';
import { Finger } from '../tree/search/finger.ts';
import { rowNumbers, sortRows } from '../tree/sorting/sort.ts';
import { changesTakenIds, type Guard, type Insert } from './command.ts';
import { pick } from './draft.ts';
import { Merger } from './merger.ts';

/** What inserting a batch's rows one at a time would come to, worked out before anything is changed. */
export interface Plan {
  /** The number of rows whose id was there before them, and of those that changed the row with it. */
  conflicts: number;
  replaced: number;
  /** The values that the rows end with: the batch's own, unless they are merged with others. */
  readonly vectors: readonly Vector[];
  /** For each row that arrives, the row whose values it ends with, plus 1. 0 for the other rows. */
  readonly arriving: Uint32Array;
  /** The positions of the stored rows that are replaced where they stand, and for each the row that it becomes. */
  readonly overwritten: number[];
  readonly overwrittenBy: number[];
  /** The positions of those that are replaced by a row that arrives anew, and of their entries in the id index. */
  readonly leaving: number[];
  readonly leavingEntries: number[];
}

export function* planConflicts(definition: Definition, contents: Contents, command: Insert): Steps<Plan> {
  const { vectors, count } = command.rows;
  const ids = pick(vectors, definition.id);
  const byId = yield* rowsById(ids, count);
  const planner = new Planner(definition, contents, command, ids);
  const copiedBytes = command.update === undefined ? 0 : contents.rows.root.rawBytes / Math.max(1, contents.rows.count);
  yield* inSlices(0, count, WORK.search + copiedBytes, (from, to) => {
    for (let at = from; at < to; at++) planner.visit(byId[at], at === 0 || !areEqual(ids, byId[at], ids, byId[at - 1]));
  });
  return planner.finish();
}

/** Row numbers by id, and for each id in the order given. */
export function* rowsById(ids: readonly Vector[], count: number): Steps<Uint32Array> {
  const order = yield* rowNumbers(count);
  if (count > 1) yield* sortRows(order, ids, Array<number>(ids.length).fill(1));
  return order;
}

/** Is shown the rows of one id after another. */
class Planner {
  readonly #definition: Definition;
  readonly #command: Insert;
  readonly #ids: readonly Vector[];
  readonly #keys: readonly Vector[];
  readonly #lookup: IdLookup;
  readonly #stored: Finger;
  readonly #merger: Merger | null;
  readonly #plan: Plan;
  /** The first row of the request that cannot be taken, and why, if that is not its id. */
  #refusedRow = Number.POSITIVE_INFINITY;
  #refusal: Refusal | null = null;
  // What is known of the current id, from its rows so far.
  #position = NOT_FOUND;
  #arrivedAs = NOT_FOUND;
  /** Which row of the plan's vectors has its values, unless the stored one does. */
  #current = NOT_FOUND;

  constructor(definition: Definition, contents: Contents, command: Insert, ids: readonly Vector[]) {
    const { rows, update } = command;
    this.#definition = definition;
    this.#command = command;
    this.#ids = ids;
    this.#keys = pick(rows.vectors, definition.key);
    this.#lookup = new IdLookup(definition, contents, ids);
    this.#stored = new Finger(contents.rows);
    this.#merger = update === undefined ? null : new Merger(definition, contents.rows.shape.layout, rows, update);
    this.#plan = {
      conflicts: 0,
      replaced: 0,
      vectors: this.#merger?.vectors ?? rows.vectors,
      arriving: BULK.rowNumbers(rows.count),
      overwritten: [],
      overwrittenBy: [],
      leaving: [],
      leavingEntries: [],
    };
  }

  visit(row: number, startsId: boolean): void {
    if (startsId && this.#begin(row)) return;
    const { onConflict, guard } = this.#command;
    this.#plan.conflicts++;
    if (row > this.#refusedRow) return;
    if (onConflict === 'error') this.#refusedRow = row;
    if (!changesTakenIds(this.#command) || (guard !== undefined && !this.#wins(row, guard))) return;
    this.#plan.replaced++;
    if (this.#merger === null ? this.#replace(row) : this.#merge(row, this.#merger)) this.#arrivedAs = row;
  }

  finish(): Plan {
    const row = this.#refusedRow;
    this.#settle();
    if (!Number.isFinite(row)) return this.#plan;
    if (this.#refusal !== null) throw this.#refusal.inRow(row);
    const id = describeId(this.#definition, this.#ids, row);
    throw new Refusal(
      'duplicate_id',
      `The id ${id} is taken; pass onConflict=replace, update or ignore to allow that.`,
      { row },
    );
  }

  /** Returns whether the id is new. */
  #begin(row: number): boolean {
    this.#settle();
    this.#position = this.#lookup.position(row);
    const isNew = this.#position === NOT_FOUND;
    this.#arrivedAs = isNew ? row : NOT_FOUND;
    this.#current = this.#arrivedAs;
    if (isNew) this.#merger?.startAsGiven(row);
    return isNew;
  }

  #settle(): void {
    const plan = this.#plan;
    if (this.#arrivedAs !== NOT_FOUND) plan.arriving[this.#arrivedAs] = this.#current + 1;
    if (this.#position === NOT_FOUND || this.#current === NOT_FOUND) return;
    if (this.#arrivedAs === NOT_FOUND) {
      plan.overwritten.push(this.#position);
      plan.overwrittenBy.push(this.#current);
    } else {
      plan.leaving.push(this.#position);
      plan.leavingEntries.push(this.#lookup.lastEntry);
    }
  }

  #wins(row: number, { column, wins }: Guard): boolean {
    const given = this.#command.rows.vectors[column];
    if (given.isNull(row)) return false;
    const isStored = this.#current === NOT_FOUND;
    const { slot } = this.#definition.columns[column];
    const held = isStored ? this.#stored.moveTo(this.#position).value(slot) : this.#plan.vectors[column];
    const at = isStored ? 0 : this.#current;
    return held.isNull(at) || compareValues(given, row, held, at, wins === 'greater' ? 1 : -1) > 0;
  }

  /** This and `#merge` return whether the sort key changes. */
  #replace(row: number): boolean {
    const keys = this.#keys;
    const before = this.#current;
    this.#current = row;
    if (before !== NOT_FOUND) return !areEqual(keys, row, keys, before);
    const stored = this.#stored.moveTo(this.#position);
    const probe = { vectors: keys, row, length: keys.length, tiebreak: 0 };
    return stored.leaf.compareKey(stored.row, probe, this.#definition.signs) !== 0;
  }

  #merge(row: number, merger: Merger): boolean {
    if (this.#current === NOT_FOUND) {
      merger.startAsStored(row, this.#stored.moveTo(this.#position));
      this.#current = row;
    }
    try {
      return merger.merge(this.#current, row);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.#refusedRow = row;
      this.#refusal = error;
      return false;
    }
  }
}

/** Compares as many columns as `a` has. */
export function areEqual(a: readonly Vector[], aRow: number, b: readonly Vector[], bRow: number): boolean {
  for (let column = 0; column < a.length; column++) {
    if (compareValues(a[column], aRow, b[column], bRow, 1) !== 0) return false;
  }
  return true;
}
