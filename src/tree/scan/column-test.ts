import type { Reservation } from '../../base/reservation.ts';
import { Mask } from '../../columns/mask.ts';
import { holds, regionOf, type ValueSet, Verdict, verdictBetween, verdictOf } from '../../columns/value-set.ts';
import { compareValues } from '../../columns/vector.ts';
import { Branch } from '../branch.ts';
import type { Probe } from '../leaves/chunk.ts';
import type { Leaf } from '../leaves/leaf.ts';
import { pickColumn } from '../leaves/pick.ts';
import { Marking } from '../packing/marking.ts';
import { ReadAhead } from '../search/read-ahead.ts';
import { type Extremes, extremesKind, GREATEST, LEAST } from '../summaries/extremes.ts';
import { type Presence, presenceKind } from '../summaries/presence.ts';
import { Summaries } from '../summaries/summaries.ts';
import { columnValues } from '../summaries/value-reader.ts';
import type { Tree } from '../tree.ts';
import { CutSketch } from './cut-sketch.ts';

/** The sort key of a row, or of a separator. */
export type Fence = Pick<Probe, 'vectors' | 'row'>;

/** With a smaller share of a leaf's rows left to test, it is quicker to read just those. */
const FEWEST_MARKED_SHARE = 1 / 32;

/** A shorter list is searched as quickly as a value is hashed. */
const FEWEST_SKETCHED_CUTS = 8;

/** When so many leaves in a row are not settled by their summaries, only one in so many is asked, until one is. */
const MOST_UNSETTLED = 16;

/** Tests one column of a tree's rows: whole nodes by what is known of them, and leaves while they are packed. */
export class ColumnTest {
  readonly slot: number;
  readonly isOnKey: boolean;
  readonly #set: ValueSet;
  readonly #marking: Marking;
  readonly #ahead: ReadAhead;
  /** For a spliced leaf, whose rows are not numbered as those in its block are. */
  readonly #spliced: { readonly passing: Mask; readonly doubtful: Mask };
  /** Undefined until it is needed. Null unless all values but the cuts fare alike. */
  #sketch: CutSketch | null | undefined;
  readonly #extremes: Summaries<Extremes> | null = null;
  readonly #presence: Summaries<Presence> | null = null;
  #unsettledLeaves = 0;

  constructor(
    tree: Tree,
    { slot, nullable }: { readonly slot: number; readonly nullable: boolean },
    set: ValueSet,
    reservation: Reservation,
  ) {
    const { signs, storages, leafCapacity } = tree.shape;
    this.slot = slot;
    this.isOnKey = slot < signs.length;
    this.#set = set;
    this.#ahead = new ReadAhead(tree, slot);
    this.#marking = new Marking(set, leafCapacity, reservation);
    this.#spliced = { passing: new Mask(leafCapacity), doubtful: new Mask(leafCapacity) };
    if (this.isOnKey) return;
    if (nullable) this.#presence = new Summaries(tree, presenceKind(tree, slot), reservation);
    if (set.count > 0)
      this.#extremes = new Summaries(tree, extremesKind(columnValues(tree, slot), storages[slot]), reservation);
  }

  /** On every row, if the values cannot matter. */
  get verdict(): Verdict {
    const { count, regions, hasNull } = this.#set;
    return count === 0 && (regions[0] === 1) === hasNull ? verdictOf(hasNull) : Verdict.some;
  }

  /** For a sort column, on the rows between two keys. They bound its values if they are in one group. */
  judgeKeys(low: Fence, high: Fence): Verdict {
    const { slot } = this;
    const set = this.#set;
    for (let part = 0; part < slot; part++) {
      if (compareValues(low.vectors[part], low.row, high.vectors[part], high.row, 1) !== 0) return Verdict.some;
    }
    if (low.vectors[slot].isNull(low.row)) return verdictOf(set.hasNull);
    if (high.vectors[slot].isNull(high.row)) return Verdict.some;
    return verdictBetween(set, regionOf(set, low.vectors[slot], low.row), regionOf(set, high.vectors[slot], high.row));
  }

  /** For another column, on a child of the branch whose first row is at `start`. Null asks for a pause first. */
  judgeSummaries(branch: Branch, index: number, start: number): Verdict | null {
    if (branch.children[0] instanceof Branch) return this.#judgeSummaries(branch, index, start);
    const isAsked = this.#unsettledLeaves < MOST_UNSETTLED || this.#unsettledLeaves % MOST_UNSETTLED === 0;
    const verdict = isAsked ? this.#judgeSummaries(branch, index, start) : Verdict.some;
    if (verdict !== null) this.#unsettledLeaves = verdict === Verdict.some ? this.#unsettledLeaves + 1 : 0;
    return verdict;
  }

  #judgeSummaries(branch: Branch, index: number, start: number): Verdict | null {
    const set = this.#set;
    const length = branch.starts[index + 1] - branch.starts[index];
    const presence = this.#presence?.ofChildSoon(branch, index, start);
    const extremes = this.#extremes?.ofChildSoon(branch, index, start);
    if (presence === null || extremes === null) return null;
    if (presence?.count === 0) return verdictOf(set.hasNull);
    let verdict = verdictOf(set.regions[0] === 1);
    if (extremes !== undefined) {
      const { reader } = this.#extremes as Summaries<Extremes>;
      const childStart = start + branch.starts[index];
      const least = regionOf(set, extremes.value(LEAST, childStart, reader), 0);
      verdict = verdictBetween(set, least, regionOf(set, extremes.value(GREATEST, childStart, reader), 0));
    }
    return presence === undefined || presence.count === length
      ? verdict
      : ((verdict | verdictOf(set.hasNull)) as Verdict);
  }

  /**
   * Tells of each child whose summary is at hand and lies wholly past the first or last cut, where nothing passes. That is
   * most of them in a search for outliers, and in this short loop the waits for memory overlap.
   */
  ruleOut(branch: Branch, fail: (index: number) => void): void {
    const { cuts, count, regions, hasNull } = this.#set;
    if (this.#extremes === null || hasNull || cuts.heap !== null || this.#unsettledLeaves >= MOST_UNSETTLED) return;
    const { reader } = this.#extremes;
    const known = this.#extremes.known(branch);
    for (let index = 0; index < known.length; index++) {
      const extremes = known[index];
      if (extremes === undefined) continue;
      if (
        (regions[0] === 0 && extremes.compare(GREATEST, cuts, 0, 0, reader) < 0) ||
        (regions[2 * count] === 0 && extremes.compare(LEAST, cuts, count - 1, 0, reader) > 0)
      ) {
        fail(index);
        this.#unsettledLeaves = 0;
      }
    }
  }

  /** Takes the rows that fail out of a mask that has `count`. Returns how many it had to read one by one. */
  narrow(leaf: Leaf, leafStart: number, mask: Mask, count: number): number {
    this.#ahead.visit(leafStart);
    const marked = count >= leaf.length * FEWEST_MARKED_SHARE ? this.#mark(leaf) : null;
    let doubtful = mask;
    if (marked !== null) {
      doubtful = marked.doubtful;
      const { words } = mask;
      const doubts = doubtful.words;
      const passes = marked.passing.words;
      let anyDoubt = 0;
      for (let word = 0; word < words.length; word++) {
        anyDoubt |= doubts[word] & words[word];
        doubts[word] &= words[word];
        words[word] &= passes[word];
      }
      if (anyDoubt === 0) return 0;
    }
    const read = doubtful.count();
    const rows = doubtful.rows();
    const values = pickColumn(leaf, this.slot, rows, read);
    const set = this.#set;
    if (this.#sketch === undefined) {
      const isLongList =
        set.count >= FEWEST_SKETCHED_CUTS &&
        set.regions.every((isIn, region) => region % 2 === 1 || isIn === set.regions[0]);
      this.#sketch = isLongList ? new CutSketch(set) : null;
    }
    const sketch = this.#sketch;
    for (let at = 0; at < read; at++) {
      const isUnlisted = sketch !== null && !values.isNull(at) && !sketch.mayBeCut(values, at);
      mask.set(rows[at], isUnlisted ? set.regions[0] === 1 : holds(set, values, at));
    }
    return read;
  }

  #mark(leaf: Leaf): Pick<Marking, 'passing' | 'doubtful'> | null {
    const marking = this.#marking;
    if (leaf.packed === null || !leaf.packed.reader(this.slot).mark(marking)) return null;
    if (leaf.forEachRun === undefined) return marking;
    const { passing, doubtful } = this.#spliced;
    leaf.forEachRun(0, leaf.length, (source, start, end, first) => {
      for (let row = start; row < end; row++) {
        const isPacked = source === leaf.packed;
        passing.set(first + row - start, isPacked && marking.passing.has(row));
        doubtful.set(first + row - start, !isPacked || marking.doubtful.has(row));
      }
    });
    return this.#spliced;
  }
}
