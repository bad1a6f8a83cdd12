import { randomInt } from 'node:crypto';
import { PagedBuffer } from './paged-buffer.ts';
import { MemoryPage, type PageKind, type Pager } from './pager.ts';
import { SLOT_BYTES as PAGE_BYTES } from './spill-file.ts';

/** It divides a page, so no entry lies across two. */
export const ENTRY_BYTES = 32;
/** The bytes of a number in an entry. */
export const WIDE = 6;
/** Where an entry has the time at which this process learnt of its key. */
export const ADDED_AT = 24;
/** A key's hash, and its entry's number within the table. Hashes are odd, so one byte tells a free slot. */
const SLOT_BYTES = 8;
/** As many as fill one slot of the spill file. */
const USUAL_TABLE_KEYS = 6144;
/** Differs between processes, so that no list of keys falls into one slot everywhere. */
const SEED = randomInt(2 ** 31);

/** An open-addressed hash table for up to `capacity` entries, from number `first` on. */
interface Table {
  readonly page: MemoryPage;
  readonly first: number;
  readonly capacity: number;
}

/**
 * A queue of small entries that finds them by key. Its index is a few tables, which are only added to and go whole
 * with their last entry. So nothing is ever rehashed, however many keys there are, and a copy shares them all.
 */
export class KeyQueue {
  /** Entries are numbered as they come. It holds those from `first` up to `end`. */
  first = 0;
  end = 0;
  readonly #pager: Pager;
  readonly #tableKind: PageKind;
  #entries: PagedBuffer;
  #tables: Table[] = [];

  constructor(pager: Pager, tableKind: PageKind) {
    this.#pager = pager;
    this.#tableKind = tableKind;
    this.#entries = new PagedBuffer(pager, 'spillable');
  }

  get length(): number {
    return this.end - this.first;
  }

  /** A view of the entries from this one to the end of its page. Index 0 is the oldest. */
  from(index: number): Buffer {
    const offset = (this.first + index) * ENTRY_BYTES;
    const at = offset % PAGE_BYTES;
    return this.#entries.pageAt(offset).subarray(at, at + (this.length - index) * ENTRY_BYTES);
  }

  number(index: number, field: number): number {
    const offset = (this.first + index) * ENTRY_BYTES + field;
    return this.#entries.pageAt(offset).readUIntLE(offset % PAGE_BYTES, WIDE);
  }

  /** The index of the entry that is the key's, or -1. `isKey` is asked of those with the key's hash. */
  find(key: string, isKey: (index: number) => boolean): number {
    const hash = hashOf(key);
    for (const { page, first } of this.#tables) {
      const slots = this.#pager.read(page);
      for (let at = homeOf(hash, slots); slots[at] !== 0; at = nextOf(at, slots)) {
        if (slots[at] !== (hash & 255) || slots.readInt32LE(at) !== hash) continue;
        const index = first + slots.readInt32LE(at + 4) - this.first;
        if (index >= 0 && index < this.length && isKey(index)) return index;
      }
    }
    return -1;
  }

  /** Takes a copy of the entry. */
  push(key: string, entry: Uint8Array): void {
    // Small for the many names with few keys, and never so large that a table of mostly forgotten keys wastes much.
    const capacity = Math.min(3 * this.length + 12, Math.max(USUAL_TABLE_KEYS, this.length >> 2));
    let table = this.#tables.at(-1);
    if (table === undefined || this.end - table.first >= Math.min(table.capacity, capacity)) {
      table = { page: new MemoryPage(this.#tableKind), first: this.end, capacity };
      this.#tables.push(table);
    }
    const slots = this.#pager.change(table.page, Math.ceil((table.capacity * 4) / 3) * SLOT_BYTES);
    const hash = hashOf(key);
    let at = homeOf(hash, slots);
    while (slots[at] !== 0) at = nextOf(at, slots);
    slots.writeInt32LE(hash, at);
    slots.writeInt32LE(this.end++ - table.first, at + 4);
    this.#entries.append(entry);
  }

  /** Forgets all but the latest entries. */
  keep(count: number): void {
    this.first = Math.max(this.first, this.end - count);
    this.#entries.releaseBefore(this.first * ENTRY_BYTES);
    const tables = this.#tables;
    while (tables.length > 0 && (tables.at(1)?.first ?? this.end) <= this.first) {
      this.#pager.release((tables.shift() as Table).page);
    }
    if (count > 0) return;
    this.#entries.release();
    this.#entries = new PagedBuffer(this.#pager, 'spillable');
    this.first = this.end = 0;
  }

  copy(): KeyQueue {
    const copy = Object.assign(new KeyQueue(this.#pager, this.#tableKind), { first: this.first, end: this.end });
    copy.#entries = this.#entries.copy();
    copy.#tables = this.#tables.slice();
    return copy;
  }
}

function homeOf(hash: number, slots: Buffer): number {
  return ((hash >> 1) % ((slots.length / SLOT_BYTES) | 0)) * SLOT_BYTES;
}

function nextOf(at: number, slots: Buffer): number {
  return at + SLOT_BYTES === slots.length ? 0 : at + SLOT_BYTES;
}

function hashOf(key: string): number {
  let hash = SEED;
  for (let at = 0; at < key.length; at++) {
    hash = Math.imul(hash ^ key.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return (hash >>> 1) | 1;
}
