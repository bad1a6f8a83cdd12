import { copyBytes } from '../base/byte-writer.ts';
import { MAPPED_BYTES } from '../base/memory.ts';
import { entryBytes, NO_ROOM, TextHeap } from './text-heap.ts';
import { ABSENT, CROWDED, hashOf, TextIndex } from './text-index.ts';

const MOST_BYTES = 2 * MAPPED_BYTES;
/** Past this many, short texts are cheap enough to keep in each leaf that has them. */
const MOST_SHORT_ENTRIES = 65_536;
const SHORT_BYTES = 256;
/** Up to this it grows by copying. Then it takes all its room at once, of which only the used pages are resident. */
const COPIED_BYTES = 1024 * 1024;
const NUMBER_BYTES = 4;

/**
 * The texts of one `category` column, each held once for all the leaves of a tree. It is only ever added to, so all
 * versions can share it. Each entry follows its number, which is what a packed leaf holds.
 */
export class Dictionary extends TextHeap {
  readonly #index = new TextIndex();

  constructor() {
    // The word of an unused row is 0, which must be an entry: the empty text.
    super(new Uint8Array(1), 1);
    this.isShared = true;
  }

  get memoryBytes(): number {
    const bytes = this.bytes.length > COPIED_BYTES ? this.length : this.bytes.length;
    return bytes + this.#index.memoryBytes;
  }

  get count(): number {
    return this.#index.count;
  }

  /** By number. */
  get entries(): Int32Array {
    return this.#index.entries;
  }

  numberOf(entry: number): number {
    const { bytes } = this;
    return bytes[entry - 4] | (bytes[entry - 3] << 8) | (bytes[entry - 2] << 16);
  }

  override intern(text: Uint8Array, start: number, end: number): number {
    const hash = hashOf(text, start, end);
    const found = this.#index.find(this, hash, text, start, end);
    if (found !== ABSENT) return found === CROWDED ? NO_ROOM : found;
    const { count } = this.#index;
    const size = NUMBER_BYTES + entryBytes(end - start);
    if (this.length + size > MOST_BYTES || (count >= MOST_SHORT_ENTRIES && end - start < SHORT_BYTES)) return NO_ROOM;
    this.reserve(size);
    for (let shift = 0; shift < 32; shift += 8) this.bytes[this.length++] = count >>> shift;
    const entry = this.add(text, start, end);
    this.#index.add(entry, hash);
    return entry;
  }

  override reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.bytes.length) return;
    const grown = new Uint8Array(needed * 2 > COPIED_BYTES ? MOST_BYTES : needed * 2);
    copyBytes(this.bytes, 0, this.length, grown, 0);
    this.bytes = grown;
  }
}
