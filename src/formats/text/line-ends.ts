const LF = 0x0a;
const CR = 0x0d;

/** Finds the CRs and LFs of one block in order, with native searches. */
export class LineEnds {
  readonly #block: Buffer;
  #nextLf = -1;
  #nextCr = -1;

  constructor(block: Buffer) {
    this.#block = block;
  }

  /** The first CR or LF at or after `from`, which never goes back. The block's length when there is none. */
  next(from: number): number {
    if (this.#nextLf < from) this.#nextLf = this.#find(LF, from);
    if (this.#nextCr < from) this.#nextCr = this.#find(CR, from);
    return Math.min(this.#nextLf, this.#nextCr);
  }

  #find(code: number, from: number): number {
    const at = this.#block.indexOf(code, from);
    return at < 0 ? this.#block.length : at;
  }
}

/** Follows the line number through UTF-8 that comes in blocks. CR, LF and CRLF each end a line. */
export class LineCounter {
  line = 1;
  #isAfterCr = false;

  add(block: Buffer): void {
    const ends = new LineEnds(block);
    for (let at = ends.next(0); at < block.length; at = ends.next(at + 1)) {
      const isAfterCr = at === 0 ? this.#isAfterCr : block[at - 1] === CR;
      if (block[at] === CR || !isAfterCr) this.line++;
    }
    if (block.length > 0) this.#isAfterCr = block[block.length - 1] === CR;
  }
}

/** Counts four bytes at a time, as lines are often too short for a native search to pay. */
export function countLineFeeds(block: Buffer): number {
  const words = new DataView(block.buffer, block.byteOffset, block.length);
  let count = 0;
  let at = 0;
  for (; at + 4 <= block.length; at += 4) {
    const differences = words.getInt32(at, true) ^ 0x0a0a_0a0a;
    const zeroBytes = ~(((differences & 0x7f7f_7f7f) + 0x7f7f_7f7f) | differences | 0x7f7f_7f7f);
    count += Math.imul(zeroBytes >>> 7, 0x0101_0101) >>> 24;
  }
  for (; at < block.length; at++) if (block[at] === LF) count++;
  return count;
}
