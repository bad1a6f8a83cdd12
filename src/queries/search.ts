import { BRIEF } from '../base/memory.ts';
import { inSlices, type Steps, WORK_PER_STEP } from '../base/steps.ts';
import type { Probes, Side } from '../dataset/probes.ts';
import { AFTER_EQUALS, BEFORE_EQUALS, type Probe } from '../tree/leaves/chunk.ts';
import { Finger } from '../tree/search/finger.ts';
import { LANES, Lockstep } from '../tree/search/lockstep.ts';
import { MergeSearch } from '../tree/search/merge-search.ts';
import type { Tree } from '../tree/tree.ts';
import { Fit } from '../types/column-type.ts';
import { areSorted, inTreeOrder } from './probe-order.ts';

export const PROBES_PER_SLICE = 32 * LANES;
/** Below this many lanes there is too little to overlap. */
const FEWEST_LANES = 8;
/** With fewer keys a leaf, it is quicker to search for each than to pass over all its rows. */
const FEWEST_MERGED_PER_LEAF = 8;

export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

export function searchOne(tree: Tree, probes: Probes): Bounds {
  const finger = new Finger(tree);
  const lower = finger.search(probes.bound(0, 'lower'));
  return { lower, upper: probes.isExact(0) ? finger.searchAhead(probes.bound(0, 'upper')) : lower };
}

/** For each side asked for, that bound of each key. */
export function* searchMany(tree: Tree, probes: Probes, sides: readonly Side[]): Steps<Float64Array[]> {
  const { keys, order } = yield* inTreeOrder(tree, probes);
  const answers = sides.map(() => keys.memory.floats(keys.count));
  const searcher = new BatchSearcher(tree, keys, { isSorted: order !== null, needsUpper: sides.includes('upper') });
  yield* inSlices(0, keys.count, WORK_PER_STEP / PROBES_PER_SLICE, (from, to) => {
    searcher.search(from, to);
    for (const [at, side] of sides.entries()) {
      putBack(side === 'lower' ? searcher.lowers : searcher.uppers, order, from, to, answers[at]);
    }
  });
  return answers;
}

/** Copies what was found for the keys `[from, to)` to where the caller had those keys. */
export function putBack(
  found: Float64Array,
  order: Uint32Array | null,
  from: number,
  to: number,
  target: Float64Array,
): void {
  if (order === null) target.set(found.subarray(0, to - from), from);
  else for (let index = from; index < to; index++) target[order[index]] = found[index - from];
}

/** Finds the bounds of a batch's keys, a step's worth at a time, by merging, galloping, lockstep or plain search. */
export class BatchSearcher {
  /** For the keys of the last step. */
  readonly lowers: Float64Array;
  readonly uppers: Float64Array;
  readonly #finger: Finger;
  /** At the last key's first equal row, when keys come sorted. */
  readonly #trail: Finger;
  readonly #probes: Probes;
  readonly #probe: Probe;
  readonly #isSorted: boolean;
  readonly #needsUpper: boolean;
  readonly #hasMisfits: boolean;
  readonly #merge: MergeSearch | null;
  #lockstep: Lockstep | null = null;
  #first = 0;

  /** `isSorted` says that all keys are known to be in order, and of one length. */
  constructor(tree: Tree, probes: Probes, { isSorted, needsUpper }: { isSorted: boolean; needsUpper: boolean }) {
    const { count, vectors } = probes;
    this.lowers = BRIEF.floats(Math.min(count, PROBES_PER_SLICE));
    this.uppers = BRIEF.floats(this.lowers.length);
    this.#finger = new Finger(tree);
    this.#trail = new Finger(tree);
    this.#probes = probes;
    this.#probe = { vectors, row: 0, length: 0, tiebreak: BEFORE_EQUALS };
    this.#isSorted = isSorted;
    this.#needsUpper = needsUpper;
    this.#hasMisfits = probes.hasMisfits;
    const isDense = count > LANES && count >= tree.root.leafCount * FEWEST_MERGED_PER_LEAF;
    this.#merge =
      isDense && MergeSearch.serves(vectors)
        ? new MergeSearch(tree, vectors, this.lowers.length, needsUpper || this.#hasMisfits)
        : null;
  }

  search(from: number, to: number): void {
    const probes = this.#probes;
    this.#first = from;
    if (this.#isSorted || areSorted(probes, this.#finger.tree.shape.signs, from, to)) this.#searchSorted(from, to);
    else for (let start = from; start < to; start += LANES) this.#searchScattered(start, Math.min(to, start + LANES));
    if (!this.#hasMisfits) return;
    const { lowers, uppers } = this;
    const { fits } = probes;
    // No row equals a key that cannot be stored: it stands on one side of those that equal its neighbour.
    for (let index = from; index < to; index++) {
      if (fits[index] === Fit.exact) continue;
      if (probes.followsNeighbour(index)) lowers[index - from] = uppers[index - from];
      else uppers[index - from] = lowers[index - from];
    }
  }

  #searchSorted(from: number, to: number): void {
    const finger = this.#finger;
    const trail = this.#trail;
    const merge = this.#probes.decidingLengths[from] === this.#probes.vectors.length ? this.#merge : null;
    for (let index = from; index < to; ) {
      const probe = this.#probeAt(index);
      const lower = index === from ? trail.search(probe) : trail.searchAhead(probe);
      const next = merge?.search(trail, index, to, from, this.lowers, this.uppers) ?? index;
      if (next > index) {
        index = next;
        continue;
      }
      finger.leaf = trail.leaf;
      finger.leafStart = trail.leafStart;
      finger.row = trail.row;
      this.#note(index++, lower);
    }
  }

  #searchScattered(from: number, to: number): void {
    const finger = this.#finger;
    const { vectors, decidingLengths } = this.#probes;
    const inLockstep = to - from >= FEWEST_LANES && decidingLengths[from] === 1 && Lockstep.serves(vectors[0]);
    if (inLockstep) this.#lockstep ??= new Lockstep(finger.tree);
    const lockstep = inLockstep ? this.#lockstep : null;
    lockstep?.search(vectors[0], from, to - from);
    for (let index = from; index < to; index++) {
      const probe = this.#probeAt(index);
      const isPlaced = lockstep !== null && probe.length === 1 && !vectors[0].isNull(index);
      this.#note(index, isPlaced ? lockstep.place(index - from, finger, probe) : finger.search(probe));
    }
  }

  #probeAt(index: number): Probe {
    const probe = this.#probe;
    probe.row = index;
    probe.length = this.#probes.decidingLengths[index];
    probe.tiebreak = BEFORE_EQUALS;
    return probe;
  }

  /** The finger is at the key's lower bound. */
  #note(index: number, lower: number): void {
    this.lowers[index - this.#first] = lower;
    if (!this.#needsUpper && this.#probes.isExact(index)) return;
    this.#probe.tiebreak = AFTER_EQUALS;
    this.uppers[index - this.#first] = this.#finger.searchAhead(this.#probe);
  }
}
