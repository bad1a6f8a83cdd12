import { type ByteWriter, decodeUtf8 } from '../../base/byte-writer.ts';
import { BRIEF } from '../../base/memory.ts';
import type { Vector } from '../../columns/vector.ts';
import type { ColumnType } from '../../types/column-type.ts';
import type { RecordBody } from './record-body.ts';

/** How far the search for an equal text goes in the table, before texts made to collide go to a `Map`. */
const MAX_PROBES = 32;

/** The texts of one utf8 column or dictionary of one batch. */
export class TextList {
  count = 0;
  readonly #bytes: ByteWriter;
  readonly #offsets: Int32Array;
  /** An open hash table of entries, each plus 1. */
  readonly #slots: Int32Array;
  readonly #collided = new Map<string, number>();

  constructor(capacity: number, bytes: ByteWriter) {
    this.#bytes = bytes;
    this.#offsets = BRIEF.words(capacity + 1);
    this.#slots = BRIEF.words(2 ** (33 - Math.clz32(capacity)));
  }

  clear(): void {
    this.count = 0;
    this.#bytes.length = 0;
    this.#slots.fill(0);
    this.#collided.clear();
  }

  add(type: ColumnType, vector: Vector, row: number): number {
    type.print(vector, row, this.#bytes);
    this.#offsets[++this.count] = this.#bytes.length;
    return this.count - 1;
  }

  /** Adds empty texts until there are `count`. */
  padTo(count: number): void {
    while (this.count < count) this.#offsets[++this.count] = this.#bytes.length;
  }

  /** As `add`, but an equal text is never added twice: pandas refuses a dictionary with repeats. */
  intern(type: ColumnType, vector: Vector, row: number): number {
    const slots = this.#slots;
    const text = vector.textBytes;
    const start = vector.textStart(row);
    const end = vector.textEnd(row);
    let hash = end - start;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ text[at], 0x9e3779b1) ^ (hash >>> 15);
    for (let probe = 0; probe < MAX_PROBES; probe++) {
      const slot = ((hash >>> 8) + probe) & (slots.length - 1);
      if (slots[slot] === 0) slots[slot] = this.add(type, vector, row) + 1;
      if (this.#holds(slots[slot] - 1, text, start, end)) return slots[slot] - 1;
    }
    const key = decodeUtf8(text, start, end);
    const entry = this.#collided.get(key) ?? this.add(type, vector, row);
    this.#collided.set(key, entry);
    return entry;
  }

  print(flags: Uint8Array | null, body: RecordBody): void {
    body.startColumn(this.count, flags);
    body.words(this.count + 1).set(this.#offsets.subarray(0, this.count + 1));
    body.buffer(this.#bytes.length).set(this.#bytes.buffer.subarray(0, this.#bytes.length));
  }

  #holds(entry: number, text: Uint8Array, start: number, end: number): boolean {
    const from = this.#offsets[entry];
    if (this.#offsets[entry + 1] - from !== end - start) return false;
    const { buffer } = this.#bytes;
    for (let at = 0; at < end - start; at++) if (buffer[from + at] !== text[start + at]) return false;
    return true;
  }
}
