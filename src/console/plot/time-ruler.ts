import {
  greatest,
  least,
  multiples,
  type Ruler,
  roundDown,
  roundNumber,
  type Step,
  type Tick,
  unitsOf,
} from './ruler.ts';

const MS = 1_000_000n;
const SECOND = 1000n * MS;
const DAY = 86_400n * SECOND;
const MONTH = 2_629_746n * SECOND;
const FIRST_MONDAY = 4n * DAY;
/** No wider bucket holds more, and `Date` could not spell its end. */
const ALL_TIME = 120_000n * MONTH;

/** In nanoseconds, which is what a time is held as. */
const UNITS: Record<string, bigint> = {
  ns: 1n,
  us: 1000n,
  ms: MS,
  s: SECOND,
  m: 60n * SECOND,
  h: 3600n * SECOND,
  d: DAY,
  w: 7n * DAY,
  mo: MONTH,
  y: 12n * MONTH,
};

const DECIMAL = [1, 2, 5, 10, 20, 50, 100, 200, 500];
const SEXAGESIMAL = [1, 2, 5, 10, 15, 30];
const STEPS: readonly Step[] = Object.entries({
  ns: DECIMAL,
  us: DECIMAL,
  ms: DECIMAL,
  s: SEXAGESIMAL,
  m: SEXAGESIMAL,
  h: [1, 2, 3, 6, 12],
  d: [1, 2],
  w: [1, 2],
  mo: [1, 2, 3, 6],
}).flatMap(([unit, counts]) => counts.map((count) => ({ text: count + unit, units: BigInt(count) * UNITS[unit] })));

function read(text: string): bigint | null {
  const [, day, clock = '00:00', fraction = '', offset = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(\.\d+)?(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const milliseconds = Date.parse(`${day}T${clock}${offset}`);
  return day === undefined || Number.isNaN(milliseconds)
    ? null
    : BigInt(milliseconds) * MS + (unitsOf(`0${fraction}`, 9) ?? 0n);
}

function dateOf(time: bigint): Date {
  return new Date(Number(roundDown(time, SECOND) / MS));
}

/** The day, and the time of day with only the decimals that it needs. */
function spell(time: bigint): [string, string] {
  const [day, clock] = dateOf(time).toISOString().split('T');
  const fraction = `.${String(time - roundDown(time, SECOND)).padStart(9, '0')}`;
  return [day, clock.slice(0, 8) + fraction.replace(/\.?0*$/, '')];
}

function stepOf(width: bigint): Step {
  const years = roundNumber((width + UNITS.y - 1n) / UNITS.y);
  return STEPS.find(({ units }) => units >= width) ?? { text: `${years}y`, units: years * UNITS.y };
}

function monthTicks(from: bigint, to: bigint, months: bigint): Tick[] {
  const [first, last] = [from, to].map(dateOf).map((date) => BigInt(date.getUTCFullYear() * 12 + date.getUTCMonth()));
  return multiples(first, last, months)
    .map((month) => BigInt(new Date(0).setUTCFullYear(0, Number(month))) * MS)
    .filter((at) => at >= from)
    .map((at) => ({ at, label: spell(at)[0].slice(0, months < 12n ? -3 : -6) }));
}

function ticksOf(from: bigint, to: bigint, { text, units }: Step): Tick[] {
  if (units >= MONTH) return monthTicks(from, to, units / MONTH);
  const times = multiples(from, to, units, text.endsWith('w') ? FIRST_MONDAY : 0n);
  return times.map((at, index) => {
    const [day, clock] = spell(at);
    if (units >= DAY) return { at, label: day };
    const isNewDay = index === 0 || spell(times[index - 1])[0] !== day;
    return { at, label: (units >= UNITS.m ? clock.slice(0, 5) : clock) + (isNewDay ? `\n${day}` : '') };
  });
}

/** Dates and timestamps, in UTC. */
export function timeRuler(type: string): Ruler {
  const finest = type === 'date' ? DAY : UNITS[/\((\w+)\)/.exec(type)?.[1] ?? 'us'];
  const step = (width: bigint): Step => stepOf(greatest(width, finest));
  return {
    read,
    write: (time) => (type === 'date' ? spell(time)[0] : `${spell(time).join('T')}Z`),
    step,
    widthOf(every): bigint | null {
      const [, amount = '', unit = 'ns'] = /^(.*?)(ns|us|ms|s|m|h|d|w|mo|y)$/.exec(every) ?? [];
      const billionths = unitsOf(amount, 9);
      return billionths === null ? null : least((billionths * UNITS[unit]) / SECOND, ALL_TIME);
    },
    ticks: (from, to, gap) => ticksOf(from, to, step(gap)),
  };
}
