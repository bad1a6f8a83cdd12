import type { Steps } from '../base/steps.ts';
import { Branch, type TreeNode } from './branch.ts';
import { Chunk } from './chunk.ts';
import type { Incoming } from './incoming.ts';
import { type Shape, Tree } from './tree.ts';

const BYTES_A_STEP = 128 * 1024;

/** Builds a tree bottom-up. Its leaves are a little short of full, or the first insert into each would split it. */
export function* buildTree(shape: Shape, rows: Incoming): Steps<Tree> {
  const { order } = rows;
  const leaves: Chunk[] = [];
  const leafRows = shape.leafCapacity - (shape.leafCapacity >> 5);
  let bytes = 0;
  for (let from = 0; from < order.length; from += leafRows) {
    const leaf = gatherLeaf(shape, rows, from, Math.min(order.length, from + leafRows));
    leaves.push(leaf);
    bytes += leaf.memoryBytes;
    if (bytes < BYTES_A_STEP) continue;
    bytes = 0;
    yield;
  }
  return yield* treeOverLeaves(shape, leaves);
}

/** Builds a tree over leaves that are in order, none empty and none over the shape's capacity. It takes them over. */
export function* treeOverLeaves(shape: Shape, leaves: Chunk[]): Steps<Tree> {
  let level: TreeNode[] = leaves;
  while (level.length > 1) {
    const parents: Branch[] = [];
    for (const children of evenGroups(level, shape.fanout)) {
      parents.push(Branch.over(children, shape.keyStorages, 0));
      if (parents.length % 32 === 0) yield;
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

function gatherLeaf(shape: Shape, rows: Incoming, from: number, to: number): Chunk {
  const leaf = Chunk.empty(shape.storages, to - from);
  for (const [column, vector] of leaf.vectors.entries()) vector.gather(0, rows.vectors[column], rows.order, from, to);
  for (let index = from; index < to; index++) leaf.setArrival(index - from, rows.arrivalOf(rows.order[index]));
  leaf.length = to - from;
  return leaf;
}
