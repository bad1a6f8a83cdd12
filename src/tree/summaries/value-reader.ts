import { BRIEF } from '../../base/memory.ts';
import { TextView } from '../../columns/text-view.ts';
import { compareValues, Vector } from '../../columns/vector.ts';
import type { Leaf } from '../leaves/leaf.ts';
import { pickColumn, picked } from '../leaves/pick.ts';
import type { PackedColumn } from '../packing/packed-column.ts';
import { Finger } from '../search/finger.ts';
import { ReadAhead } from '../search/read-ahead.ts';
import type { Tree } from '../tree.ts';

/** A value for each row of a tree: a column's, or one that is worked out from several. */
export interface Values {
  /** The same for the same values, in every version of the tree. */
  readonly name: string;
  /** The values of the leaf's rows `[from, to)`, from row 0 on. `spare` is an earlier result that may be used again. */
  read(leaf: Leaf, from: number, to: number, spare: Vector | null): Vector;
  /** Only if they are text: shows one that is not null. */
  readonly showText?: (leaf: Leaf, row: number, view: TextView) => void;
  /** The column that they are, if any. */
  readonly slot?: number;
}

export function columnValues(tree: Tree, slot: number): Values {
  return {
    name: `column ${slot}`,
    slot,
    showText:
      tree.shape.storages[slot].kind === 'fixed' ? undefined : (leaf, row, view) => showText(leaf, slot, row, view),
    read(leaf, from, to, spare): Vector {
      const vector = fits(spare, to - from) ? spare : tree.shape.layout.newVector(slot, roomFor(to - from), BRIEF);
      leaf.copyRows(slot, from, to, vector, 0);
      return vector;
    },
  };
}

function showText(leaf: Leaf, slot: number, row: number, view: TextView): void {
  if (leaf.chunk !== null) view.showRow(leaf.chunk.vectors[slot], row);
  else if (leaf.reader !== undefined) leaf.reader(slot).showText?.(row, view);
  else leaf.forEachRun?.(row, row + 1, (source, start) => showText(source, slot, start, view));
}

/** Text is only ever added to a vector, so one with text is not used again. */
export function fits(spare: Vector | null, count: number): spare is Vector {
  return spare !== null && spare.heap === null && spare.capacity >= count;
}

export function roomFor(count: number): number {
  return count === 1 ? 1 : 1 << (32 - Math.clz32(count - 1));
}

const NO_VALUES = new Vector({ width: 1, kind: 'fixed' }, 0);
/** As much work as reading one value. */
const TEXT_BYTES_PER_VALUE = 16;
const COMPARED_BYTES_PER_VALUE = 256;
const VALUES_PER_LOAD = 32;
const FEWEST_IN_PLACE = 16;

/** Reads one side of comparisons, wherever in the tree it is. */
interface Operand {
  readonly finger: Finger;
  readonly text: TextView;
  value: Vector | null;
}

/** Reads values near one another. It unpacks only what is asked for, until it is asked for more of the same leaf. */
export class ValueReader {
  readonly finger: Finger;
  /** Row `offset + r` of the finger's leaf is its row `r`. */
  vector = NO_VALUES;
  offset = 0;
  /** What it has cost so far, counted in values. */
  work = 0;
  readonly #values: Values;
  readonly #ahead: ReadAhead | null;
  #leaf: Leaf | null = null;
  #end = 0;
  #loads = 0;
  #spare: Vector | null = null;
  #one: Vector | null = null;
  readonly #operands: Operand[] = [];

  constructor(tree: Tree, values: Values) {
    this.finger = new Finger(tree);
    this.#values = values;
    this.#ahead = values.slot === undefined ? null : new ReadAhead(tree, values.slot);
  }

  /** Makes `vector` hold the rows `[from, to)` of the finger's leaf. */
  load(from: number, to: number): Vector {
    const { leaf } = this.finger;
    if (leaf !== this.#leaf) this.#loads = 0;
    else if (from >= this.offset && to <= this.#end) return this.vector;
    const { slot } = this.#values;
    this.#leaf = leaf;
    if (slot !== undefined && leaf.chunk !== null) {
      this.vector = leaf.chunk.vectors[slot];
      this.offset = 0;
      this.#end = leaf.length;
    } else {
      const loads = this.#loads++;
      const isAhead = from >= this.offset;
      this.offset = loads === 0 || (loads === 1 && isAhead) ? from : 0;
      this.#end = loads === 0 || (loads === 1 && !isAhead && to <= this.#end) ? to : leaf.length;
      this.vector = this.#values.read(leaf, this.offset, this.#end, this.#spare);
      this.#spare = this.vector;
    }
    const { heap } = this.vector;
    this.work += VALUES_PER_LOAD + (heap === null || heap.isShared ? 0 : heap.length / TEXT_BYTES_PER_VALUE);
    return this.vector;
  }

  /** The values of the finger's leaf's `rows[0, count)`, which ascend. */
  pick(rows: Uint32Array, count: number): Vector {
    const { leaf } = this.finger;
    const { slot } = this.#values;
    this.work += VALUES_PER_LOAD + leaf.textBytes / TEXT_BYTES_PER_VALUE;
    if (slot !== undefined) return pickColumn(leaf, slot, rows, count);
    return picked(this.#values.read(leaf, 0, rows[count - 1] + 1, null), rows, count);
  }

  /** The finger's leaf's own column, if so many of its rows are quicker to go through in place than to unpack. */
  packedColumn(count: number): PackedColumn | null {
    const { leaf } = this.finger;
    const { slot } = this.#values;
    this.#ahead?.visit(this.finger.leafStart);
    return count >= FEWEST_IN_PLACE && slot !== undefined ? (leaf.reader?.(slot) ?? null) : null;
  }

  /** A vector whose row 0 is the value of this row of the finger's leaf, until the next call. */
  one(row: number): Vector {
    this.#one = this.#values.read(this.finger.leaf, row, row + 1, this.#one);
    this.work += VALUES_PER_LOAD + this.#one.valueBytes(0) / TEXT_BYTES_PER_VALUE;
    return this.#one;
  }

  /** The row of `vector` that then holds the value at this position. */
  rowAt(position: number): number {
    const { row } = this.finger.moveTo(position);
    this.load(row, row + 1);
    return row - this.offset;
  }

  /** A vector of its own with the value at this position. The finger stays where it is. */
  copyAt(position: number): Vector {
    const { leaf, row } = this.#operand(0).finger.moveTo(position);
    const copy = this.#values.read(leaf, row, row + 1, null);
    this.work += 4 * VALUES_PER_LOAD + copy.valueBytes(0) / TEXT_BYTES_PER_VALUE;
    return copy;
  }

  /** As `compareValues`, for the values at two positions. Text is not copied, and the finger stays where it is. */
  compareRows(a: number, b: number, sign: number): number {
    const first = this.#operandAt(0, a);
    const second = this.#operandAt(1, b);
    if (first.value === null && second.value === null) return sign * this.#compareTexts(first.text, second.text);
    if (first.value !== null && second.value !== null) return compareValues(first.value, 0, second.value, 0, sign);
    return first.value === null ? -1 : 1;
  }

  /** As `compareRows`, for the text at a position and one in a vector. Neither is null. */
  compareText(position: number, texts: Vector, row: number): number {
    const { text } = this.#operand(1);
    text.showRow(texts, row);
    return this.#compareTexts(this.#operandAt(0, position).text, text);
  }

  #compareTexts(a: TextView, b: TextView): number {
    this.work += Math.min(a.length, b.length) / COMPARED_BYTES_PER_VALUE;
    return a.compare(b);
  }

  /** Its `value` is null if its `text` has the value. */
  #operandAt(side: number, position: number): Operand {
    const operand = this.#operand(side);
    const { leaf, row } = operand.finger.moveTo(position);
    const values = this.#values;
    this.work += VALUES_PER_LOAD;
    if (values.showText === undefined || (values.slot !== undefined && leaf.isNull(values.slot, row))) {
      operand.value = values.read(leaf, row, row + 1, operand.value);
    } else {
      operand.value = null;
      values.showText(leaf, row, operand.text);
    }
    return operand;
  }

  #operand(side: number): Operand {
    this.#operands[side] ??= { finger: new Finger(this.finger.tree), text: new TextView(), value: null };
    return this.#operands[side];
  }
}
