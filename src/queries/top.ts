import { type Steps, WORK, WORK_PER_STEP } from '../base/steps.ts';

/** Keeps the first few of any number of items, in a heap with the last of them on top. No two items may tie. */
export class Top<Item> {
  /** What its comparisons have cost. A comparison that is dear adds to it. */
  work = 0;
  readonly #most: number;
  readonly #compare: (a: Item, b: Item) => number;
  readonly #heap: Item[] = [];

  constructor(most: number, compare: (a: Item, b: Item) => number) {
    this.#most = most;
    this.#compare = compare;
  }

  /** Whether an item would be kept, for now. */
  admits(item: Item): boolean {
    return this.#heap.length < this.#most || this.#isBefore(item, this.#heap[0]);
  }

  /** Adds an item that it admits. Returns the one that makes room for it, if any must. */
  add(item: Item): Item | undefined {
    const heap = this.#heap;
    if (heap.length === this.#most) return this.#replaceLast(item, heap.length);
    let at = heap.length;
    for (; at > 0 && this.#isBefore(heap[(at - 1) >> 1], item); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = item;
    return undefined;
  }

  /** Leaves it empty. */
  *sorted(): Steps<Item[]> {
    const heap = this.#heap;
    for (let size = heap.length - 1; size > 0; size--) {
      heap[size] = this.#replaceLast(heap[size], size);
      if (this.isPauseDue()) yield;
    }
    return heap.splice(0);
  }

  isPauseDue(): boolean {
    const isDue = this.work >= WORK_PER_STEP;
    if (isDue) this.work = 0;
    return isDue;
  }

  #replaceLast(item: Item, size: number): Item {
    const heap = this.#heap;
    const [last] = heap;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && this.#isBefore(heap[child], heap[child + 1])) child++;
      if (!this.#isBefore(item, heap[child])) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = item;
    return last;
  }

  #isBefore(a: Item, b: Item): boolean {
    this.work += WORK.value;
    return this.#compare(a, b) < 0;
  }
}
