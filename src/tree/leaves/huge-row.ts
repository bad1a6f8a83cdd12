import { ownMappedMemory } from '../../base/memory.ts';
import type { Steps } from '../../base/steps.ts';
import type { Vector } from '../../columns/vector.ts';
import type { Incoming } from '../writing/incoming.ts';
import { Chunk, type Probe } from './chunk.ts';
import type { Layout } from './layout.ts';

/** A leaf of one row with too much text to copy without a pause. It never changes, and packing would save nothing. */
export class HugeRow {
  readonly length = 1;
  readonly leafCount = 1;
  readonly openBytes = 0;
  readonly memoryBytes: number;
  readonly rawBytes: number;
  readonly textBytes: number;
  /** It shares no dictionary, so any layout will do. */
  readonly layout: Layout;
  readonly chunk: Chunk;

  constructor(chunk: Chunk, layout: Layout) {
    this.chunk = chunk;
    this.layout = layout;
    this.memoryBytes = chunk.memoryBytes;
    this.rawBytes = chunk.memoryBytes;
    this.textBytes = chunk.textBytes;
  }

  /** Copies the row at `order[index]`, a column at a time. */
  static *of(rows: Incoming, index: number, layout: Layout): Steps<HugeRow> {
    const row = rows.order[index];
    const chunk = Chunk.empty(layout.storages, 1, 0, ownMappedMemory());
    for (const [slot, vector] of chunk.vectors.entries()) {
      vector.copyValue(0, rows.vectors[slot], row);
      yield;
    }
    chunk.setArrival(0, rows.arrivalOf(row));
    chunk.length = 1;
    return new HugeRow(chunk, layout);
  }

  get heaviestLeafBytes(): number {
    return this.rawBytes;
  }

  arrivalAt(row: number): number {
    return this.chunk.arrivalAt(row);
  }

  isNull(slot: number, row: number): boolean {
    return this.chunk.isNull(slot, row);
  }

  mayHaveNulls(slot: number): boolean {
    return this.chunk.mayHaveNulls(slot);
  }

  copyRows(slot: number, from: number, to: number, target: Vector, at: number): void {
    this.chunk.copyRows(slot, from, to, target, at);
  }

  copyArrivals(from: number, to: number, target: Chunk, at: number): void {
    this.chunk.copyArrivals(from, to, target, at);
  }

  compareKey(row: number, probe: Probe, signs: readonly number[]): number {
    return this.chunk.compareKey(row, probe, signs);
  }

  isBefore(row: number, probe: Probe, signs: readonly number[]): boolean {
    return this.chunk.isBefore(row, probe, signs);
  }

  partition(probe: Probe, signs: readonly number[], from = 0, to = this.length): number {
    return this.chunk.partition(probe, signs, from, to);
  }

  gallop(probe: Probe, signs: readonly number[], from: number): number {
    return this.chunk.gallop(probe, signs, from);
  }
}
