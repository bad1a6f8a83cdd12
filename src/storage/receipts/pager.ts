import type { SpillFile } from './spill-file.ts';

/** What V8 and the allocator take for a page beyond its bytes. */
const PAGE_OVERHEAD_BYTES = 400;

/** A `spillable` page may wait in the spill file. So may an `expendable` one, and where there is none it may be lost. */
export type PageKind = 'resident' | 'spillable' | 'expendable';

/** Some bytes, in memory or in the spill file. Only its `Pager` changes it. */
export class MemoryPage {
  readonly kind: PageKind;
  bytes: Buffer | null = null;
  size = 0;
  slots: number[] | null = null;
  isSpilled = false;
  isReleased = false;
  /** Since `trim` last came to it. A mark costs less than keeping the pages in their order of use. */
  isUsed = false;

  constructor(kind: PageKind) {
    this.kind = kind;
  }
}

/** Keeps the pages that were used lately in memory, up to a bound, and puts the others in the spill file or loses them. */
export class Pager {
  memoryBytes = 0;
  readonly #limitBytes: number;
  readonly #spillFile: SpillFile | null;
  /** The pages in memory that could leave it. */
  readonly #movable = new Set<MemoryPage>();
  #movableBytes = 0;
  /** A snapshot under way may still read a released page, so its slots are free only once nothing can. */
  readonly #unreachable = new FinalizationRegistry<number[]>((slots) => this.#spillFile?.free(slots));

  constructor(limitBytes: number, spillFile: SpillFile | null) {
    this.#limitBytes = limitBytes;
    this.#spillFile = spillFile;
  }

  /** Whether so many expendable bytes are worth keeping: they must not push out all the others. */
  hasRoomFor(bytes: number): boolean {
    return this.#spillFile !== null || bytes <= this.#limitBytes / 2;
  }

  isLost(page: MemoryPage): boolean {
    return page.bytes === null && !page.isSpilled;
  }

  /** The bytes of a page that is not lost. */
  read(page: MemoryPage): Buffer {
    const bytes = page.bytes ?? (this.#spillFile as SpillFile).get(page.slots as number[], page.size);
    if (bytes !== page.bytes && !page.isReleased) this.#hold(page, bytes);
    page.isUsed = true;
    return bytes;
  }

  /** The page's bytes, grown with zeros to `size` if they are fewer. They may be changed until the next `trim`. */
  change(page: MemoryPage, size: number): Buffer {
    let bytes = this.isLost(page) ? null : this.read(page);
    if (bytes === null || bytes.length < size) {
      const grown = Buffer.alloc(size);
      bytes?.copy(grown);
      bytes = grown;
    }
    if (bytes !== page.bytes || page.isReleased) this.#hold(page, bytes);
    page.isSpilled = false;
    page.isUsed = true;
    return bytes;
  }

  /** Stops counting the page. It can still be read. */
  release(page: MemoryPage): void {
    if (page.isReleased) return;
    this.#uncount(page);
    page.isReleased = true;
  }

  /** Moves pages out of memory until the rest are within the bound, or the disk takes no more. */
  trim(): void {
    if (this.#movableBytes <= this.#limitBytes) return;
    for (const page of this.#movable) {
      if (this.#movableBytes <= this.#limitBytes) return;
      if (page.isUsed) {
        page.isUsed = false;
        this.#movable.delete(page);
        this.#movable.add(page);
        continue;
      }
      if (!this.#spill(page)) return;
      this.#uncount(page);
      page.bytes = null;
    }
  }

  #spill(page: MemoryPage): boolean {
    if (this.#spillFile === null || page.isSpilled) return true;
    if (page.slots === null) {
      page.slots = [];
      this.#unreachable.register(page, page.slots);
    }
    page.isSpilled = this.#spillFile.put(page.bytes as Buffer, page.slots);
    return page.isSpilled;
  }

  #hold(page: MemoryPage, bytes: Buffer): void {
    if (!page.isReleased) this.#uncount(page);
    page.bytes = bytes;
    page.size = bytes.length;
    page.isReleased = false;
    this.memoryBytes += page.size + PAGE_OVERHEAD_BYTES;
    if (page.kind === 'resident' || (page.kind === 'spillable' && this.#spillFile === null)) return;
    this.#movable.add(page);
    this.#movableBytes += page.size + PAGE_OVERHEAD_BYTES;
  }

  #uncount(page: MemoryPage): void {
    if (page.bytes === null) return;
    this.memoryBytes -= page.size + PAGE_OVERHEAD_BYTES;
    if (this.#movable.delete(page)) this.#movableBytes -= page.size + PAGE_OVERHEAD_BYTES;
  }
}
