import type { Vector } from '../../columns/vector.ts';
import { BlockWriter } from '../packing/block-writer.ts';
import { ENCODINGS } from '../packing/encodings.ts';
import { Lane, writeLane } from '../packing/lane.ts';
import { DETAILS_WORD, FLAGS_WORD, type PackedColumn, RECORD_WORDS } from '../packing/packed-column.ts';
import { SlabBlock } from '../packing/slab.ts';
import type { Chunk, Probe } from './chunk.ts';
import type { Layout } from './layout.ts';

/** What V8 takes for the object. */
const OVERHEAD_BYTES = 88;
/** So many columns can be read by turns without aiming again. */
const READER_SETS = 16;

interface Readers {
  leaf: PackedLeaf | null;
  slot: number;
  aimed: PackedColumn;
  readonly byEncoding: readonly PackedColumn[];
}

const newReaders = (): Readers[] =>
  Array.from({ length: READER_SETS }, () => {
    const byEncoding = ENCODINGS.map((encoding) => encoding.newReader());
    return { leaf: null, slot: 0, aimed: byEncoding[0], byEncoding };
  });

const out = new BlockWriter();
let readers = newReaders();
let arrivals = new Lane();

/** Readers keep alive what they last read, and the probes that they last compared. */
export function forgetReaders(): void {
  readers = newReaders();
  arrivals = new Lane();
}

/** A leaf at rest: its rows in a block that never changes, searched and read in place. `Chunk` is the plain twin. */
export class PackedLeaf extends SlabBlock {
  readonly layout: Layout;
  readonly length: number;
  /** What it took, and will take again, when open. */
  readonly rawBytes: number;
  readonly textBytes: number;

  /** The chunk must have rows. */
  constructor(chunk: Chunk, layout: Layout) {
    writeBlock(chunk, layout);
    super(out.words, out.length);
    out.clear();
    this.layout = layout;
    this.length = chunk.length;
    this.rawBytes = chunk.rawBytes;
    this.textBytes = chunk.textBytes;
  }

  get chunk(): null {
    return null;
  }

  get packed(): PackedLeaf {
    return this;
  }

  get isOpen(): boolean {
    return false;
  }

  get memoryBytes(): number {
    return this.wordCount * 4 + OVERHEAD_BYTES;
  }

  get openBytes(): number {
    return 0;
  }

  get heaviestLeafBytes(): number {
    return this.rawBytes;
  }

  get leafCount(): number {
    return 1;
  }

  arrivalAt(row: number): number {
    return this.#arrivals().get(row);
  }

  isNull(slot: number, row: number): boolean {
    return this.reader(slot).isNull(row);
  }

  mayHaveNulls(slot: number): boolean {
    return this.reader(slot).hasFlags;
  }

  copyRows(slot: number, from: number, to: number, target: Vector, at: number): void {
    this.reader(slot).unpack(from, to, target, at);
  }

  copyArrivals(from: number, to: number, target: Chunk, at: number): void {
    const values = out.numbers(to - from);
    this.#arrivals().read(from, to, values);
    for (let index = 0; index < to - from; index++) target.setArrival(at + index, values[index]);
  }

  compareKey(row: number, probe: Probe, signs: readonly number[]): number {
    for (let slot = 0; slot < probe.length; slot++) {
      const order = this.#seek(slot, probe, signs).order(row);
      if (order !== 0) return order;
    }
    return 0;
  }

  isBefore(row: number, probe: Probe, signs: readonly number[]): boolean {
    const order = this.compareKey(row, probe, signs);
    if (order !== 0) return order < 0;
    return Number.isFinite(probe.tiebreak) ? this.arrivalAt(row) < probe.tiebreak : probe.tiebreak > 0;
  }

  partition(probe: Probe, signs: readonly number[], from = 0, to = this.length): number {
    return this.#search(probe, signs, from, to, false);
  }

  gallop(probe: Probe, signs: readonly number[], from: number): number {
    return this.#search(probe, signs, from, this.length, true);
  }

  /** Narrows the rows a column at a time, to those that equal the probe so far. */
  #search(probe: Probe, signs: readonly number[], from: number, to: number, isNear: boolean): number {
    const { tiebreak } = probe;
    const hasArrival = Number.isFinite(tiebreak);
    let start = from;
    let end = to;
    for (let slot = 0; slot < probe.length && start < end; slot++) {
      const column = this.#seek(slot, probe, signs);
      if (slot === probe.length - 1 && !hasArrival) return column.bound(start, end, tiebreak > 0, isNear);
      const order = column.order(start);
      if (order > 0) return start;
      if (order < 0) start = column.bound(start + 1, end, false, isNear);
      if (column.order(end - 1) > 0) end = column.bound(start, end - 1, true, true);
    }
    if (hasArrival && start < end) return this.#arrivals().firstPast(tiebreak - 0.5, 1, start, end, false);
    return tiebreak > 0 ? end : start;
  }

  #seek(slot: number, probe: Probe, signs: readonly number[]): PackedColumn {
    const column = this.reader(slot);
    column.seek(probe.vectors[slot], probe.row, signs[slot]);
    return column;
  }

  #arrivals(): Lane {
    arrivals.aim(this.slab, this.at + this.layout.storages.length * RECORD_WORDS, this.length);
    return arrivals;
  }

  /** Valid until another column is asked for, of any leaf. */
  reader(slot: number): PackedColumn {
    const set = readers[slot % READER_SETS];
    if (set.leaf === this && set.slot === slot) return set.aimed;
    const { slab, at, layout } = this;
    const recordAt = at + slot * RECORD_WORDS;
    set.leaf = this;
    set.slot = slot;
    set.aimed = set.byEncoding[slab.words[recordAt]];
    const storage = layout.storages[slot];
    set.aimed.aim({ slab, blockAt: at, recordAt, count: this.length, storage, dictionary: layout.dictionaries[slot] });
    return set.aimed;
  }
}

/** The columns' records, the lane of arrival numbers, and then what the records point to. */
function writeBlock(chunk: Chunk, { storages, dictionaries }: Layout): void {
  const count = chunk.length;
  const values = out.numbers(count + 1);
  out.clear();
  out.take(storages.length * RECORD_WORDS);
  values.set(chunk.arrivals.subarray(0, count));
  writeLane(out, values, count);
  for (const [slot, vector] of chunk.vectors.entries()) {
    const recordAt = slot * RECORD_WORDS;
    let flagsAt = 0;
    if (vector.flags?.subarray(0, count).some((flag) => flag !== 0)) {
      values.set(vector.flags.subarray(0, count));
      flagsAt = writeLane(out, values, count);
    }
    const detailsAt = recordAt + DETAILS_WORD;
    const column = { storage: storages[slot], vector, count, dictionary: dictionaries[slot], detailsAt };
    const encoding = ENCODINGS.findIndex(({ pack }) => pack(out, column));
    out.words[recordAt] = encoding;
    out.words[recordAt + FLAGS_WORD] = flagsAt;
  }
}
