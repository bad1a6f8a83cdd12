import { inSlices, type Steps } from '../base/steps.ts';
import { compareValues } from '../base/vector.ts';
import { AFTER_EQUALS, BEFORE_EQUALS, type Probe } from '../tree/chunk.ts';
import { Finger } from '../tree/finger.ts';
import { LANES, Lockstep } from '../tree/lockstep.ts';
import type { Tree } from '../tree/tree.ts';
import type { Probes } from './probes.ts';

export const PROBES_A_STEP = 32 * LANES;
/** Below this many lanes there is too little to overlap. */
const FEWEST_LANES = 8;

export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

export function searchOne(tree: Tree, probes: Probes): Bounds {
  const finger = new Finger(tree);
  const lower = finger.search(probes.bound(0, 'lower'));
  return { lower, upper: probes.isExact(0) ? finger.searchAhead(probes.bound(0, 'upper')) : lower };
}

export function* searchMany(tree: Tree, probes: Probes): Steps<{ lower: Float64Array; upper: Float64Array }> {
  const lower = new Float64Array(probes.count);
  const upper = new Float64Array(probes.count);
  const searcher = new BatchSearcher(tree, probes);
  yield* inSlices(0, probes.count, PROBES_A_STEP, (from, to) => {
    for (let index = from; index < to; index++) {
      searcher.find(index);
      lower[index] = searcher.lower;
      upper[index] = searcher.upper;
    }
  });
  return { lower, upper };
}

/** Finds the bounds of a batch's keys, choosing for each 64 of them between galloping, lockstep and plain search. */
export class BatchSearcher {
  /** Left at or near the bounds, where the rows are already in the cache. */
  readonly finger: Finger;
  lower = 0;
  upper = 0;
  readonly #probes: Probes;
  readonly #signs: readonly number[];
  readonly #probe: Probe;
  /** At the last key's first equal row, when keys come sorted. */
  readonly #trail: Finger;
  #lockstep: Lockstep | null = null;
  #method: 'gallop' | 'lockstep' | 'plain' = 'plain';

  constructor(tree: Tree, probes: Probes) {
    this.finger = new Finger(tree);
    this.#trail = new Finger(tree);
    this.#probes = probes;
    this.#signs = tree.shape.signs;
    this.#probe = { vectors: probes.vectors, row: 0, length: 0, tiebreak: BEFORE_EQUALS };
  }

  /** Call it for each key in turn. */
  find(index: number): void {
    const { finger } = this;
    const probes = this.#probes;
    const probe = this.#probe;
    const lane = index % LANES;
    if (lane === 0) this.#prepare(index, Math.min(LANES, probes.count - index));
    probe.row = index;
    probe.length = probes.decidingLengths[index];
    probe.tiebreak = BEFORE_EQUALS;
    let first: number;
    if (this.#method === 'gallop') {
      const trail = this.#trail;
      first = lane === 0 ? trail.search(probe) : trail.searchAhead(probe);
      finger.leaf = trail.leaf;
      finger.leafStart = trail.leafStart;
      finger.row = trail.row;
    } else if (this.#method === 'lockstep' && probe.length === 1 && !probes.vectors[0].isNull(index)) {
      first = (this.#lockstep as Lockstep).place(lane, finger);
    } else {
      first = finger.search(probe);
    }
    const isExact = probes.isExact(index);
    probe.tiebreak = AFTER_EQUALS;
    this.upper = isExact || probes.followsNeighbour(index) ? finger.searchAhead(probe) : first;
    this.lower = isExact ? first : this.upper;
  }

  #prepare(from: number, count: number): void {
    const { vectors, decidingLengths } = this.#probes;
    if (this.#isSorted(from, from + count)) {
      this.#method = 'gallop';
    } else if (count >= FEWEST_LANES && decidingLengths[from] === 1 && Lockstep.serves(vectors[0])) {
      this.#method = 'lockstep';
      this.#lockstep ??= new Lockstep(this.finger.tree);
      this.#lockstep.search(vectors[0], from, count);
    } else {
      this.#method = 'plain';
    }
  }

  #isSorted(from: number, to: number): boolean {
    const { vectors, decidingLengths } = this.#probes;
    const length = decidingLengths[from];
    for (let index = from + 1; index < to; index++) {
      if (decidingLengths[index] !== length) return false;
      let order = 0;
      for (let part = 0; part < length && order === 0; part++) {
        order = compareValues(vectors[part], index - 1, vectors[part], index, this.#signs[part]);
      }
      if (order > 0) return false;
    }
    return true;
  }
}
