import { endsStep, type Steps, WORK } from '../base/steps.ts';
import type { Order } from '../dataset/order.ts';
import type { Page } from '../dataset/page.ts';
import { depthOf, groupAround, type SelectionRequest } from '../dataset/selection.ts';
import type { Span } from '../dataset/spans.ts';
import { PAUSED } from '../tree/scan/passing-rows.ts';
import { Finger } from '../tree/search/finger.ts';

export interface HorizonRequest extends SelectionRequest {
  readonly groupBy?: readonly string[];
  readonly edge?: 'window' | 'dataset';
}

/** The rows `[start, end)` that a shift or a window may reach from a row of a page. */
export class Horizon {
  start = 0;
  end = 0;
  readonly #page: Page;
  readonly #finger: Finger;
  readonly #groupLength: number;
  readonly #seesAll: boolean;

  /** `isByDistance` says that it goes by the values of the `on` column, which are in order only within their group. */
  constructor(order: Order, page: Page, request: HorizonRequest, isByDistance: boolean) {
    const depth = isByDistance || page.selection === null ? depthOf(order, request) : 0;
    this.#page = page;
    this.#finger = new Finger(order.tree);
    this.#groupLength = Math.max(depth, order.groupLength(request.groupBy ?? []));
    this.#seesAll = request.edge === 'dataset';
  }

  /** Moves to a row in one of the page's spans. */
  moveTo(position: number, span: number): void {
    if (position >= this.start && position < this.end) return;
    const group = groupAround(this.#finger, position, this.#groupLength);
    const visible = this.#seesAll ? group : this.#runOf(span);
    this.start = Math.max(group.start, visible.start);
    this.end = Math.min(group.end, visible.end);
  }

  /**
   * Moves to each row of the page in stored order, and notes the position that `find` gives for it, asking again after
   * a pause if that is `PAUSED`. They are noted by the rows' places in the answer, or with `isStored` in stored order.
   */
  *findForRows(positions: Float64Array, isStored: boolean, find: (position: number, row: number) => number): Steps {
    const { rows } = this.#page;
    for (let row = 0, span = 0; row < rows.count; row++) {
      const index = rows.step === 1 ? row : rows.count - 1 - row;
      span = rows.spanAt(index, span);
      const position = rows.positionAt(index, span);
      this.moveTo(position, span);
      let found = find(position, row);
      for (; found === PAUSED; found = find(position, row)) yield;
      positions[isStored ? row : index] = found;
      if (endsStep(row + 1, WORK.conversion)) yield;
    }
  }

  #runOf(span: number): Span {
    const { rows, firstRun, lastRun } = this.#page;
    return span === 0
      ? firstRun
      : span === rows.length - 1
        ? lastRun
        : { start: rows.start(span), end: rows.end(span) };
  }
}
