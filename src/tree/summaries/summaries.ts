import type { Reservation } from '../../base/reservation.ts';
import { WORK, WORK_PER_STEP } from '../../base/steps.ts';
import type { Mask } from '../../columns/mask.ts';
import { Branch, childAt, type TreeNode } from '../branch.ts';
import type { Leaf } from '../leaves/leaf.ts';
import type { Tree } from '../tree.ts';
import { type BranchSummaries, KeptKind } from './kept-kinds.ts';
import { NO_POSITION, type Summary, type SummaryKind, type TreeSummarizer } from './summary.ts';
import { ValueReader } from './value-reader.ts';

// Work is counted in values read.
const WORK_PER_MERGE = 8;
/** With fewer rows for each of its changes, a spliced leaf is quicker to unpack. */
const FEWEST_ROWS_PER_CHANGE = 32;

/** A search that passes over the nodes whose summaries rule them out. */
export interface SummarySearch<Kept> {
  /** Whether to look at the rows `[start, end)` of a node, which may reach past those searched. */
  mayHold(summary: Kept, start: number, end: number, node: TreeNode): boolean;
  /** The position to stop at among the rows `[from, to)` of the reader's leaf, or `NO_POSITION`. A root has no summary. */
  findIn(from: number, to: number, summary: Kept | null): number;
  /** Is told of each node that was searched whole, and in vain. */
  missed?(node: TreeNode, start: number): void;
}

/**
 * The summaries of one kind in one version of a tree. A branch keeps one for each child from when it is first needed
 * until that child changes, so any rows are at most two partial leaves and a few summaries.
 */
export class Summaries<Kept extends Summary> implements TreeSummarizer<Kept> {
  readonly reader: ValueReader;
  readonly #tree: Tree;
  readonly #kind: SummaryKind<Kept>;
  readonly #reservation: Reservation;
  #kept: KeptKind | undefined;

  constructor(tree: Tree, kind: SummaryKind<Kept>, reservation: Reservation) {
    this.reader = new ValueReader(tree, kind.values);
    this.#tree = tree;
    this.#kind = kind;
    this.#reservation = reservation;
    this.#kept = tree.shape.summaries.get(kind.name);
  }

  isPauseDue(): boolean {
    const isDue = this.reader.work * WORK.value >= WORK_PER_STEP;
    if (isDue) this.reader.work = 0;
    return isDue;
  }

  create(): Kept {
    return this.#kind.create();
  }

  prepare(start: number, end: number): boolean {
    if (this.isPauseDue()) return false;
    if (this.#isInLeaf(start, end) || this.#build(this.#tree.root, 0, start, end)) return true;
    this.reader.work = 0;
    return false;
  }

  add(summary: Kept, start: number, end: number): void {
    const { leafStart } = this.reader.finger;
    if (start >= end) return;
    if (this.#isInLeaf(start, end)) this.#addRows(summary, start - leafStart, end - leafStart);
    else this.#add(summary, this.#tree.root, 0, start, end);
  }

  addMasked(summary: Kept, leaf: Leaf, leafStart: number, mask: Mask): void {
    const count = mask.count();
    this.#enter(leaf, leafStart);
    this.reader.work += WORK_PER_MERGE + count;
    if (count > 0) summary.addMasked(this.reader, mask, count);
  }

  merge(summary: Kept, other: Kept): void {
    this.reader.work += WORK_PER_MERGE;
    summary.merge(other, 0, this.reader);
  }

  /** Goes through the rows `[start, end)` by `step`, until the search stops. All of the tree should be prepared. */
  find(start: number, end: number, step: 1 | -1, search: SummarySearch<Kept>): number {
    return start >= end ? NO_POSITION : this.#find(this.#tree.root, null, 0, start, end, step, search);
  }

  /** The summary of a child of the branch, whose first row has the position `branchStart`. */
  ofChild(branch: Branch, index: number, branchStart: number): Kept {
    const { children } = this.#of(branch);
    children[index] ??= this.#summarize(branch.children[index], branchStart + branch.starts[index]);
    return children[index] as Kept;
  }

  /** By child, the summaries that have been worked out. */
  known(branch: Branch): readonly (Kept | undefined)[] {
    return ((this.#kept && branch.summaries?.get(this.#kept)?.children) ?? []) as (Kept | undefined)[];
  }

  /** As `ofChild`, or null when it has done a step's work toward that: pause, and ask again. */
  ofChildSoon(branch: Branch, index: number, branchStart: number): Kept | null {
    const start = branchStart + branch.starts[index];
    const child = branch.children[index];
    const isKnown = this.#of(branch).children[index] !== undefined;
    if (isKnown || (!this.isPauseDue() && this.#build(child, start, start, start + child.length)))
      return this.ofChild(branch, index, branchStart);
    this.reader.work = 0;
    return null;
  }

  /** The summary of the leaf that holds the position, or null if that is the root. */
  ofLeafAt(position: number): Kept | null {
    for (let node = this.#tree.root, start = 0; node instanceof Branch; ) {
      const index = childAt(node.starts, position - start);
      if (!(node.children[index] instanceof Branch)) return this.ofChild(node, index, start);
      start += node.starts[index];
      node = node.children[index];
    }
    return null;
  }

  #isInLeaf(start: number, end: number): boolean {
    const { leaf, leafStart } = this.reader.finger;
    return start >= leafStart && end <= leafStart + leaf.length;
  }

  #enter(leaf: Leaf, start: number): void {
    const { finger } = this.reader;
    finger.leaf = leaf;
    finger.leafStart = start;
  }

  #addRows(summary: Kept, from: number, to: number): void {
    this.reader.work += WORK_PER_MERGE + to - from;
    const { leaf, leafStart } = this.reader.finger;
    const hasLongRuns = leaf.changedRows !== undefined && to - from >= leaf.changedRows * FEWEST_ROWS_PER_CHANGE;
    if (!(hasLongRuns && this.#kind.readsInPlace)) summary.addRows(this.reader, from | 0, to | 0);
    else this.#addRuns(summary, leaf, leafStart, from | 0, to | 0);
  }

  /** Each run's source stands in for the leaf, placed so that the run's rows have their true positions. */
  #addRuns(summary: Kept, leaf: Leaf, leafStart: number, from: number, to: number): void {
    leaf.forEachRun?.(from, to, (source, start, end, row) => {
      this.#enter(source, leafStart + row - start);
      summary.addRows(this.reader, start, end);
    });
    this.#enter(leaf, leafStart);
  }

  #add(summary: Kept, node: TreeNode, nodeStart: number, start: number, end: number): void {
    if (!(node instanceof Branch)) {
      this.#enter(node, nodeStart);
      this.#addRows(summary, Math.max(0, start - nodeStart), Math.min(node.length, end - nodeStart));
      return;
    }
    const { starts, children } = node;
    for (let index = childAt(starts, start - nodeStart); index < children.length; index++) {
      const childStart = nodeStart + starts[index];
      if (childStart >= end) return;
      if (childStart < start || nodeStart + starts[index + 1] > end) {
        this.#add(summary, children[index], childStart, start, end);
        continue;
      }
      this.reader.work += WORK_PER_MERGE;
      summary.merge(this.ofChild(node, index, nodeStart), childStart, this.reader);
    }
  }

  /** Returns false when it stops for a pause. What it has built by then is kept. */
  #build(node: TreeNode, nodeStart: number, start: number, end: number): boolean {
    if (!(node instanceof Branch)) return true;
    const known = this.#kept === undefined ? undefined : node.summaries?.get(this.#kept);
    if (known?.all !== undefined) return true;
    const { starts, children } = node;
    for (let index = childAt(starts, start - nodeStart); index < children.length; index++) {
      const childStart = nodeStart + starts[index];
      if (childStart >= end) return true;
      if (known?.children[index] !== undefined) continue;
      if (!this.#build(children[index], childStart, start, end)) return false;
      if (childStart < start || nodeStart + starts[index + 1] > end) continue;
      this.ofChild(node, index, nodeStart);
      if (this.reader.work * WORK.value >= WORK_PER_STEP) return false;
    }
    if (start <= nodeStart && end >= nodeStart + node.length) this.#summarize(node, nodeStart);
    return true;
  }

  #summarize(node: TreeNode, start: number): Summary {
    const known = node instanceof Branch ? this.#of(node) : null;
    if (known?.all !== undefined) return known.all as Kept;
    const summary = this.create();
    this.#add(summary, node, start, start, start + node.length);
    summary.rebase(start);
    if (known === null) this.#kept?.note(summary);
    else known.all = summary;
    return summary;
  }

  #find(
    node: TreeNode,
    own: Kept | null,
    nodeStart: number,
    start: number,
    end: number,
    step: 1 | -1,
    search: SummarySearch<Kept>,
  ): number {
    if (!(node instanceof Branch)) {
      const from = Math.max(0, start - nodeStart) | 0;
      const to = Math.min(node.length, end - nodeStart) | 0;
      this.#enter(node, nodeStart);
      return search.findIn(from, to, own);
    }
    const { starts, children } = node;
    const first = childAt(starts, start - nodeStart);
    const last = childAt(starts, end - 1 - nodeStart);
    const known = this.#of(node).children;
    this.reader.work += last - first;
    for (let index = step === 1 ? first : last; index >= first && index <= last; index += step) {
      const childStart = nodeStart + starts[index];
      const summary = (known[index] as Kept | undefined) ?? this.ofChild(node, index, nodeStart);
      const childEnd = nodeStart + starts[index + 1];
      if (!search.mayHold(summary, childStart, childEnd, children[index])) continue;
      const found = this.#find(children[index], summary, childStart, start, end, step, search);
      if (found !== NO_POSITION) return found;
      if (childStart >= start && childEnd <= end) search.missed?.(children[index], childStart);
    }
    return NO_POSITION;
  }

  #of(branch: Branch): BranchSummaries {
    this.#kept ??= keptKindOf(this.#tree, this.#kind.name, this.create(), this.#reservation);
    return branch.summariesOf(this.#kept);
  }
}

/** The first read to use a kind reserves as much as `empty` takes, for every leaf. */
export function keptKindOf(
  { shape, root }: Tree,
  name: string,
  empty: Pick<Summary, 'bytes'>,
  reservation: Reservation,
): KeptKind {
  let kept = shape.summaries.get(name);
  if (kept === undefined) {
    kept = new KeptKind(empty);
    reservation.reserve(kept.bytesPerLeaf * root.leafCount);
    shape.summaries.set(name, kept);
  }
  return kept;
}

/** Gives back what the summaries of a tree take. No reader may be using them. */
export function forgetSummaries({ root, shape }: Tree): void {
  const forget = (node: TreeNode): void => {
    if (!(node instanceof Branch)) return;
    node.summaries = null;
    for (const child of node.children) forget(child);
  };
  if (shape.summaries.size > 0) forget(root);
  shape.summaries.clear();
}
