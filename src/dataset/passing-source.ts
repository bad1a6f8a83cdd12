import { BRIEF } from '../base/memory.ts';
import type { Vector } from '../columns/vector.ts';
import type { Leaf } from '../tree/leaves/leaf.ts';
import { pickColumn } from '../tree/leaves/pick.ts';
import type { Rows } from '../tree/leaves/window.ts';
import { Finger } from '../tree/search/finger.ts';
import type { Tree } from '../tree/tree.ts';
import { PassingSpans } from './passing-spans.ts';
import type { Spans } from './spans.ts';
import { type RowSource, SpansSource } from './table.ts';

export function sourceOf(tree: Tree, spans: Spans): RowSource {
  return spans instanceof PassingSpans ? new PassingSource(spans) : new SpansSource(tree, spans);
}

/** Some rows of a leaf, side by side. A column is read when it is first asked for. */
class Picked implements Rows {
  readonly #leaf: Leaf;
  readonly #rows: Uint32Array;
  readonly #vectors: Vector[] = [];

  constructor(leaf: Leaf, rows: Uint32Array) {
    this.#leaf = leaf;
    this.#rows = rows;
  }

  column(slot: number): Vector {
    this.#vectors[slot] ??= pickColumn(this.#leaf, slot, this.#rows, this.#rows.length);
    return this.#vectors[slot];
  }
}

/** The passing rows of some spans, a leaf at a time. */
class PassingSource implements RowSource {
  rows: Rows | null = null;
  row = 0;
  readonly step: 1 | -1;
  readonly #spans: PassingSpans;
  readonly #finger: Finger;
  #span = 0;
  /** The rows of the answer that `rows` has. */
  #first = 0;
  #count = 0;

  constructor(spans: PassingSpans) {
    this.step = spans.step;
    this.#spans = spans;
    this.#finger = new Finger(spans.passing.tree);
  }

  seek(index: number): number {
    if (index < this.#first || index >= this.#first + this.#count) this.#show(index);
    const left = this.#first + this.#count - index;
    this.row = this.step === 1 ? index - this.#first : left - 1;
    return left;
  }

  #show(index: number): void {
    const spans = this.#spans;
    const span = spans.spanAt(index, this.#span);
    const position = spans.positionAt(index, span);
    const { leaf, leafStart } = this.#finger.moveTo(position);
    const start = this.step === 1 ? position : Math.max(leafStart, spans.start(span));
    const end = this.step === 1 ? Math.min(leafStart + leaf.length, spans.end(span)) : position + 1;
    const mask = spans.passing.maskOf(leafStart, start, end);
    const rows = BRIEF.rowNumbers(mask.count());
    const listed = mask.rows();
    for (let at = 0; at < rows.length; at++) rows[at] = listed[at];
    this.rows = new Picked(leaf, rows);
    this.#span = span;
    this.#first = index;
    this.#count = rows.length;
  }
}
