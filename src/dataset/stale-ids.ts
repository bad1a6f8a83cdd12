import { BULK } from '../base/memory.ts';
import { copyOf, type Leaf } from '../tree/leaves/leaf.ts';
import type { Tree } from '../tree/tree.ts';

/**
 * The entries of an id index whose rows are gone. Taking them out before the delete is published would copy the whole
 * index, as readers still need them. So they are marked, and taken out in place afterwards, last first.
 */
export class StaleIds {
  /** Entries from here on have been seen to, and their marks mean nothing. */
  readonly end: number;
  readonly #marks: Uint8Array;

  constructor(end: number, marks: Uint8Array = BULK.bytes(Math.ceil(end / 8))) {
    this.end = end;
    this.#marks = marks;
  }

  mark(entry: number): void {
    this.#marks[entry >>> 3] |= 1 << (entry & 7);
  }

  has(entry: number): boolean {
    return entry < this.end && (this.#marks[entry >>> 3] & (1 << (entry & 7))) !== 0;
  }

  /** -1 if there is none. */
  lastBefore(end: number): number {
    let entry = end - 1;
    while (entry >= 0 && !this.has(entry)) entry -= this.#marks[entry >>> 3] === 0 ? (entry & 7) + 1 : 1;
    return entry;
  }

  between(start: number, end: number): number[] {
    const entries: number[] = [];
    for (let entry = start; entry < end; entry++) if (this.has(entry)) entries.push(entry);
    return entries;
  }

  before(end: number): StaleIds {
    return new StaleIds(end, this.#marks);
  }

  /** The index's leaves as they will be without these. */
  *liveLeaves(ids: Tree): Generator<Leaf> {
    let start = 0;
    for (const leaf of ids.leaves()) {
      const entries = this.between(start, start + leaf.length);
      if (entries.length === 0) yield leaf;
      else if (entries.length < leaf.length) {
        const copy = copyOf(leaf, 0, leaf.length, ids.shape.layout);
        copy.removeEach(entries, 0, entries.length, start);
        yield copy;
      }
      start += leaf.length;
    }
  }
}
