import { copyBytes } from '../../base/byte-writer.ts';
import { BRIEF } from '../../base/memory.ts';
import { entryBytes, TextHeap } from '../../columns/text-heap.ts';
import type { TextView } from '../../columns/text-view.ts';
import { compareValues, type Vector } from '../../columns/vector.ts';
import { Lane, writeLane } from './lane.ts';
import type { Marking } from './marking.ts';
import { type ColumnPlace, type Encoding, PackedColumn, setDetail, writeValues } from './packed-column.ts';

const SEEN_BITS = 11;
const HASHED_BYTES = 24;
/** Below this a loop beats the call into native code. */
const SHORT_COPY = 48;
const FEWEST_COPIED_ROWS = 4;
/** Each costs a comparison for each text. */
const MOST_COMPARED_CUTS = 4;
const NO_BYTES = new Uint8Array(new ArrayBuffer(0, { maxByteLength: 0 }));

/** By hash, the number of a text plus 1. Two texts that collide only cost a repeat its saving. */
const seen = new Int32Array(1 << SEEN_BITS);

/**
 * Any texts: a lane with each row's text's number, a lane with where each text starts, and the bytes, of which those that
 * all start with are held once. The bytes follow the number of texts and the length of that prefix.
 */
export const textEncoding: Encoding = {
  pack(out, column): boolean {
    const { vector, count } = column;
    if (vector.heap === null) return false;
    const values = out.numbers(count + 1);
    const rows = (vector.storage.kind === 'dictionary' ? numberEntries : numberTexts)(vector, count, values);
    setDetail(out, column, 0, writeValues(out, values, column));
    const prefix = sharedPrefix(vector, rows);
    values[0] = prefix;
    for (let text = 0; text < rows.length; text++)
      values[text + 1] = values[text] + vector.valueBytes(rows[text]) - prefix;
    const textsAt = out.take(2 + Math.ceil(values[rows.length] / 4));
    out.words[textsAt] = rows.length;
    out.words[textsAt + 1] = prefix;
    const source = vector.textBytes;
    for (let text = 0; text < rows.length; text++) {
      const skipped = text === 0 ? 0 : prefix;
      const at = (textsAt + 2) * 4 + (text === 0 ? 0 : values[text] | 0);
      copyBytes(source, vector.textStart(rows[text]) + skipped, vector.textEnd(rows[text]), out.bytes, at);
    }
    setDetail(out, column, 1, writeLane(out, values, rows.length + 1));
    setDetail(out, column, 2, textsAt);
    return true;
  },
  newReader: () => new TextColumn(),
};

/** Fills `numbers` for the rows that are not null, and returns the first row with each text. */
function numberTexts(vector: Vector, count: number, numbers: Float64Array): number[] {
  const rows: number[] = [];
  const bytes = vector.textBytes;
  seen.fill(0);
  for (let row = 0; row < count; row++) {
    if (vector.isNull(row)) continue;
    const end = vector.textEnd(row);
    let hash = end - vector.textStart(row);
    for (let at = end - Math.min(hash, HASHED_BYTES); at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x9e3779b1);
    const slot = hash >>> (32 - SEEN_BITS);
    if (seen[slot] === 0 || compareValues(vector, rows[seen[slot] - 1], vector, row, 1) !== 0)
      seen[slot] = rows.push(row);
    numbers[row] = seen[slot] - 1;
  }
  return rows;
}

/** As `numberTexts`. A dictionary's repeats may be long and many, so none may be missed. */
function numberEntries(vector: Vector, count: number, numbers: Float64Array): number[] {
  const rows: number[] = [];
  const numberOfEntry = new Map<number, number>();
  for (let row = 0; row < count; row++) {
    if (vector.isNull(row)) continue;
    const entry = vector.words[row];
    if (!numberOfEntry.has(entry)) numberOfEntry.set(entry, rows.push(row) - 1);
    numbers[row] = numberOfEntry.get(entry) as number;
  }
  return rows;
}

function sharedPrefix(vector: Vector, rows: readonly number[]): number {
  if (rows.length === 0) return 0;
  const bytes = vector.textBytes;
  const first = vector.textStart(rows[0]);
  let shared = vector.valueBytes(rows[0]);
  for (let text = 1; text < rows.length && shared > 0; text++) {
    const start = vector.textStart(rows[text]);
    const limit = Math.min(shared, vector.textEnd(rows[text]) - start);
    for (shared = 0; shared < limit && bytes[first + shared] === bytes[start + shared]; ) shared++;
  }
  return shared;
}

class TextColumn extends PackedColumn {
  readonly #starts = new Lane();
  #bytes: Uint8Array = NO_BYTES;
  #bytesAt = 0;
  #textCount = 0;
  #prefix = 0;
  /** How the prefix stands against the probe's first bytes, and where the probe's other bytes are. */
  #prefixOrder = 0;
  #restStart = 0;
  #restEnd = 0;

  protected aimAtDetails({ slab, blockAt }: ColumnPlace, detailsAt: number): void {
    const { words } = slab;
    const textsAt = blockAt + words[detailsAt + 2];
    this.#textCount = words[textsAt];
    this.#starts.aim(slab, blockAt + words[detailsAt + 1], this.#textCount + 1);
    this.#prefix = words[textsAt + 1];
    this.#bytes = slab.bytes;
    this.#bytesAt = (textsAt + 2) * 4;
  }

  override showText(row: number, view: TextView): void {
    const number = this.lane.get(row) | 0;
    const at = this.#bytesAt;
    view.show(this.#bytes, at + this.#starts.get(number), at + this.#starts.get(number + 1), at, this.#prefix);
  }

  protected unpackValues(from: number, to: number, target: Vector, at: number): void {
    const numbers = this.numbersOf(this.lane, from, to);
    if (target.storage.kind === 'dictionary') {
      this.#unpackEntries(numbers, from, to, target, at);
      return;
    }
    const heap = target.heap as TextHeap;
    if (to - from >= FEWEST_COPIED_ROWS) {
      this.#unpackMany(numbers, from, to, target, at);
      return;
    }
    for (let index = 0; index < to - from; index++) {
      if (!this.isNull(from + index)) target.words[at + index] = this.#add(numbers[index] | 0, heap);
    }
  }

  /** As `#add` for each row, from plain copies of the starts and bytes that these rows use. */
  #unpackMany(numbers: Float64Array, from: number, to: number, target: Vector, at: number): void {
    const count = to - from;
    let least = numbers[0] | 0;
    let greatest = least;
    for (let index = 1; index < count; index++) {
      least = Math.min(least, numbers[index] | 0);
      greatest = Math.max(greatest, numbers[index] | 0);
    }
    if (this.#textCount === 0) return;
    const prefix = this.#prefix;
    const starts = BRIEF.floats(greatest - least + 2);
    this.#starts.read(least, greatest + 2, starts);
    const skipped = (starts[0] | 0) - prefix;
    const source = BRIEF.bytes((starts[starts.length - 1] | 0) - skipped);
    this.#copy(0, prefix, source, 0);
    this.#copy(skipped + prefix, source.length - prefix, source, prefix);
    const heap = target.heap as TextHeap;
    let bytes = 0;
    for (let index = 0; index < count; index++) {
      const text = (numbers[index] | 0) - least;
      if (!this.isNull(from + index)) bytes += entryBytes(prefix + ((starts[text + 1] - starts[text]) | 0));
    }
    // A target with spare rows is about to be added to.
    heap.reserve(bytes + Math.min(bytes >> 2, Math.ceil((bytes * (target.capacity - at - count)) / count) * 4));
    for (let index = 0; index < count; index++) {
      if (this.isNull(from + index)) continue;
      const text = (numbers[index] | 0) - least;
      const start = (starts[text] | 0) - skipped;
      const end = (starts[text + 1] | 0) - skipped;
      target.words[at + index] = heap.claim(prefix + end - start);
      copyBytes(source, 0, prefix, heap.bytes, heap.length - (end - start) - prefix);
      copyBytes(source, start, end, heap.bytes, heap.length - (end - start));
    }
  }

  /** The target's heap may be a shared one, so each text goes by way of another, once. */
  #unpackEntries(numbers: Float64Array, from: number, to: number, target: Vector, at: number): void {
    const heap = new TextHeap(undefined, 0, BRIEF);
    const entries = new Map<number, number>();
    for (let index = 0; index < to - from; index++) {
      if (this.isNull(from + index)) continue;
      const number = numbers[index] | 0;
      if (!entries.has(number)) entries.set(number, this.#add(number, heap));
      target.adoptText(at + index, heap, entries.get(number) as number);
    }
  }

  #add(number: number, heap: TextHeap): number {
    const start = this.#starts.get(number) | 0;
    const size = (this.#starts.get(number + 1) | 0) - start;
    const entry = heap.claim(this.#prefix + size);
    this.#copy(0, this.#prefix, heap.bytes, heap.length - size - this.#prefix);
    this.#copy(start, size, heap.bytes, heap.length - size);
    return entry;
  }

  /** Not `copyBytes`, which would be slower for all its callers once it had seen a slab. */
  #copy(start: number, size: number, target: Uint8Array, at: number): void {
    const bytes = this.#bytes;
    const from = this.#bytesAt + start;
    if (size > SHORT_COPY) target.set(bytes.subarray(from, from + size), at);
    else for (let index = 0; index < size; index++) target[at + index] = bytes[from + index];
  }

  protected placeProbe(): number {
    const start = this.probe.textStart(this.probeRow);
    this.#restStart = start + this.#prefix;
    this.#restEnd = this.probe.textEnd(this.probeRow);
    this.#prefixOrder = this.#compare(0, this.#prefix, start, Math.min(this.#restStart, this.#restEnd));
    return Number.NaN;
  }

  /** A text's region is the sum, over the cuts, of 0, 1 or 2 as it is below, at or above each. */
  protected override markValues({ set: { cuts, count, regions }, passing: { words } }: Marking): boolean {
    if (count > MOST_COMPARED_CUTS) return false;
    const regionOfText = BRIEF.bytes(this.#textCount + 1);
    for (let cut = 0; cut < count; cut++) {
      this.seek(cuts, cut, 1);
      for (let text = 0; text < this.#textCount; text++) regionOfText[text] += this.#compareText(text) + 1;
    }
    const numbers = this.numbersOf(this.lane, 0, this.count);
    for (let row = 0; row < this.count; row++) words[row >> 5] |= regions[regionOfText[numbers[row] | 0]] << row;
    return true;
  }

  protected override compareValue(row: number): number {
    return this.#compareText(this.lane.get(row) | 0);
  }

  #compareText(number: number): number {
    if (this.#prefixOrder !== 0) return this.#prefixOrder;
    return this.#compare(
      this.#starts.get(number) | 0,
      this.#starts.get(number + 1) | 0,
      this.#restStart,
      this.#restEnd,
    );
  }

  #compare(start: number, end: number, probeStart: number, probeEnd: number): number {
    const bytes = this.#bytes;
    const wanted = this.probe.textBytes;
    const from = this.#bytesAt + start;
    const shared = Math.min(end - start, probeEnd - probeStart);
    for (let index = 0; index < shared; index++) {
      const difference = bytes[from + index] - wanted[probeStart + index];
      if (difference !== 0) return difference < 0 ? -1 : 1;
    }
    return Math.sign(end - start - (probeEnd - probeStart));
  }
}
