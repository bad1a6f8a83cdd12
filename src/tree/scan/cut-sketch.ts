import { hashOf } from '../../columns/text-index.ts';
import type { ValueSet } from '../../columns/value-set.ts';
import type { Vector } from '../../columns/vector.ts';

const BITS_PER_CUT = 32;

/**
 * A bit for the hash of each cut of a long list. Nearly every value that is not listed misses them all, which spares it a
 * search of the list that took eight times as long.
 */
export class CutSketch {
  readonly #words: Int32Array;
  readonly #shift: number;

  constructor({ cuts, count }: ValueSet) {
    this.#shift = Math.clz32(count * BITS_PER_CUT);
    this.#words = new Int32Array(2 ** (32 - this.#shift) / 32);
    for (let cut = 0; cut < count; cut++) {
      const bit = this.#bitOf(cuts, cut);
      this.#words[bit >> 5] |= 1 << bit;
    }
  }

  /** The value is not null. */
  mayBeCut(values: Vector, row: number): boolean {
    const bit = this.#bitOf(values, row);
    return ((this.#words[bit >> 5] >>> bit) & 1) === 1;
  }

  #bitOf(values: Vector, row: number): number {
    const { words, width, heap } = values;
    let hash = 0;
    if (heap !== null) hash = hashOf(heap.bytes, values.textStart(row), values.textEnd(row));
    else
      for (let word = 0; word < width; word++)
        hash = (Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) + words[row * width + word]) | 0;
    return Math.imul(hash, 0x9e3779b1) >>> this.#shift;
  }
}
