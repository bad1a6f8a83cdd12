import { type Body, csvBody } from '../../support/bodies.ts';
import { joinedBytes, pick } from '../../support/seeded.ts';

export const FIELDS = 'user system idle nice iowait irq softirq steal guest guest_nice'
  .split(' ')
  .map((name) => `usage_${name}`);

/** Times are seconds from 1970. */
export const START = Date.UTC(2024, 0, 1) / 1000;
export const END = START + 86_400;
export const INTERVAL = 10;

export const hostOf = (index: number): string => `host_${index}`;
export const timeText = (time: number): string => new Date(time * 1000).toISOString().replace('.000', '');

/** A day of readings in the order that they arrive: by time, then host. Each field wanders between 0 and 100. */
export class Readings {
  readonly hosts: number;
  readonly count: number;
  readonly #values: Uint8Array;

  constructor(hosts: number) {
    this.hosts = hosts;
    this.count = (hosts * (END - START)) / INTERVAL;
    this.#values = new Uint8Array(this.count * FIELDS.length);
    const levels = Float64Array.from({ length: hosts * FIELDS.length }, (_, series) => pick(~series, 101));
    for (let point = 0; point < this.#values.length; point++) {
      const series = point % levels.length;
      // Three even draws from -1 to 1 make a bell with a deviation of 1.
      let step = 0;
      for (let draw = 0; draw < 3; draw++) step += pick(3 * point + draw, 2001) / 1000 - 1;
      levels[series] = Math.min(100, Math.max(0, levels[series] + step));
      this.#values[point] = levels[series];
    }
  }

  csv(from: number, to: number): Body {
    const lineAt = (row: number): string =>
      `${hostOf(row % this.hosts)},${timeText(this.#timeOf(row))},${this.#valuesOf(row).join(',')}`;
    return csvBody(`hostname,time,${FIELDS.join(',')}`, from, to, lineAt);
  }

  /** InfluxDB's line protocol, with times in seconds. */
  lines(from: number, to: number): Body {
    const lineAt = (row: number): string => {
      const values = this.#valuesOf(row);
      const fields = FIELDS.map((field, index) => `${field}=${values[index]}i`);
      return `cpu,hostname=${hostOf(row % this.hosts)} ${fields.join(',')} ${this.#timeOf(row)}\n`;
    };
    return { type: 'text/plain', bytes: joinedBytes(from, to, lineAt) };
  }

  #timeOf(row: number): number {
    return START + Math.floor(row / this.hosts) * INTERVAL;
  }

  #valuesOf(row: number): Uint8Array {
    return this.#values.subarray(row * FIELDS.length, (row + 1) * FIELDS.length);
  }
}
