/** The rows that `Mask.rows` last listed. */
let listed = new Uint32Array(512);

export function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x5555_5555);
  const nibbles = (pairs & 0x3333_3333) + ((pairs >>> 2) & 0x3333_3333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f_0f0f, 0x0101_0101) >>> 24;
}

/** The bits of a word that stand for rows among `[from, to)`, of which it has some. */
function bitsWithin(word: number, from: number, to: number): number {
  const first = word << 5;
  return (from > first ? -1 << from : -1) & (to < first + 32 ? ~(-1 << to) : -1);
}

/** Some rows of a leaf, a bit each: row 0 is the lowest bit of the first word. */
export class Mask {
  readonly words: Int32Array;

  constructor(capacity: number) {
    this.words = new Int32Array((capacity + 31) >> 5);
  }

  has(row: number): boolean {
    return ((this.words[row >> 5] >>> row) & 1) === 1;
  }

  set(row: number, isIn: boolean): void {
    this.words[row >> 5] = (this.words[row >> 5] & ~(1 << row)) | (Number(isIn) << row);
  }

  /** Makes it the rows `[from, to)`, or those of them that another has. */
  setRange(from: number, to: number, other: Mask | null = null): void {
    const { words } = this;
    const first = from >> 5;
    const end = from < to ? (to + 31) >> 5 : first;
    for (let word = 0; word < first; word++) words[word] = 0;
    if (other === null) for (let word = first; word < end; word++) words[word] = -1;
    else for (let word = first, source = other.words; word < end; word++) words[word] = source[word];
    for (let word = end; word < words.length; word++) words[word] = 0;
    if (from >= to) return;
    words[first] &= -1 << from;
    words[end - 1] &= -1 >>> -to;
  }

  count(): number {
    const { words } = this;
    let count = 0;
    for (let word = 0; word < words.length; word++) count = (count + bitCount(words[word])) | 0;
    return count;
  }

  /** Its row number `n`, from 1, among `[from, to)` going by `step`. If it has fewer there, then their number inverted. */
  nth(from: number, to: number, step: 1 | -1, n: number): number {
    const first = from >> 5;
    const last = (to - 1) >> 5;
    let seen = 0;
    for (let word = step === 1 ? first : last; word >= first && word <= last; word += step) {
      let bits = this.words[word] & bitsWithin(word, from, to);
      const count = bitCount(bits);
      if (seen + count < n) {
        seen += count;
        continue;
      }
      for (seen++; seen < n; seen++) bits ^= step === 1 ? bits & -bits : 1 << ~Math.clz32(bits);
      return (word << 5) + 31 - Math.clz32(step === 1 ? bits & -bits : bits);
    }
    return ~seen;
  }

  /** A list that starts with its rows, in order. Valid until the next call on any mask. */
  rows(): Uint32Array {
    const { words } = this;
    if (words.length << 5 > listed.length) listed = new Uint32Array(words.length << 5);
    const rows = listed;
    for (let word = 0, count = 0; word < words.length; word++) {
      for (let bits = words[word]; bits !== 0; bits &= bits - 1)
        rows[count++] = (word << 5) + 31 - Math.clz32(bits & -bits);
    }
    return rows;
  }
}
