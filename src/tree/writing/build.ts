import { BRIEF, ownMappedMemory } from '../../base/memory.ts';
import { type Steps, WORK_PER_STEP } from '../../base/steps.ts';
import { Branch, type TreeNode } from '../branch.ts';
import { Chunk } from '../leaves/chunk.ts';
import { HugeRow } from '../leaves/huge-row.ts';
import { type Leaf, NEW_LEAF_TEXT_BYTES, packedParts } from '../leaves/leaf.ts';
import { PackedLeaf } from '../leaves/packed-leaf.ts';
import { type Shape, Tree } from '../tree.ts';
import type { Incoming } from './incoming.ts';

/** Builds a packed tree bottom-up. */
export function* buildTree(shape: Shape, rows: Incoming): Steps<Tree> {
  const leaves: Leaf[] = [];
  yield* addLeaves(leaves, shape, rows);
  return yield* treeOverLeaves(shape, leaves);
}

/** Packs the rows into leaves, at the end of the list. */
export function* addLeaves(leaves: Leaf[], shape: Shape, rows: Incoming): Steps {
  const count = rows.order.length;
  let bytes = 0;
  for (let from = 0; from < count; ) {
    const end = Math.min(count, from + shape.filledRows);
    rows.prefetch(end);
    if (rows.isHuge(from)) {
      leaves.push(yield* leafOfOne(shape, rows, from++));
      continue;
    }
    const to = rows.endWithin(from, end, NEW_LEAF_TEXT_BYTES);
    const chunk = gatherLeaf(shape, rows, from, to);
    leaves.push(...packedParts(chunk, shape.filledRows, shape.layout));
    from = to;
    bytes += chunk.memoryBytes;
    if (2 * bytes < WORK_PER_STEP) continue;
    bytes = 0;
    yield;
  }
}

/** Builds a tree over leaves that are in order, none empty and none over the shape's capacity. It takes them over. */
export function* treeOverLeaves(shape: Shape, leaves: Leaf[]): Steps<Tree> {
  let level: TreeNode[] = leaves;
  while (level.length > 1) {
    const parents: Branch[] = [];
    for (const children of evenGroups(level, shape.fanout)) {
      parents.push(Branch.over(children, shape.keyStorages, 0));
      if (parents.length % 8 === 0) yield;
    }
    level = parents;
  }
  return new Tree(shape, level[0]);
}

/** Cuts the nodes into as few groups of at most `size` as can hold them. */
export function evenGroups(nodes: TreeNode[], size: number): TreeNode[][] {
  const count = Math.ceil(nodes.length / size);
  const cut = (group: number): number => Math.floor((group * nodes.length) / count);
  return Array.from({ length: count }, (_, group) => nodes.slice(cut(group), cut(group + 1)));
}

/** A leaf for only the row at `order[index]`. */
export function* leafOfOne(shape: Shape, rows: Incoming, index: number): Steps<Leaf> {
  if (!rows.isHuge(index)) return new PackedLeaf(gatherLeaf(shape, rows, index, index + 1), shape.layout);
  const row = rows.order[index];
  const { vectors, arrivals } = Chunk.empty(shape.storages, 1, 0, ownMappedMemory());
  for (const [slot, vector] of vectors.entries()) {
    vector.copyValue(0, rows.vectors[slot], row);
    yield;
  }
  const leaf = new HugeRow(vectors, arrivals, 0);
  leaf.setArrival(leaf.length++, rows.arrivalOf(row));
  return leaf;
}

function gatherLeaf(shape: Shape, rows: Incoming, from: number, to: number): Chunk {
  const leaf = shape.layout.newChunk(to - from, 0, BRIEF);
  for (const [column, vector] of leaf.vectors.entries()) vector.gather(0, rows.vectors[column], rows.order, from, to);
  for (let index = from; index < to; index++) leaf.setArrival(index - from, rows.arrivalOf(rows.order[index]));
  leaf.length = to - from;
  return leaf;
}
