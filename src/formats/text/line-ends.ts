export const LF = 0x0a;
export const CR = 0x0d;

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

  /** If `lastLine` ends in this block, it stops there, and returns how many bytes that took. */
  add(block: Buffer, lastLine = Number.POSITIVE_INFINITY): number {
    const ends = new LineEnds(block);
    for (let at = ends.next(0); at < block.length; at = ends.next(at + 1)) {
      const isAfterCr = at === 0 ? this.#isAfterCr : block[at - 1] === CR;
      if ((block[at] === CR || !isAfterCr) && this.line++ === lastLine) return at + 1;
    }
    if (block.length > 0) this.#isAfterCr = block[block.length - 1] === CR;
    return block.length;
  }
}
