import { invalidRequest, quote } from '../base/errors.ts';
import { inSlices, type Steps } from '../base/steps.ts';
import { compareValues, type Vector } from '../base/vector.ts';
import { AFTER_EQUALS, BEFORE_EQUALS, type Probe } from '../tree/chunk.ts';
import { Fit } from '../types/column-type.ts';
import { FloatType } from '../types/float-type.ts';
import type { Dataset } from './dataset.ts';
import type { Column } from './definition.ts';
import { compareDistances, type Distance, Ruler } from './distance.ts';
import type { Literal } from './literal.ts';
import type { Probes } from './probes.ts';
import { BatchSearcher, PROBES_A_STEP } from './search.ts';

export interface AsofRequest {
  readonly direction?: 'backward' | 'forward' | 'nearest';
  readonly exact?: boolean;
  readonly tolerance?: Literal;
  readonly through?: string;
  readonly until?: string;
}

const NO_MATCH = -1;

/** The position of the row in force for each key, or -1. */
export function* asof(dataset: Dataset, probes: Probes, request: AsofRequest): Steps<Float64Array> {
  const matcher = new Matcher(dataset, probes, request);
  const positions = new Float64Array(probes.count);
  yield* inSlices(0, probes.count, PROBES_A_STEP, (from, to) => {
    for (let index = from; index < to; index++) positions[index] = matcher.match(index);
  });
  return positions;
}

class Matcher {
  readonly #dataset: Dataset;
  readonly #probes: Probes;
  readonly #searcher: BatchSearcher;
  readonly #direction: Required<AsofRequest>['direction'];
  readonly #exact: boolean;
  /** By the key column that holds the point, as keys of one batch may differ in length. */
  readonly #rulers: (Ruler | undefined)[] = [];
  readonly #intervalEnd: Column | null;
  readonly #endIsInclusive: boolean;
  /** The values before the current key's point. */
  readonly #prefix: Probe;

  constructor(dataset: Dataset, probes: Probes, request: AsofRequest) {
    this.#dataset = dataset;
    this.#probes = probes;
    this.#searcher = new BatchSearcher(dataset.rows, probes);
    this.#direction = request.direction ?? 'backward';
    this.#exact = request.exact ?? true;
    this.#endIsInclusive = request.through !== undefined;
    this.#intervalEnd = intervalEndOf(dataset, request);
    this.#prefix = { vectors: probes.vectors, row: 0, length: 0, tiebreak: 0 };
    for (const [part, column] of dataset.definition.key.slice(0, probes.vectors.length).entries()) {
      if (!probes.lengths.includes(part + 1)) continue;
      if (this.#intervalEnd !== null) checkComparable(column, this.#intervalEnd);
      const needsRuler = this.#direction === 'nearest' || request.tolerance !== undefined;
      if (needsRuler) this.#rulers[part] = new Ruler(column, request.tolerance);
    }
  }

  match(index: number): number {
    const probes = this.#probes;
    this.#searcher.find(index);
    const part = probes.lengths[index] - 1;
    // An unstorable value before the point equals no row.
    if (probes.decidingLengths[index] <= part || probes.fits[index] === Fit.notANumber) return NO_MATCH;
    if (!this.#isPoint(part, probes.vectors[part], index)) return NO_MATCH;
    this.#prefix.row = index;
    this.#prefix.length = part;
    const backward = this.#direction === 'forward' ? NO_MATCH : this.#candidate(part, true);
    const forward = this.#direction === 'backward' ? NO_MATCH : this.#candidate(part, false);
    const position = this.#choose(index, part, backward, forward);
    return position === NO_MATCH || this.#hasEnded(index, part, position) ? NO_MATCH : position;
  }

  #isPoint(part: number, values: Vector, row: number): boolean {
    const { type } = this.#dataset.definition.key[part];
    return !values.isNull(row) && !(type instanceof FloatType && Number.isNaN(type.read(values, row)));
  }

  #candidate(part: number, isBackward: boolean): number {
    const { signs } = this.#dataset.definition;
    const { finger, lower, upper } = this.#searcher;
    const ascends = signs[part] > 0;
    const standsEarlier = isBackward === ascends;
    const position = standsEarlier ? (this.#exact ? upper : lower) - 1 : this.#exact ? lower : upper;
    if (position < 0 || position >= this.#dataset.count) return NO_MATCH;
    const { leaf, row } = finger.moveTo(position);
    if (leaf.compareKey(row, this.#prefix, signs) !== 0 || !this.#isPoint(part, leaf.vectors[part], row))
      return NO_MATCH;
    if (ascends) return position;
    // Descending, the neighbour is at the wrong end of its run of equals.
    if (isBackward) return finger.searchAhead(finger.probe(part + 1, AFTER_EQUALS)) - 1;
    return finger.searchBehind(finger.probe(part + 1, BEFORE_EQUALS));
  }

  #choose(index: number, part: number, backward: number, forward: number): number {
    const ruler = this.#rulers[part];
    let position = backward === NO_MATCH ? forward : backward;
    if (ruler === undefined || position === NO_MATCH) return position;
    let distance = this.#distance(ruler, index, part, position);
    if (forward !== NO_MATCH && forward !== position) {
      const ahead = this.#distance(ruler, index, part, forward);
      if (compareDistances(ahead, distance) < 0) [position, distance] = [forward, ahead];
    }
    return ruler.tolerates(distance) ? position : NO_MATCH;
  }

  #distance(ruler: Ruler, index: number, part: number, position: number): Distance {
    const { leaf, row } = this.#searcher.finger.moveTo(position);
    return ruler.distance(this.#probes, index, part, leaf.vectors[part], row);
  }

  #hasEnded(index: number, part: number, position: number): boolean {
    if (this.#intervalEnd === null) return false;
    const { leaf, row } = this.#searcher.finger.moveTo(position);
    // A null end compares as greatest, which makes it open.
    const order = compareValues(this.#probes.vectors[part], index, leaf.vectors[this.#intervalEnd.slot], row, 1);
    if (order !== 0) return order > 0;
    return this.#probes.isExact(index) ? !this.#endIsInclusive : this.#probes.fits[index] === Fit.above;
  }
}

function intervalEndOf({ definition }: Dataset, { through, until }: AsofRequest): Column | null {
  if (through !== undefined && until !== undefined) throw invalidRequest('Give through or until, not both.');
  if (through !== undefined) return definition.named('through', [through])[0];
  return until === undefined ? null : definition.named('until', [until])[0];
}

function checkComparable(point: Column, end: Column): void {
  if (point.type.name === end.type.name || (point.type.family === 'text' && end.type.family === 'text')) return;
  throw invalidRequest(
    `An interval ends in the type it starts in, but ${quote(end.name)} is ${end.type.name} and ${quote(point.name)} is ${point.type.name}.`,
    { column: end.name },
  );
}
