export const LF = 0x0a;
export const CR = 0x0d;

/** Finds the CRs and LFs of one piece in order, with native searches. */
export class LineEnds {
  readonly #piece: Buffer;
  #nextLf = -1;
  #nextCr = -1;

  constructor(piece: Buffer) {
    this.#piece = piece;
  }

  /** The first CR or LF at or after `from`, which never goes back. The piece's length when there is none. */
  next(from: number): number {
    if (this.#nextLf < from) this.#nextLf = this.#find(LF, from);
    if (this.#nextCr < from) this.#nextCr = this.#find(CR, from);
    return Math.min(this.#nextLf, this.#nextCr);
  }

  #find(code: number, from: number): number {
    const at = this.#piece.indexOf(code, from);
    return at < 0 ? this.#piece.length : at;
  }
}

/** Follows the line number through UTF-8 that comes in pieces. CR, LF and CRLF each end a line. */
export class LineCounter {
  line = 1;
  #isAfterCr = false;

  /** If `lastLine` ends in this piece, it stops there, and returns how many bytes that took. */
  add(piece: Buffer, lastLine = Number.POSITIVE_INFINITY): number {
    const ends = new LineEnds(piece);
    for (let at = ends.next(0); at < piece.length; at = ends.next(at + 1)) {
      const isAfterCr = at === 0 ? this.#isAfterCr : piece[at - 1] === CR;
      if ((piece[at] === CR || !isAfterCr) && this.line++ === lastLine) return at + 1;
    }
    if (piece.length > 0) this.#isAfterCr = piece[piece.length - 1] === CR;
    return piece.length;
  }
}
