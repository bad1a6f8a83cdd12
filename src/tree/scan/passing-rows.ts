import type { Reservation } from '../../base/reservation.ts';
import { type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import { Mask } from '../../columns/mask.ts';
import { Verdict } from '../../columns/value-set.ts';
import { Branch, childAt } from '../branch.ts';
import type { Leaf } from '../leaves/leaf.ts';
import { Finger } from '../search/finger.ts';
import { NO_POSITION } from '../summaries/summary.ts';
import type { Tree } from '../tree.ts';
import type { ColumnTest, Fence } from './column-test.ts';
import { Tally, UNKNOWN } from './tally.ts';

/** In place of a position: a step's work has been done toward it. Pause, and ask again. */
export const PAUSED = -2;
/** In place of a position: the rows so far were not enough. */
const FURTHER = -3;
const NO_FENCE: Fence = { vectors: [], row: 0 };
const BYTES_PER_RESERVATION = 32 * 1024;

/** The positions `[start, end)`, of which `count` rows pass. */
export interface Counted {
  readonly start: number;
  readonly end: number;
  readonly count: number;
}

/**
 * The rows of one version of a tree that pass some tests. It looks only as far as each question needs, and keeps what it
 * finds: a count for each node, and a bit a row for the leaves that pass in part. So no row is tested twice, and a
 * question about rows that it has been over takes logarithmic time and never pauses.
 */
export class PassingRows {
  readonly tree: Tree;
  // The node that holds the row last found: its positions, and if not all its rows pass, the leaf that it is.
  nodeStart = 0;
  nodeEnd = 0;
  leaf: Leaf | null = null;
  /** How many passing rows the last question went over. */
  #passed = 0;
  #most = 0;
  #scansLeft = 0;
  #work = 0;
  readonly #root: Tally;
  /** That of the node which holds the row last found. */
  #parent: Tally;
  readonly #candidates: Float64Array | null;
  readonly #reservation: Reservation;
  #unreservedBytes = 0;
  /** That of `leaf`. */
  readonly #mask: Mask;
  readonly #scratch: Mask;
  #masks = new Int32Array(0);
  #maskWords = 0;

  /** If there are `candidates`, which ascend, only the rows at those positions can pass. */
  constructor(tree: Tree, tests: ColumnTest[], candidates: Float64Array | null, reservation: Reservation) {
    const { root, shape, count } = tree;
    this.tree = tree;
    this.#candidates = tests.some(({ verdict }) => verdict === Verdict.none) ? new Float64Array(0) : candidates;
    this.#reservation = reservation;
    this.#mask = new Mask(shape.leafCapacity);
    this.#scratch = new Mask(shape.leafCapacity);
    const open = tests.filter(({ verdict }) => verdict === Verdict.some).sort((a, b) => a.slot - b.slot);
    const [low, high] = [0, count - 1].map((position) =>
      count > 0 && open[0]?.isOnKey ? new Finger(tree).moveTo(position).probe(shape.signs.length, 0) : NO_FENCE,
    );
    const top = root instanceof Branch ? root : Branch.over([root], shape.keyStorages, 0);
    this.#root = this.#newTally(top, 0, open, low, high);
    this.#parent = this.#root;
  }

  /** The position of passing row number `n`, from 1, among `[start, end)` going by `step`; `NO_POSITION`; or `PAUSED`. */
  find(start: number, end: number, step: 1 | -1, n = 1): number {
    return this.#find(start, end, step, n, Number.POSITIVE_INFINITY);
  }

  /** The rows `[start, end)`, going by `step` no further than it takes for `most` to pass. */
  *take(start: number, end: number, step: 1 | -1, most = Number.POSITIVE_INFINITY): Steps<Counted> {
    if (most === 0) return step === 1 ? { start, end: start, count: 0 } : { start: end, end, count: 0 };
    const listed = this.#root.tests.length === 0 ? this.#candidates : null;
    // Rows that were listed are counted with no walk.
    if (listed !== null && most > listed.length && start <= end)
      return { start, end, count: countBelow(listed, end) - countBelow(listed, start) };
    let last = this.find(start, end, step, most);
    for (; last === PAUSED; last = this.find(start, end, step, most)) yield;
    const count = this.#passed;
    if (last === NO_POSITION) return { start, end, count };
    return step === 1 ? { start, end: last + 1, count } : { start: last, end, count };
  }

  /** The rows without those that fail at their start, or with a `step` of -1 at their end. */
  *trim(step: 1 | -1, { start, end }: Omit<Counted, 'count'>): Steps<Omit<Counted, 'count'>> {
    const first = yield* this.take(start, end, step, 1);
    if (first.count === 0) return { start, end: start };
    return step === 1 ? { start: first.end - 1, end } : { start, end: first.start + 1 };
  }

  /** As `find` for one row, but for callers who have other ways to pass over rows: it gives up after scanning one leaf. */
  *firstPossible(start: number, end: number, step: 1 | -1): Steps<number> {
    let found = this.#find(start, end, step, 1, 1);
    for (; found === PAUSED; found = this.#find(start, end, step, 1, 1)) yield;
    return found;
  }

  /** The passing rows among `[start, end)`, which lie in one leaf that starts at `leafStart`. Valid until the next call. */
  maskOf(leafStart: number, start: number, end: number): Mask {
    let found = PAUSED;
    while (found === PAUSED) found = this.find(start, end, 1);
    const mask = this.#scratch;
    if (found === NO_POSITION) mask.setRange(0, 0);
    else mask.setRange(start - leafStart, end - leafStart, this.leaf === null ? null : this.#mask);
    return mask;
  }

  has(position: number): boolean {
    let found = PAUSED;
    while (found === PAUSED) found = this.find(position, position + 1, 1);
    return found === position;
  }

  #find(start: number, end: number, step: 1 | -1, n: number, scans: number): number {
    this.#passed = 0;
    this.#most = n;
    this.#scansLeft = scans;
    let from = start;
    let to = end;
    const first = step === 1 ? start : end - 1;
    if (from < to && first >= this.nodeStart && first < this.nodeEnd) {
      const found = this.#findInNode(Math.max(from, this.nodeStart), Math.min(to, this.nodeEnd), step);
      if (found !== FURTHER) return found;
      if (step === 1) from = this.nodeEnd;
      else to = this.nodeStart;
    }
    // The next row is most often beside the last, which spares a descent.
    const near = this.#parent;
    const nearEnd = near.start + near.branch.length;
    if (step === 1 && from >= near.start && from < Math.min(to, nearEnd)) {
      const found = this.#walk(near, from, Math.min(to, nearEnd), step);
      if (found !== FURTHER) return found;
      from = nearEnd;
    }
    const found = from < to ? this.#walk(this.#root, from, to, step) : FURTHER;
    return found === FURTHER ? NO_POSITION : found;
  }

  #walk(tally: Tally, start: number, end: number, step: 1 | -1): number {
    const { counts, below } = tally;
    const { starts } = tally.branch;
    const first = childAt(starts, start - tally.start);
    const last = end - tally.start >= tally.branch.length ? counts.length - 1 : childAt(starts, end - 1 - tally.start);
    for (let index = step === 1 ? first : last; index >= first && index <= last; index += step) {
      if (counts[index] === 0) continue;
      const childStart = tally.start + starts[index];
      const childEnd = tally.start + starts[index + 1];
      const from = Math.max(start, childStart);
      const to = Math.min(end, childEnd);
      const isWhole = to - from === childEnd - childStart;
      if (counts[index] === UNKNOWN && below[index] === undefined) {
        const tests = this.#isPauseDue() ? PAUSED : this.#undecided(tally, index, isWhole);
        if (tests === PAUSED) return PAUSED;
        if (tests !== null && !this.#open(tally, index, tests)) return step === 1 ? from : to - 1;
      }
      const count = counts[index];
      if (count === 0 || (isWhole && count !== UNKNOWN && this.#passed + count < this.#most)) {
        this.#passed += count;
        continue;
      }
      const inner = below[index];
      let found: number;
      if (inner instanceof Tally && count !== childEnd - childStart) {
        found = this.#walk(inner, from, to, step);
        if (count === UNKNOWN && inner.count !== UNKNOWN) tally.settle(index, inner.count);
      } else {
        this.#enter(tally, index);
        found = this.#findInNode(from, to, step);
      }
      if (found !== FURTHER) return found;
    }
    return FURTHER;
  }

  #enter(tally: Tally, index: number): void {
    const { branch, start, below } = tally;
    this.#parent = tally;
    const at = below[index];
    this.nodeStart = start + branch.starts[index];
    this.nodeEnd = start + branch.starts[index + 1];
    this.leaf = typeof at === 'number' ? (branch.children[index] as Leaf) : null;
    const { words } = this.#mask;
    const masks = this.#masks;
    if (typeof at === 'number') for (let word = 0; word < words.length; word++) words[word] = masks[at + word];
  }

  #findInNode(from: number, to: number, step: 1 | -1): number {
    const { nodeStart } = this;
    const n = this.#most - this.#passed;
    let found = n > to - from ? FURTHER : step === 1 ? from + n - 1 : to - n;
    let count = to - from;
    if (this.leaf !== null) {
      const row = this.#mask.nth((from - nodeStart) | 0, (to - nodeStart) | 0, step, Math.min(n, count + 1) | 0);
      found = row < 0 ? FURTHER : nodeStart + row;
      count = ~row;
    }
    this.#passed += found === FURTHER ? count : n;
    return found;
  }

  /**
   * The tests that a child's rows must still take, or null if that has settled it. Only a child that is wanted whole is
   * worth making summaries of.
   */
  #undecided(tally: Tally, index: number, isWhole: boolean): ColumnTest[] | null | typeof PAUSED {
    const { branch } = tally;
    const mayUseSummaries = isWhole && this.#candidates === null && this.tree.root instanceof Branch;
    const tests: ColumnTest[] = [];
    for (const test of tally.tests) {
      let verdict: Verdict | null = Verdict.some;
      if (test.isOnKey) verdict = test.judgeKeys(tally.fence(index), tally.fence(index + 1));
      else if (mayUseSummaries) verdict = test.judgeSummaries(branch, index, tally.start);
      this.#work += WORK.row;
      if (verdict === null) return PAUSED;
      if (verdict === Verdict.some) tests.push(test);
      else if (verdict === Verdict.none) {
        tally.settle(index, 0);
        return null;
      }
    }
    if (tests.length > 0 || this.#candidates !== null) return tests;
    tally.settle(index, branch.children[index].length);
    return null;
  }

  /** Gives a branch its tally, or scans a leaf. False if no more may be scanned. */
  #open(tally: Tally, index: number, tests: ColumnTest[]): boolean {
    const child = tally.branch.children[index];
    const start = tally.start + tally.branch.starts[index];
    if (child instanceof Branch) {
      tally.below[index] = this.#newTally(child, start, tests, tally.fence(index), tally.fence(index + 1));
      return true;
    }
    if (this.#scansLeft-- === 0) return false;
    const mask = this.#scratch;
    const candidates = this.#candidates;
    mask.setRange(0, candidates === null ? child.length : 0);
    if (candidates !== null) {
      for (
        let at = countBelow(candidates, start);
        at < candidates.length && candidates[at] < start + child.length;
        at++
      )
        mask.set(candidates[at] - start, true);
    }
    let count = candidates === null ? child.length : mask.count();
    for (let at = 0; at < tests.length && count > 0; at++) {
      this.#work += child.length * WORK.word + child.textBytes + tests[at].narrow(child, start, mask, count) * WORK.row;
      count = mask.count();
    }
    tally.settle(index, count);
    if (count > 0 && count < child.length) tally.below[index] = this.#keep(mask);
    return true;
  }

  #newTally(branch: Branch, start: number, tests: ColumnTest[], low: Fence, high: Fence): Tally {
    const tally = new Tally(branch, start, tests, low, high);
    const candidates = this.#candidates;
    this.#hold(tally.bytes);
    this.#work += WORK.search;
    if (candidates === null) {
      const fail = (index: number): void => {
        if (tally.counts[index] === UNKNOWN) tally.settle(index, 0);
      };
      for (const test of tests) test.ruleOut(branch, fail);
      return tally;
    }
    for (let index = 0, at = countBelow(candidates, start); index < branch.children.length; index++) {
      const end = start + branch.starts[index + 1];
      if (at < candidates.length && candidates[at] < end) at = countBelow(candidates, end);
      else tally.settle(index, 0);
    }
    return tally;
  }

  #keep({ words }: Mask): number {
    const at = this.#maskWords;
    this.#maskWords += words.length;
    if (this.#maskWords > this.#masks.length) {
      const grown = new Int32Array(2 * at + words.length);
      this.#hold(grown.byteLength - this.#masks.byteLength);
      grown.set(this.#masks);
      this.#masks = grown;
    }
    const masks = this.#masks;
    for (let word = 0; word < words.length; word++) masks[at + word] = words[word];
    return at;
  }

  #hold(bytes: number): void {
    this.#unreservedBytes += bytes;
    if (this.#unreservedBytes < BYTES_PER_RESERVATION) return;
    this.#reservation.reserve(this.#unreservedBytes);
    this.#unreservedBytes = 0;
  }

  #isPauseDue(): boolean {
    if (this.#work < WORK_PER_STEP) return false;
    this.#work = 0;
    return true;
  }
}

function countBelow(ascending: Float64Array, limit: number): number {
  let low = 0;
  for (let high = ascending.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
