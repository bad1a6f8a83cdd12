import { invalidRequest, quote } from '../base/errors.ts';
import type { Steps } from '../base/steps.ts';
import type { Column } from '../dataset/definition.ts';
import { notNull } from '../dataset/filter.ts';
import { type Literal, storable } from '../dataset/literal.ts';
import type { Order } from '../dataset/order.ts';
import type { Page } from '../dataset/page.ts';
import type { Spans } from '../dataset/spans.ts';
import { NULL_VALUE, type RowSource, type TableColumn } from '../dataset/table.ts';
import { Window } from '../tree/leaves/window.ts';
import type { PassingRows } from '../tree/scan/passing-rows.ts';
import { Finger } from '../tree/search/finger.ts';
import { PresentIndex } from '../tree/summaries/present-index.ts';
import type { Tree } from '../tree/tree.ts';
import { findAgo } from './ago.ts';
import { AnswerColumns, type AnswerContext } from './answer-columns.ts';
import { Horizon, type HorizonRequest } from './horizon.ts';

export interface ShiftRequest extends HorizonRequest {
  readonly column: readonly string[];
  readonly offset?: number;
  readonly lead?: number;
  readonly lag?: number;
  readonly ago?: Literal;
  readonly tolerance?: Literal;
  readonly default?: Literal;
  readonly ignoreNulls?: boolean;
  readonly suffix?: string;
}

interface Shifted {
  readonly name: string;
  readonly column: Column;
  readonly fallback: TableColumn['fallback'];
  readonly skipsNulls: boolean;
}

/** The columns that a shift adds to a page. */
export function* shiftedColumns(
  order: Order,
  page: Page,
  request: ShiftRequest,
  context: AnswerContext,
): Steps<TableColumn[]> {
  const { tree, passing } = order;
  const by = extentOf(request);
  const newHorizon = (): Horizon => new Horizon(order, page, request, typeof by !== 'number');
  const presentIndex = ({ slot }: Column): PresentIndex => new PresentIndex(tree, slot, context.reservation);
  const horizon = newHorizon();
  const columns: TableColumn[] = [];
  if (typeof by === 'number' && passing === null) {
    const byRows = new ShiftSource(tree, page.rows, horizon, by, null);
    for (const { name, column, fallback, skipsNulls } of shiftedOf(order, request)) {
      const present = skipsNulls && by !== 0 ? { own: presentIndex(column), other: presentIndex(column) } : null;
      if (present !== null) yield* present.own.prepare();
      const source = present === null ? byRows : new ShiftSource(tree, page.rows, newHorizon(), by, present);
      columns.push({ name, type: column.type, nullable: true, source, slot: column.slot, fallback });
    }
    return columns;
  }
  const answer = new AnswerColumns(tree, page.rows.count, context);
  let amongAll: Float64Array | null = null;
  for (const { name, column, fallback, skipsNulls } of shiftedOf(order, request)) {
    let positions: Float64Array | null = skipsNulls ? null : amongAll;
    if (positions === null) {
      const present = skipsNulls && passing === null ? presentIndex(column) : null;
      if (present !== null) yield* present.prepare();
      const { passing: among } =
        skipsNulls && passing !== null ? yield* order.where(notNull(column), context.reservation) : order;
      positions = answer.numbers();
      if (typeof by === 'number') yield* findPassing(among as PassingRows, horizon, by, positions);
      else yield* findAgo(order, horizon, { ...request, ago: by }, present ?? among, positions);
      if (!skipsNulls) amongAll = positions;
    }
    columns.push(yield* answer.stored(name, column, positions, fallback));
    if (answer.isPauseDue()) yield;
  }
  return columns;
}

/** Writes for each row of a page the position that is so many passing rows later. */
function findPassing(passing: PassingRows, horizon: Horizon, offset: number, positions: Float64Array): Steps {
  return horizon.findForRows(positions, false, (position) => {
    if (offset > 0) return passing.find(position + 1, horizon.end, 1, offset);
    return offset === 0 ? position : passing.find(horizon.start, position, -1, -offset);
  });
}

/** So many rows later, or a distance back. */
function extentOf({ offset, lead, lag, ago, tolerance }: ShiftRequest): number | Literal {
  const given = [offset, lead, lag === undefined ? undefined : -lag, ago].filter((value) => value !== undefined);
  if (given.length !== 1) {
    throw invalidRequest(`A shift takes exactly one of offset, lead, lag and ago, but ${given.length} were given.`);
  }
  if (tolerance === undefined || ago !== undefined) return given[0];
  throw invalidRequest('tolerance says how much further back than ago a row may be, so it needs ago.');
}

function shiftedOf(order: Order, request: ShiftRequest): Shifted[] {
  if (request.column.length === 0) throw invalidRequest('column is empty; name at least one column to shift.');
  // One copy a type: a copy a column would turn a 1 MiB default into as much as a gigabyte.
  const fallbacks = new Map<string, Shifted['fallback']>();
  return order.named('column', request.column).map((column) => {
    const { type } = column;
    const name = column.name + (request.suffix ?? '_shifted');
    if (order.columns.some((other) => other.name === name)) {
      throw invalidRequest(`The dataset has a column ${quote(name)} already; choose another suffix.`, { column: name });
    }
    const fallback =
      fallbacks.get(type.name) ??
      (request.default === undefined
        ? NULL_VALUE
        : storable({ name: column.name, type, nullable: true }, request.default));
    fallbacks.set(type.name, fallback);
    return { name, column, fallback, skipsNulls: request.ignoreNulls === true && column.nullable };
  });
}

/** One follows the page and one the values, so that each stays in its leaf. */
interface Present {
  readonly own: PresentIndex;
  readonly other: PresentIndex;
}

/** For each row of a page, the row that its shifted value comes from. */
class ShiftSource extends Window implements RowSource {
  readonly step: 1 | -1;
  readonly #spans: Spans;
  readonly #horizon: Horizon;
  /** Positive looks at later rows. */
  readonly #offset: number;
  readonly #other: Finger;
  readonly #present: Present | null;
  #span = 0;

  constructor(tree: Tree, spans: Spans, horizon: Horizon, offset: number, present: Present | null) {
    super();
    this.step = spans.step;
    this.#spans = spans;
    this.#horizon = horizon;
    this.#offset = offset;
    this.#other = new Finger(tree);
    this.#present = present;
  }

  seek(index: number, wanted: number): number {
    const spans = this.#spans;
    this.#span = spans.spanAt(index, this.#span);
    const position = spans.positionAt(index, this.#span);
    this.#horizon.moveTo(position, this.#span);
    const { start, end } = this.#horizon;
    const target = this.#target(position);
    if (target < start || target >= end) {
      this.rows = null;
      return 1;
    }
    const left = spans.rowsBefore(this.#span + 1) - index;
    const { leaf, row } = this.#other.moveTo(target);
    const shown = Math.min(left, this.show(leaf, row, Math.min(wanted, left), this.step));
    if (this.#present !== null) return 1;
    return Math.min(shown, this.step === 1 ? end - Math.max(position, target) : Math.min(position, target) - start + 1);
  }

  #target(position: number): number {
    const offset = this.#offset;
    if (this.#present === null) return position + offset;
    const { own, other } = this.#present;
    return other.positionOf(
      offset > 0 ? own.countBefore(position + 1) + offset - 1 : own.countBefore(position) + offset,
    );
  }
}
