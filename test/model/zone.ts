import { createRequire } from 'node:module';
import { badRequest } from './refusal.ts';

/** A stretch of time with one offset, all in seconds. */
interface Period {
  from: number;
  until: number;
  offset: number;
}

const rules = () => createRequire(import.meta.url)('moment-timezone').tz;

export const zoneRules = (): string => rules().dataVersion;
export const zoneNames = (): string[] => rules().names();
export const changesOfClocks = (name: string): number[] =>
  rules()
    .zone(name)
    .untils.map((until: number) => until / 1000);

/** The calendar repeats after 400 years, and the package lists changes only so far. */
const CYCLE = 146_097 * 86_400;
const cyclesPastTheList = (seconds: number): number => Math.max(0, Math.floor(seconds / CYCLE - 0.3)) * CYCLE;

/** A zone as the bare list of its transitions. Instants and local times are seconds since 1970. */
export class Zone {
  readonly #periods: Period[];

  constructor(name: string) {
    const { untils, offsets } = rules().zone(name) ?? badRequest();
    this.#periods = untils.map((until: number, i: number) => ({
      from: (untils[i - 1] ?? -Infinity) / 1000,
      until: until / 1000,
      offset: -Math.round(offsets[i] * 60),
    }));
  }

  /** The first instant at which the clocks show this time or a later one. */
  firstInstantFrom(localTime: number): number {
    const moved = cyclesPastTheList(localTime);
    const local = localTime - moved;
    const { from, offset } = this.#periods.find((period) => local - period.offset < period.until);
    return Math.max(from, local - offset) + moved;
  }

  /** One instant; or the earlier and the later reading of a time that the clocks repeat or skip. */
  readingsOf(local: number): number[] {
    const showing = this.#periods.filter(({ from, until, offset }) => local - offset >= from && local - offset < until);
    const after = this.#periods.findIndex(({ until, offset }) => local - offset < until);
    const periods = showing.length > 0 ? showing : [this.#periods[after], this.#periods[after - 1]];
    return periods.map(({ offset }) => local - offset);
  }
}
