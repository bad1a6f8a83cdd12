import { BRIEF } from '../../base/memory.ts';
import type { Reservation } from '../../base/reservation.ts';
import type { Steps } from '../../base/steps.ts';
import { compareValues, Vector } from '../../columns/vector.ts';
import type { Probes } from '../../dataset/probes.ts';
import { type Extreme, GREATEST } from '../../tree/summaries/extremes.ts';
import { Summaries } from '../../tree/summaries/summaries.ts';
import type { ValueReader } from '../../tree/summaries/value-reader.ts';
import type { Tree } from '../../tree/tree.ts';
import { Fit } from '../../types/column-type.ts';
import { EndSummary } from './end-summary.ts';
import type { IntervalEnds } from './interval-ends.ts';

/** Tells which intervals have not ended before a point, and which nodes have any such. Where they start is the caller's affair. */
export class Reach {
  readonly summaries: Summaries<EndSummary>;
  readonly reader: ValueReader;
  readonly #ends: IntervalEnds;
  /** Null before any is aimed at, when every interval reaches. */
  #point: Vector | null = null;
  #spare: Vector | null = null;
  /** 0 if an end at the point will do, and 1 if it must be greater. */
  #least = 0;

  constructor(tree: Tree, ends: IntervalEnds, reservation: Reservation) {
    const create = (): EndSummary => new EndSummary(ends.storage, ends.step);
    this.summaries = new Summaries(tree, { name: ends.name, values: ends, create }, reservation);
    this.reader = this.summaries.reader;
    this.#ends = ends;
  }

  *prepare(): Steps {
    while (!this.summaries.prepare(0, this.reader.finger.tree.count)) yield;
  }

  /** Takes the last value of a key as the point. Returns whether all that failed to reach the one before fail now too. */
  aim(probes: Probes, index: number): boolean {
    const ends = this.#ends;
    const [last, lastLeast] = [this.#point, this.#least];
    const point = this.#spare?.heap === null ? this.#spare : new Vector(ends.storage, 1, BRIEF);
    ends.writePoint(probes.vectors[probes.lengths[index] - 1], index, point, 0);
    this.#spare = last;
    this.#point = point;
    this.#least = Number(probes.isExact(index) ? !ends.isInclusive : probes.fits[index] === Fit.above);
    return last !== null && (compareValues(point, 0, last, 0, 1) || this.#least - lastLeast) >= 0;
  }

  isReachedBy(ends: Vector, row: number): boolean {
    return !ends.isNull(row) && (this.#point === null || compareValues(ends, row, this.#point, 0, 1) >= this.#least);
  }

  /** By some interval of a node, or with the least extreme by all that are not empty. */
  isReachedIn(summary: EndSummary, start: number, extreme: Extreme = GREATEST): boolean {
    if (summary.isEmpty) return false;
    return this.#point === null || summary.compare(extreme, this.#point, 0, start, this.reader) >= this.#least;
  }
}
