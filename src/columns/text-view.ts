import type { Vector } from './vector.ts';

/** Below this a loop beats the call into native code. */
const SHORT_COMPARISON = 64;
const NO_BYTES: Uint8Array = new Uint8Array(0);

/** A text where it is stored, which may be in two parts. Comparing so never costs more than the shorter text. */
export class TextView {
  #bytes = NO_BYTES;
  #prefixStart = 0;
  #prefixLength = 0;
  #restStart = 0;
  length = 0;

  /** Shows `bytes[start, end)`, after the prefix if there is one. */
  show(bytes: Uint8Array, start: number, end: number, prefixStart = 0, prefixLength = 0): void {
    this.#bytes = bytes;
    this.#prefixStart = prefixStart;
    this.#prefixLength = prefixLength;
    this.#restStart = start;
    this.length = prefixLength + end - start;
  }

  showRow(vector: Vector, row: number): void {
    this.show(vector.textBytes, vector.textStart(row), vector.textEnd(row));
  }

  /** Negative, zero or positive as it stands before, with or after the other. */
  compare(other: TextView): number {
    const shared = Math.min(this.length, other.length);
    for (let at = 0; at < shared; ) {
      const size = Math.min(this.#partEnd(at), other.#partEnd(at)) - at;
      const order = compareBytes(this.#bytes, this.#placeOf(at), other.#bytes, other.#placeOf(at), size);
      if (order !== 0) return order;
      at += size;
    }
    return this.length - other.length;
  }

  #partEnd(at: number): number {
    return at < this.#prefixLength ? this.#prefixLength : this.length;
  }

  #placeOf(at: number): number {
    return at < this.#prefixLength ? this.#prefixStart + at : this.#restStart + at - this.#prefixLength;
  }
}

function compareBytes(a: Uint8Array, aStart: number, b: Uint8Array, bStart: number, size: number): number {
  for (let at = 0; at < size; at++) {
    if (at === SHORT_COMPARISON)
      return Buffer.compare(a.subarray(aStart, aStart + size), b.subarray(bStart, bStart + size));
    const order = a[aStart + at] - b[bStart + at];
    if (order !== 0) return order;
  }
  return 0;
}
