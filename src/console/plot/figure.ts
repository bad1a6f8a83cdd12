import type { Column } from '../dataset.ts';
import { grouped } from '../format.ts';
import type { Measure } from '../query/query.ts';
import type { Cell } from '../rows.ts';
import type { Ruler, Tick } from './ruler.ts';

export const STYLES = ['line', 'bars', 'candles'] as const;
export type Style = (typeof STYLES)[number];

/** What to draw, and how. */
export interface Look {
  /** Null to count rows. */
  readonly column: Column | null;
  /** Null for every value: where rows share a place, their first, least, greatest and last. */
  readonly measure: Measure | null;
  readonly style: Style;
  readonly group: string | undefined;
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly pixels: number;
}

/** A row or a bucket. Its numbers serve only for drawing, and are NaN where there is none. */
export interface Point {
  readonly at: bigint;
  readonly first: number;
  readonly min: number;
  readonly max: number;
  readonly last: number;
  /** Its values as the service printed them. */
  readonly text: string;
  /** What an axis that is no ruler says there. */
  readonly label?: string;
  /** Where its first row is. */
  position?(): Promise<number> | number;
}

export interface Trace {
  readonly name: string;
  /** From left to right. */
  readonly points: readonly Point[];
  /** Of each point; 0 for rows. */
  readonly width: bigint;
  /** A shifted column or a rolling measure, drawn as a line over the others. */
  readonly isAdded?: boolean;
}

/** From `from` to `to`, both included. */
export interface Extent {
  readonly from: bigint;
  readonly to: bigint;
}

export interface Figure {
  readonly traces: readonly Trace[];
  /** Reads the lines of a shift or a window, which may take many requests. */
  readAdded?(): Promise<Trace[]>;
  readonly ruler: Ruler;
  /** Of the whole selection. */
  readonly whole: Extent;
  /** Of the part that was zoomed to, or else the whole. */
  readonly view: Extent;
  /** What the traces are drawn against, and how finely. */
  readonly caption: string;
  /** The groups that could be drawn, the one that is, and whether there are more than these. */
  readonly groups?: { readonly names: readonly string[]; readonly chosen: number | null; readonly hasMore: boolean };
  readonly marker?: bigint | null;
  /** In place of the ruler's. */
  ticks?(gap: bigint): Tick[];
}

/** Up to this many rows are drawn one by one. */
export const MOST_ROWS = 1500;
/** As many as the style sheet has colours for. */
export const MOST_LINES = 8;

/** Stands for several groups, among the names of groups. */
export const TOGETHER = '';

const SPREAD: readonly Measure[] = ['min', 'max', 'first', 'last'];

/** What to ask /aggregate for. Its answer ends with these, in this order, after the count of rows. */
export function measuresOf({ column, measure }: Look): [Measure, string][] {
  return column === null ? [] : (measure === null ? SPREAD : [measure]).map((each) => [each, column.name]);
}

export function titleOf({ column, measure }: Look): string {
  return column === null ? 'rows' : measure === null ? column.name : `${measure} of ${column.name}`;
}

export function numberOf(cell: Cell): number {
  const value = Number(cell ?? Number.NaN);
  return Number.isFinite(value) ? value : Number.NaN;
}

export function describe(parts: readonly (readonly [string, Cell])[]): string {
  return parts.map(([name, cell]) => `${name} ${cell ?? 'null'}`).join('  ·  ');
}

/** A row's value of one column, at its place on the axis. */
export function describeRow(axis: Column, place: Cell, column: Column, cell: Cell, position?: number): string {
  const values = `${describe([[axis.name, place]])}  ·  ${describe([[column.name, cell]])}`;
  return position === undefined ? values : `#${grouped(position)}  ·  ${values}`;
}

export function rowPoint(at: bigint, cell: Cell, text: string): Point {
  const value = numberOf(cell);
  return { at, first: value, min: value, max: value, last: value, text };
}

/** A row of an answer to `measuresOf`, given that answer's columns. */
export function bucketPoint(
  look: Look,
  lists: readonly (readonly string[])[],
  row: number,
  at: bigint,
  place: string,
): Point {
  const measures = measuresOf(look).map(([measure]) => measure);
  const [count, ...cells] = lists.slice(-1 - measures.length).map((list) => list[row].replaceAll('"', ''));
  const values = describe([...measures.map((measure, index) => [measure, cells[index]] as const), ['rows', count]]);
  const text = `${place}  ·  ${values}`;
  if (cells.length < SPREAD.length) return rowPoint(at, cells.at(0) ?? count, text);
  const [min, max, first, last] = cells.map(numberOf);
  // A NaN is the greatest of its bucket, and must not hide the others.
  const finite = [min, max, first, last].filter((value) => !Number.isNaN(value));
  if (finite.length === 0) return rowPoint(at, null, text);
  return { at, first, last, min: Math.min(...finite), max: Math.max(...finite), text };
}

/** The part of the whole that the address zooms to. */
export function viewOf({ from, to }: Look, ruler: Ruler, whole: Extent): Extent {
  const [low, high] = [from, to].map((text) => (text === undefined ? null : ruler.read(text)));
  const view = {
    from: low !== null && low > whole.from ? low : whole.from,
    to: high !== null && high < whole.to ? high : whole.to,
  };
  return view.from <= view.to ? view : whole;
}
