import type { Reservation } from '../../base/reservation.ts';
import type { Dictionary } from '../../columns/dictionary.ts';
import { Mask } from '../../columns/mask.ts';
import { holds, type ValueSet, Verdict, verdictOf } from '../../columns/value-set.ts';
import { Vector } from '../../columns/vector.ts';

/** So many texts are about as quick to test as the rows of one leaf. */
const MOST_RANGED_TEXTS = 256;
/** Each costs a pass over the lane. */
const MOST_RANGES = 3;

/** One test on its way through packed columns: what it asks, and what the last column answered. */
export class Marking {
  readonly set: ValueSet;
  readonly passing: Mask;
  /** The rows that the packed numbers do not settle. Their bits in `passing` mean nothing. */
  readonly doubtful: Mask;
  readonly #reservation: Reservation;
  readonly #verdicts = new Map<Dictionary, TextVerdicts>();

  constructor(set: ValueSet, capacity: number, reservation: Reservation) {
    this.set = set;
    this.passing = new Mask(capacity);
    this.doubtful = new Mask(capacity);
    this.#reservation = reservation;
  }

  verdictsOf(dictionary: Dictionary): TextVerdicts {
    let verdicts = this.#verdicts.get(dictionary);
    if (verdicts === undefined || verdicts.count < dictionary.count) {
      verdicts = new TextVerdicts(this.set, dictionary);
      if (!this.#verdicts.has(dictionary)) this.#reservation.reserve(verdicts.count);
      this.#verdicts.set(dictionary, verdicts);
    }
    return verdicts;
  }
}

/** Which of a dictionary's first `count` texts pass. Each is tested once, however many rows have it. */
class TextVerdicts {
  readonly count: number;
  /** The first and last number of each run of texts that pass, if the texts and those runs are few. */
  readonly ranges: [number, number][] | null = null;
  readonly #set: ValueSet;
  readonly #texts: Vector;
  /** By number, a `Verdict`, or 0 until it is asked for. */
  readonly #verdicts: Uint8Array;

  constructor(set: ValueSet, dictionary: Dictionary) {
    this.count = dictionary.count;
    this.#set = set;
    this.#texts = new Vector(set.cuts.storage, dictionary.entries);
    this.#texts.heap = dictionary;
    this.#verdicts = new Uint8Array(this.count);
    if (this.count > MOST_RANGED_TEXTS) return;
    const ranges: [number, number][] = [];
    for (let number = 0; number < this.count; number++) {
      if (this.passes(number) === 0) continue;
      if (number > 0 && this.passes(number - 1) === 1) ranges[ranges.length - 1][1] = number;
      else ranges.push([number, number]);
    }
    if (ranges.length <= MOST_RANGES) this.ranges = ranges;
  }

  /** 1 or 0. */
  passes(number: number): number {
    this.#verdicts[number] ||= verdictOf(holds(this.#set, this.#texts, number));
    return this.#verdicts[number] - Verdict.none;
  }
}
