import { copyBytes } from '../../base/byte-writer.ts';
import { sizeOf } from '../codec/field-writer.ts';
import type { Section } from '../codec/sections.ts';
import { MemoryPage, type PageKind, type Pager } from './pager.ts';
import { SLOT_BYTES as PAGE_BYTES } from './spill-file.ts';

const LENGTH_BYTES = 4;
const FIRST_PAGE_BYTES = 256;
const length = Buffer.alloc(LENGTH_BYTES);

export interface Stored {
  /** Valid for good, as nothing in a buffer is overwritten. */
  readonly section: Section;
  /** The offset of the section after it. */
  readonly next: number;
}

/** Sections of bytes in pages, added at the end, found by their offsets and let go from the start. */
export class PagedBuffer {
  readonly #pager: Pager;
  readonly #kind: PageKind;
  #pages: MemoryPage[] = [];
  #firstPage = 0;
  #end = 0;

  constructor(pager: Pager, kind: PageKind) {
    this.#pager = pager;
    this.#kind = kind;
  }

  /** Where the next section goes: on a new page if the last is lost, so that what was there is not taken for zeros. */
  nextOffset(): number {
    const last = this.#pages.at(-1);
    const isLost = last !== undefined && this.#pager.isLost(last);
    return isLost ? (this.#firstPage + this.#pages.length) * PAGE_BYTES : this.#end;
  }

  add(section: Section): void {
    this.#end = this.nextOffset();
    length.writeUInt32LE(sizeOf(section));
    this.append(length);
    for (const piece of section) this.append(piece);
  }

  /** Null if a part of the section is lost. */
  read(offset: number): Stored | null {
    const head = this.#bytesAt(offset, LENGTH_BYTES);
    const size = head === null ? 0 : Buffer.concat(head).readUInt32LE();
    const section = head === null ? null : this.#bytesAt(offset + LENGTH_BYTES, size);
    return section === null ? null : { section, next: offset + LENGTH_BYTES + size };
  }

  /** The page that the offset lies in, which must not be lost. */
  pageAt(offset: number): Buffer {
    return this.#pager.read(this.#pages[Math.floor(offset / PAGE_BYTES) - this.#firstPage]);
  }

  /** Lets go of the pages that lie wholly before the offset. */
  releaseBefore(offset: number): void {
    const count = Math.floor(offset / PAGE_BYTES) - this.#firstPage;
    if (count <= 0) return;
    for (const page of this.#pages.splice(0, count)) this.#pager.release(page);
    this.#firstPage += count;
  }

  release(): void {
    for (const page of this.#pages) this.#pager.release(page);
  }

  copy(): PagedBuffer {
    const copy = new PagedBuffer(this.#pager, this.#kind);
    copy.#end = this.#end;
    copy.#pages = this.#pages.slice();
    copy.#firstPage = this.#firstPage;
    return copy;
  }

  /** Bytes that are no section, and so have no length before them. */
  append(bytes: Uint8Array): void {
    for (let from = 0; from < bytes.length; ) {
      const index = Math.floor(this.#end / PAGE_BYTES) - this.#firstPage;
      const at = this.#end % PAGE_BYTES;
      const count = Math.min(bytes.length - from, PAGE_BYTES - at);
      this.#pages[index] ??= new MemoryPage(this.#kind);
      // Most names have few receipts, so the first page starts small.
      const size =
        this.#end >= PAGE_BYTES ? PAGE_BYTES : Math.max(FIRST_PAGE_BYTES, 1 << (32 - Math.clz32(at + count - 1)));
      copyBytes(bytes, from, from + count, this.#pager.change(this.#pages[index], size), at);
      from += count;
      this.#end += count;
    }
  }

  #bytesAt(offset: number, size: number): Uint8Array[] | null {
    const pieces: Uint8Array[] = [];
    for (let from = offset; from < offset + size; ) {
      const page = this.#pages[Math.floor(from / PAGE_BYTES) - this.#firstPage];
      if (this.#pager.isLost(page)) return null;
      const at = from % PAGE_BYTES;
      const count = Math.min(offset + size - from, PAGE_BYTES - at);
      pieces.push(this.#pager.read(page).subarray(at, at + count));
      from += count;
    }
    return pieces;
  }
}
