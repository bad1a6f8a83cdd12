import { Refusal } from '../../base/errors.ts';
import { BULK } from '../../base/memory.ts';
import { inSlices, type Steps, WORK } from '../../base/steps.ts';
import { compareValues, type Vector } from '../../columns/vector.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import { describeId, IdLookup, NOT_FOUND } from '../../dataset/id-lookup.ts';
import type { Finger } from '../../tree/search/finger.ts';
import { rowNumbers, sortRows } from '../../tree/sorting/sort.ts';
import { Plan, pick } from '../applying/plan.ts';
import { firstOf, NO_ROWS } from '../applying/positions.ts';
import { changesTakenIds, type Guard, type Insert } from '../command.ts';
import { RowEditor } from './row-editor.ts';

/** Row numbers by id, and for each id in the order given. */
export function* rowsById(ids: readonly Vector[], count: number): Steps<Uint32Array> {
  const order = yield* rowNumbers(count);
  yield* sortRows(order, ids, Array<number>(ids.length).fill(1));
  return order;
}

/** Works out what inserting a batch's rows one at a time would come to, going through them by id. */
export class ConflictPlanner {
  readonly plan: Plan;
  /** The number of rows whose id was there before them, and of those that changed the row with it. */
  conflicts = 0;
  replaced = 0;
  /** With `returning`, the most text that those rows show: an id's is shown once for each mention. */
  shownBytes = 0;
  readonly #dataset: Dataset;
  readonly #command: Insert;
  readonly #ids: readonly Vector[];
  #keys: readonly Vector[] | null = null;
  readonly #lookup: IdLookup;
  readonly #editor: RowEditor | null;
  /** For each given row that makes one arrive, that row of the plan plus 1; and the other way about. */
  readonly #arrivingBy: Uint32Array;
  readonly #arrivesAs: Uint32Array;
  /** The given rows by id. Those that have been visited make way for the rows whose ids are new. */
  #byId: Uint32Array = NO_ROWS;
  #newIds = 0;
  /** The first row of the request that cannot be taken, and why, if that is not its id. */
  #refusedRow = Number.POSITIVE_INFINITY;
  #refusal: Refusal | null = null;
  // What is known of the current id, from its rows so far.
  #position = NOT_FOUND;
  #arrivedAs = NOT_FOUND;
  /** Which row of the plan has its values, unless the stored one does. */
  #current = NOT_FOUND;
  #mentions = 0;
  #textBytes = 0;

  /** `arrivalOf` is by given row. */
  constructor(dataset: Dataset, command: Insert, arrivalOf: (row: number) => number) {
    const { rows, update } = command;
    this.#dataset = dataset;
    this.#command = command;
    this.#ids = pick(rows.vectors, dataset.definition.id);
    this.#lookup = new IdLookup(dataset.definition, dataset, this.#ids);
    this.#editor = update === undefined ? null : RowEditor.forUpdate(dataset, rows, update);
    this.#arrivingBy = BULK.rowNumbers(rows.count);
    this.#arrivesAs = BULK.rowNumbers(rows.count);
    this.plan = new Plan(this.#editor?.vectors ?? rows.vectors, rows.count, (row) => arrivalOf(this.#arrivesAs[row]));
  }

  *run(): Steps {
    const { count } = this.plan;
    const { rows } = this.#dataset;
    const ids = this.#ids;
    const byId = count > 1 ? yield* rowsById(ids, count) : BULK.rowNumbers(count);
    this.#byId = byId;
    const copiedBytes = this.#editor === null ? 0 : rows.root.rawBytes / Math.max(1, rows.count);
    let last = NOT_FOUND;
    yield* inSlices(0, count, WORK.search + copiedBytes, (from, to) => {
      for (let at = from; at < to; at++) {
        const row = byId[at];
        this.#visit(row, last === NOT_FOUND || !areEqual(ids, row, ids, last));
        last = row;
      }
    });
    this.#settle();
    if (Number.isFinite(this.#refusedRow)) throw this.#refusalOf(this.#refusedRow);
    const arriving = this.#arrivingBy;
    let arrivals = 0;
    yield* inSlices(0, count, WORK.word, (from, to) => {
      for (let row = from; row < to; row++) if (arriving[row] > 0) arriving[arrivals++] = arriving[row] - 1;
    });
    this.plan.arriving = firstOf(arriving, arrivals);
    if (this.#command.ties === 'first') this.plan.arriving.reverse();
    this.plan.newIds = firstOf(byId, this.#newIds);
  }

  #visit(row: number, startsId: boolean): void {
    const { onConflict, guard, returning } = this.#command;
    const isNew = startsId && this.#begin(row);
    if (returning) this.#weigh(row, startsId);
    if (isNew) return;
    this.conflicts++;
    if (row > this.#refusedRow) return;
    if (onConflict === 'error') this.#refusedRow = row;
    if (!changesTakenIds(this.#command) || (guard !== undefined && !this.#wins(row, guard))) return;
    this.replaced++;
    if (this.#editor === null ? this.#replace(row) : this.#update(row, this.#editor)) this.#arrivedAs = row;
  }

  #refusalOf(row: number): Refusal {
    if (this.#refusal !== null) return this.#refusal.inRow(row);
    const id = describeId(this.#dataset.definition, this.#ids, row);
    const detail = `The id ${id} is taken; pass onConflict=replace, update or ignore to allow that.`;
    return new Refusal('duplicate_id', detail, { row });
  }

  /** Returns whether the id is new. */
  #begin(row: number): boolean {
    this.#settle();
    this.#position = this.#lookup.position(row);
    const isNew = this.#position === NOT_FOUND;
    this.#arrivedAs = isNew ? row : NOT_FOUND;
    this.#current = this.#arrivedAs;
    if (isNew) this.#editor?.startAsGiven(row, this.#command.rows.vectors);
    return isNew;
  }

  #settle(): void {
    const { plan } = this;
    const row = this.#current;
    if (row === NOT_FOUND) return;
    if (this.#arrivedAs === NOT_FOUND) {
      plan.staying.add(row, this.#position);
      return;
    }
    this.#arrivingBy[this.#arrivedAs] = row + 1;
    this.#arrivesAs[row] = this.#arrivedAs;
    if (this.#position === NOT_FOUND) this.#byId[this.#newIds++] = row;
    else {
      plan.moving.add(row, this.#position);
      if (this.#dataset.ids !== null) plan.movingIds.add(row, this.#lookup.lastEntry);
    }
  }

  #weigh(row: number, startsId: boolean): void {
    if (startsId) [this.#textBytes, this.#mentions] = [0, 0];
    this.shownBytes -= this.#mentions++ * this.#textBytes;
    for (const { index, slot, type } of this.#dataset.definition.columns) {
      if (type.storage.kind === 'fixed') continue;
      this.#textBytes += this.#command.rows.vectors[index].valueBytes(row);
      if (startsId && this.#position !== NOT_FOUND) this.#textBytes += this.#stored.value(slot).valueBytes(0);
    }
    this.shownBytes += this.#mentions * this.#textBytes;
  }

  get #stored(): Finger {
    return this.#lookup.rows.moveTo(this.#position);
  }

  #wins(row: number, { column, wins }: Guard): boolean {
    const given = this.#command.rows.vectors[column];
    if (given.isNull(row)) return false;
    const isStored = this.#current === NOT_FOUND;
    const held = isStored
      ? this.#stored.value(this.#dataset.definition.columns[column].slot)
      : this.plan.vectors[column];
    const at = isStored ? 0 : this.#current;
    return held.isNull(at) || compareValues(given, row, held, at, wins === 'greater' ? 1 : -1) > 0;
  }

  /** This and `#update` return whether the sort key changes. */
  #replace(row: number): boolean {
    const { key, signs } = this.#dataset.definition;
    this.#keys ??= pick(this.plan.vectors, key);
    const before = this.#current;
    this.#current = row;
    if (before !== NOT_FOUND) return !areEqual(this.#keys, row, this.#keys, before);
    const { leaf, row: at } = this.#stored;
    return leaf.compareKey(at, { vectors: this.#keys, row, length: key.length, tiebreak: 0 }, signs) !== 0;
  }

  #update(row: number, editor: RowEditor): boolean {
    if (this.#current === NOT_FOUND) {
      const { leaf, row: at } = this.#stored;
      editor.startAsStored(row, leaf, at, at + 1);
      this.#current = row;
    }
    try {
      return editor.edit(this.#current, row);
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
