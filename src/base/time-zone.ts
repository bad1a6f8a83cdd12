import { createRequire } from 'node:module';

// The rules come from a pinned package. Node's own differ by version, and replicas must agree.

/** One zone as the package unpacks it: periods in order, each with its end in milliseconds and its minutes west. */
interface Periods {
  readonly name: string;
  readonly untils: readonly number[];
  readonly offsets: readonly number[];
  readonly abbrs: readonly string[];
}

interface Rules {
  readonly dataVersion: string;
  names(): string[];
  zone(name: string): Periods;
}

/** What a local time stands for, in seconds since 1970. The two instants are equal where it occurs once. */
export interface LocalInstants {
  readonly occurs: 'once' | 'twice' | 'never';
  /** Of a skipped time, by the offset after the change: 02:30 on a night that jumps from 02:00 to 03:00 is 01:30. */
  readonly earlier: number;
  /** Of a skipped time, by the offset before the change: 03:30 on that night. */
  readonly later: number;
}

/** More than any offset. */
const REACH_SECONDS = 2 * 86_400;
/** The package lists changes up to 2499. The calendar, and with it each yearly rule, repeats every 400 years. */
const LISTED_UNTIL = Date.UTC(2499, 0, 1) / 1000;
const CYCLE_SECONDS = 146_097 * 86_400;

/** A zone's offsets from UTC through time. Instants and local times are seconds since 1970-01-01T00:00:00. */
export class TimeZone {
  readonly name: string;
  readonly #ends: readonly number[];
  readonly #offsets: readonly number[];
  readonly #abbreviations: readonly string[];

  constructor({ name, untils, offsets, abbrs }: Periods) {
    this.name = name;
    this.#ends = untils.map((milliseconds) => Math.round(milliseconds / 1000));
    this.#offsets = offsets.map((minutesWest) => 0 - Math.round(minutesWest * 60));
    this.#abbreviations = abbrs;
  }

  /** Such as `CEST`. */
  abbreviationAt(instant: number): string {
    return this.#abbreviations[this.#periodAt(listed(instant))];
  }

  instantsOf(localTime: number): LocalInstants {
    const local = listed(localTime);
    const [ends, offsets] = [this.#ends, this.#offsets];
    const period = this.#firstPeriodPast(local);
    const earlier = localTime - offsets[period];
    if (period > 0 && local - offsets[period] < ends[period - 1]) {
      return { occurs: 'never', earlier, later: localTime - offsets[period - 1] };
    }
    const isRepeated = period + 1 < ends.length && local - offsets[period + 1] >= ends[period];
    return { occurs: isRepeated ? 'twice' : 'once', earlier, later: localTime - offsets[period + Number(isRepeated)] };
  }

  /** The first instant whose local time is this or later. */
  firstInstantFrom(localTime: number): number {
    const local = listed(localTime);
    const period = this.#firstPeriodPast(local);
    return localTime - local + Math.max(local - this.#offsets[period], this.#ends[period - 1] ?? -Infinity);
  }

  #firstPeriodPast(local: number): number {
    let period = this.#periodAt(local - REACH_SECONDS);
    while (local - this.#offsets[period] >= this.#ends[period]) period++;
    return period;
  }

  #periodAt(instant: number): number {
    let low = 0;
    for (let high = this.#ends.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (instant < this.#ends[middle]) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

function listed(seconds: number): number {
  if (seconds < LISTED_UNTIL) return seconds;
  return LISTED_UNTIL - CYCLE_SECONDS + ((seconds - LISTED_UNTIL) % CYCLE_SECONDS);
}

let loaded: { readonly rules: Rules; readonly zones: Map<string, TimeZone | null> } | null = null;

/** Loaded on first use, as most servers never need them. */
function load(): NonNullable<typeof loaded> {
  if (loaded === null) {
    const rules: Rules = createRequire(import.meta.url)('moment-timezone').tz;
    loaded = { rules, zones: new Map(rules.names().map((name) => [name.toLowerCase(), null])) };
  }
  return loaded;
}

/** The zone with this IANA name, in any case, or null if there is none. */
export function findTimeZone(name: string): TimeZone | null {
  const { rules, zones } = load();
  const key = name.toLowerCase();
  if (zones.get(key) === null) zones.set(key, new TimeZone(rules.zone(key)));
  return zones.get(key) ?? null;
}

/** The IANA release that the rules are from, such as `2026a`. */
export function zoneRulesVersion(): string {
  return load().rules.dataVersion;
}
