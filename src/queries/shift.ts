import { invalidRequest, quote } from '../base/errors.ts';
import type { Dataset } from '../dataset/dataset.ts';
import { type Literal, storable } from '../dataset/literal.ts';
import type { Page } from '../dataset/page.ts';
import { depthOf, groupAround, type SelectionRequest } from '../dataset/selection.ts';
import { NULL_VALUE, type RowSource, type TableColumn } from '../dataset/table.ts';
import { Finger } from '../tree/finger.ts';
import { PresentIndex } from '../tree/present-index.ts';
import type { Tree } from '../tree/tree.ts';
import { Window } from '../tree/window.ts';

export interface ShiftRequest extends SelectionRequest {
  readonly column: readonly string[];
  readonly offset?: number;
  readonly lead?: number;
  readonly lag?: number;
  readonly groupBy?: readonly string[];
  readonly edge?: 'window' | 'dataset';
  readonly default?: Literal;
  readonly ignoreNulls?: boolean;
  readonly suffix?: string;
}

interface Shift {
  /** Positive looks at later rows. */
  readonly offset: number;
  readonly groupLength: number;
  /** Whether rows outside the selection may be looked at. */
  readonly seesAll: boolean;
}

/** The columns that a shift adds to a page. */
export function shiftedColumns({ definition, rows }: Dataset, page: Page, request: ShiftRequest): TableColumn[] {
  const shift: Shift = {
    offset: offsetOf(request),
    groupLength: Math.max(
      definition.groupLength(request.groupBy ?? []),
      page.selection === null ? depthOf(definition, request) : 0,
    ),
    seesAll: request.edge === 'dataset',
  };
  if (request.column.length === 0) throw invalidRequest('column is empty; name at least one column to shift.');
  const byRows = new ShiftSource(rows, page, shift, null);
  // One copy a type: a copy a column would turn a 1 MiB default into as much as a gigabyte.
  const fallbacks = new Map<string, TableColumn['fallback']>();
  return definition.named('column', request.column).map(({ name, type, slot, nullable }) => {
    const shiftedName = name + (request.suffix ?? '_shifted');
    if (definition.find(shiftedName) !== undefined) {
      throw invalidRequest(`The dataset has a column ${quote(shiftedName)} already; choose another suffix.`, {
        column: shiftedName,
      });
    }
    const skipsNulls = request.ignoreNulls === true && nullable && shift.offset !== 0;
    const source = skipsNulls ? new ShiftSource(rows, page, shift, slot) : byRows;
    const fallback =
      fallbacks.get(type.name) ??
      (request.default === undefined ? NULL_VALUE : storable({ name, type, nullable: true }, request.default));
    fallbacks.set(type.name, fallback);
    return { name: shiftedName, type, nullable: true, source, slot, fallback };
  });
}

function offsetOf({ offset, lead, lag }: ShiftRequest): number {
  const given = [offset, lead, lag === undefined ? undefined : -lag].filter((value) => value !== undefined);
  if (given.length === 1) return given[0];
  throw invalidRequest(`A shift takes exactly one of offset, lead and lag, but ${given.length} were given.`);
}

/** For each row of a page, the row that its shifted value comes from. */
class ShiftSource extends Window implements RowSource {
  readonly step: 1 | -1;
  readonly #page: Page;
  #span = 0;
  readonly #shift: Shift;
  readonly #own: Finger;
  readonly #other: Finger;
  /** One follows the page and one the values, so that each stays in its leaf. */
  readonly #present: { readonly own: PresentIndex; readonly other: PresentIndex } | null;
  /** The visible part of the current row's group. */
  #start = 0;
  #end = 0;

  constructor(tree: Tree, page: Page, shift: Shift, slotWithNulls: number | null) {
    super();
    this.step = page.rows.step;
    this.#page = page;
    this.#shift = shift;
    this.#own = new Finger(tree);
    this.#other = new Finger(tree);
    this.#present =
      slotWithNulls === null
        ? null
        : { own: new PresentIndex(tree, slotWithNulls), other: new PresentIndex(tree, slotWithNulls) };
  }

  seek(index: number, wanted: number): number {
    const { rows } = this.#page;
    this.#span = rows.spanAt(index, this.#span);
    const position = rows.positionAt(index, this.#span);
    const left = rows.rowsBefore(this.#span + 1) - index;
    if (position < this.#start || position >= this.#end) this.#enterGroup(position);
    const target = this.#target(position);
    if (target < this.#start || target >= this.#end) {
      this.rows = null;
      return 1;
    }
    const { leaf, row } = this.#other.moveTo(target);
    const shown = Math.min(left, this.show(leaf, row, Math.min(wanted, left), this.step));
    if (this.#present !== null) return 1;
    if (this.step === 1) return Math.min(shown, this.#end - Math.max(position, target));
    return Math.min(shown, Math.min(position, target) - this.#start + 1);
  }

  #enterGroup(position: number): void {
    const { groupLength, seesAll } = this.#shift;
    const group = groupAround(this.#own, position, groupLength);
    const visible = seesAll ? group : this.#page.runs[this.#span];
    this.#start = Math.max(group.start, visible.start);
    this.#end = Math.min(group.end, visible.end);
  }

  #target(position: number): number {
    const { offset } = this.#shift;
    if (this.#present === null) return position + offset;
    const { own, other } = this.#present;
    return other.positionOf(
      offset > 0 ? own.countBefore(position + 1) + offset - 1 : own.countBefore(position) + offset,
    );
  }
}
