import { invalidRequest, quote, quoteList } from '../base/errors.ts';
import type { Vector } from '../columns/vector.ts';
import { AFTER_EQUALS, BEFORE_EQUALS, type Probe } from '../tree/leaves/chunk.ts';
import { Finger } from '../tree/search/finger.ts';
import type { Tree } from '../tree/tree.ts';
import type { SortKey } from './definition.ts';
import type { Literal } from './literal.ts';
import { Probes, type Side } from './probes.ts';
import type { Span } from './spans.ts';

export interface SelectionRequest {
  readonly key?: readonly Literal[];
  readonly on?: string;
  readonly gt?: Literal;
  readonly gte?: Literal;
  readonly lt?: Literal;
  readonly lte?: Literal;
  readonly startsWith?: string;
  readonly start?: number;
  readonly end?: number;
  readonly head?: number;
  readonly tail?: number;
}

/** A place between rows: just before, or just after, those whose leading sort columns equal these one-row vectors. */
export interface Edge {
  readonly values: readonly Vector[];
  readonly after: boolean;
}

/** The rows from the latest of `from` to the earliest of `to`. */
export interface Edges {
  readonly from: readonly Edge[];
  readonly to: readonly Edge[];
}

/** Bounds on the sort column at `depth`, within each group of those before it. Each edge has that column's value alone. */
export interface Across extends Edges {
  readonly depth: number;
}

/** The first or last `count` rows of each run. A negative count leaves out that many at the other end. */
export interface Keep {
  readonly end: 'head' | 'tail';
  readonly count: number;
}

/** The rows within the bounds and the positions `[start, end)`: one run, or with `across` one for each group. */
export interface Selection extends Edges {
  readonly start: number;
  readonly end: number;
  readonly across?: Across;
  readonly keep?: Keep;
}

const NULL: Literal = { kind: 'null', text: 'null' };
const COMPARISONS = ['gt', 'gte', 'lt', 'lte'] as const;

export function selectionOf(order: SortKey, request: SelectionRequest): Selection {
  const { key = [], start = 0, end = Number.MAX_SAFE_INTEGER } = request;
  const equal = key.length === 0 ? null : Probes.of(order, key);
  const depth = depthOf(order, request);
  const isAcross = depth > key.length;
  const { from, to } = edgesOf(order, padded(key, depth), request);
  const ownValue = ({ values, after }: Edge): Edge => ({ values: values.slice(depth), after });
  const across = isAcross ? { depth, from: from.splice(0).map(ownValue), to: to.splice(0).map(ownValue) } : undefined;
  if (equal !== null) {
    from.unshift(edgeOf(equal, 'lower'));
    to.unshift(edgeOf(equal, 'upper'));
  }
  return { from, to, start, end, across, keep: keepOf(request) };
}

/** Values for the sort columns before `depth`: the key, or any at all where each group brings its own. */
export function padded(key: readonly Literal[], depth: number): readonly Literal[] {
  return depth > key.length ? Array<Literal>(depth).fill(NULL) : key;
}

/** How many sort columns stand before the one that the bounds apply to. */
export function depthOf(order: SortKey, { key = [], on }: SelectionRequest): number {
  if (on === undefined) return key.length;
  const depth = order.key.findIndex(({ name }) => name === on);
  if (depth >= key.length) return depth;
  const names = quoteList(order.key.map(({ name }) => name));
  const fault =
    depth < 0 ? `is not one of the sort columns ${names}` : `key gives its value; name a later one of ${names}`;
  throw invalidRequest(`on is ${quote(on)}, but ${depth < 0 ? 'that ' : ''}${fault}.`, { column: on });
}

function edgesOf(order: SortKey, key: readonly Literal[], request: SelectionRequest): { from: Edge[]; to: Edge[] } {
  const { startsWith } = request;
  const from: Edge[] = [];
  const to: Edge[] = [];
  const descends = order.signs[key.length] < 0;
  const compare = (parameter: (typeof COMPARISONS)[number], probes: Probes): void => {
    const isLowerLimit = parameter.startsWith('g') !== descends;
    const isInclusive = parameter.endsWith('e');
    (isLowerLimit ? from : to).push(edgeOf(probes, isLowerLimit === isInclusive ? 'lower' : 'upper'));
  };
  let comparesValues = false;
  for (const parameter of COMPARISONS) {
    const value = request[parameter];
    if (value === undefined) continue;
    checkNextColumn(order, key.length, parameter);
    const probes = Probes.of(order, [...key, value]);
    if (value.kind === 'null') from.push(edgeOf(probes, 'lower'));
    else compare(parameter, probes);
    comparesValues = true;
  }
  if (comparesValues && order.key[key.length].nullable) to.push(edgeOf(Probes.of(order, [...key, NULL]), 'lower'));
  if (startsWith !== undefined) {
    checkTextColumn(order, key.length);
    const prefix: Literal = { kind: 'string', text: startsWith };
    compare('gte', Probes.of(order, [...key, prefix]));
    compare('lt', pastPrefix(Probes.of(order, [...key, prefix]), key.length, startsWith));
  }
  return { from, to };
}

function keepOf({ head, tail }: SelectionRequest): Keep | undefined {
  if (head === undefined) return tail === undefined ? undefined : { end: 'tail', count: tail };
  if (tail === undefined) return { end: 'head', count: head };
  throw invalidRequest('Give head or tail, not both.');
}

/** The one run that holds the selection's rows. `across` and `keep` may leave out some of it; see `SelectionWalk`. */
export function spanOf(tree: Tree, selection: Selection): Span {
  const finger = new Finger(tree);
  let start = Math.min(selection.start, tree.count);
  let end = Math.min(selection.end, tree.count);
  for (const edge of selection.from) start = Math.max(start, finger.search(probeOf(edge)));
  for (const edge of selection.to) end = Math.min(end, finger.search(probeOf(edge)));
  return { start, end: Math.max(start, end) };
}

/** The rows whose first `length` key values equal those of the row at `position`. */
export function groupAround(finger: Finger, position: number, length: number): Span {
  if (length === 0) return { start: 0, end: finger.tree.count };
  const probe = finger.moveTo(position).probe(length, BEFORE_EQUALS);
  const start = finger.searchBehind(probe);
  probe.tiebreak = AFTER_EQUALS;
  return { start, end: finger.moveTo(position).searchAhead(probe) };
}

/** The rows whose first `length` key values equal those of a row of these vectors. */
export function groupOf(tree: Tree, vectors: readonly Vector[], length: number, row = 0): Span {
  if (length === 0) return { start: 0, end: tree.count };
  const finger = new Finger(tree);
  const [start, end] = [BEFORE_EQUALS, AFTER_EQUALS].map((tiebreak) =>
    finger.search({ vectors, row, length, tiebreak }),
  );
  return { start, end };
}

function edgeOf(probes: Probes, side: Side): Edge {
  const { vectors, length, tiebreak } = probes.bound(0, side);
  return { values: vectors.slice(0, length), after: tiebreak === AFTER_EQUALS };
}

function probeOf({ values, after }: Edge): Probe {
  return { vectors: values, row: 0, length: values.length, tiebreak: after ? AFTER_EQUALS : BEFORE_EQUALS };
}

/** UTF-8 has no byte 0xff, so the prefix with one added is greater than all text that starts with it. */
export function textPastPrefix(prefix: string): Uint8Array {
  return Buffer.concat([Buffer.from(prefix), Buffer.of(0xff)]);
}

function pastPrefix(probes: Probes, part: number, prefix: string): Probes {
  const bytes = textPastPrefix(prefix);
  probes.vectors[part].setText(0, bytes, 0, bytes.length);
  return probes;
}

export function checkNextColumn(order: SortKey, keyLength: number, parameter: string): void {
  if (keyLength < order.key.length) return;
  throw invalidRequest(`${parameter} applies to the sort column after key, but key gives all ${keyLength} of them.`);
}

function checkTextColumn(order: SortKey, keyLength: number): void {
  checkNextColumn(order, keyLength, 'startsWith');
  const { name, type } = order.key[keyLength];
  if (type.family === 'text') return;
  throw invalidRequest(`startsWith needs a string or category column, but ${quote(name)} is ${type.name}.`, {
    column: name,
  });
}
