import type { Vector } from '../../columns/vector.ts';
import type { Chunk, Probe } from './chunk.ts';
import type { RunVisitor } from './leaf.ts';
import type { PackedLeaf } from './packed-leaf.ts';

/** What V8 takes for the object and its lists, and for each run. */
const OVERHEAD_BYTES = 208;
const BYTES_PER_RUN = 24;

export type RunSource = PackedLeaf | Chunk;

/** What has been done to a packed leaf, added up. */
export interface SpliceTotals {
  /** Those added, removed or overwritten. */
  readonly changedRows: number;
  readonly addedBytes: number;
  readonly textBytes: number;
}

/**
 * A packed leaf with a few rows added or removed: runs of its rows, and between them runs of rows that are held elsewhere.
 * Opening a leaf costs as much as a whole request, which scattered writes would pay for each row. It never changes.
 */
export class SplicedLeaf implements SpliceTotals {
  readonly chunk = null;
  readonly isOpen = false;
  readonly leafCount = 1;
  readonly packed: PackedLeaf;
  readonly length: number;
  readonly changedRows: number;
  readonly addedBytes: number;
  /** Removed rows still count. */
  readonly textBytes: number;
  readonly #sources: readonly RunSource[];
  /** For each run, its first row here and its first row in its source; then the length. */
  readonly #bounds: readonly number[];

  constructor(packed: PackedLeaf, sources: readonly RunSource[], bounds: readonly number[], totals: SpliceTotals) {
    this.packed = packed;
    this.length = bounds[bounds.length - 1];
    this.changedRows = totals.changedRows;
    this.addedBytes = totals.addedBytes;
    this.textBytes = totals.textBytes;
    this.#sources = sources;
    this.#bounds = bounds;
  }

  get memoryBytes(): number {
    return this.packed.memoryBytes + this.#ownBytes;
  }

  /** About what packing it would free. */
  get openBytes(): number {
    const { length, memoryBytes } = this.packed;
    return this.#ownBytes + Math.floor((memoryBytes * Math.max(0, length - this.length)) / length);
  }

  get rawBytes(): number {
    return this.packed.rawBytes + this.addedBytes;
  }

  get heaviestLeafBytes(): number {
    return this.rawBytes;
  }

  arrivalAt(row: number): number {
    const run = this.#runAt(row);
    return this.#sources[run].arrivalAt(row + this.#shift(run));
  }

  isNull(slot: number, row: number): boolean {
    const run = this.#runAt(row);
    return this.#sources[run].isNull(slot, row + this.#shift(run));
  }

  mayHaveNulls(slot: number): boolean {
    return this.#sources.some((source) => source.mayHaveNulls(slot));
  }

  copyRows(slot: number, from: number, to: number, target: Vector, at: number): void {
    // A guess, so that the heap does not grow run by run.
    if (target.storage.kind === 'text' && to - from === this.length)
      target.heap?.reserve(Math.ceil(this.textBytes / this.packed.layout.textColumns));
    this.forEachRun(from, to, (source, start, end, row) => source.copyRows(slot, start, end, target, at + row - from));
  }

  copyArrivals(from: number, to: number, target: Chunk, at: number): void {
    this.forEachRun(from, to, (source, start, end, row) => source.copyArrivals(start, end, target, at + row - from));
  }

  forEachRun(from: number, to: number, visit: RunVisitor): void {
    for (let row = from, run = this.#runAt(from); row < to; run++) {
      const end = Math.min(to, this.#start(run + 1));
      const shift = this.#shift(run);
      visit(this.#sources[run], row + shift, end + shift, row);
      row = end;
    }
  }

  compareKey(row: number, probe: Probe, signs: readonly number[]): number {
    const run = this.#runAt(row);
    return this.#sources[run].compareKey(row + this.#shift(run), probe, signs);
  }

  isBefore(row: number, probe: Probe, signs: readonly number[]): boolean {
    const run = this.#runAt(row);
    return this.#sources[run].isBefore(row + this.#shift(run), probe, signs);
  }

  /** Searches the packed leaf once, and then only the added rows that stand where that search ends. */
  partition(probe: Probe, signs: readonly number[], from = 0, to = this.length): number {
    const sources = this.#sources;
    const place = this.packed.partition(probe, signs);
    // The runs `[first, last)` are those added between packed rows before the place and packed rows past it.
    let first = 0;
    let last = 0;
    for (; last < sources.length; last++) {
      if (sources[last] !== this.packed) continue;
      if (this.#start(last + 1) + this.#shift(last) > place) break;
      first = last + 1;
    }
    let row = last < sources.length ? Math.max(this.#start(last), place - this.#shift(last)) : this.length;
    if (row === this.#start(last)) while (row > this.#start(first) && !this.isBefore(row - 1, probe, signs)) row--;
    return Math.max(from, Math.min(to, row));
  }

  gallop(probe: Probe, signs: readonly number[], from: number): number {
    return this.partition(probe, signs, from);
  }

  get #ownBytes(): number {
    return OVERHEAD_BYTES + this.#sources.length * BYTES_PER_RUN + this.addedBytes;
  }

  #start(run: number): number {
    return this.#bounds[2 * run];
  }

  /** What to add to a row of the run to get its source's. */
  #shift(run: number): number {
    return this.#bounds[2 * run + 1] - this.#bounds[2 * run];
  }

  #runAt(row: number): number {
    let run = 0;
    for (let size = this.#sources.length; size > 1; ) {
      const half = size >>> 1;
      if (this.#start(run + half) <= row) run += half;
      size -= half;
    }
    return run;
  }
}
