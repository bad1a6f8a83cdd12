import { endsStep, type Steps, WORK } from '../base/steps.ts';
import { Branch, type TreeNode } from './branch.ts';
import type { HeldTree, Hold } from './leaf-store.ts';
import type { PackedLeaf } from './leaves/packed-leaf.ts';
import type { Slab } from './packing/slab.ts';

// What all versions together hold: which is more than the latest ones, and less than their sum.

/** Calls `enter` on each node from the top down, and goes below those for which it returns true. */
function walk(node: TreeNode, enter: (node: TreeNode) => boolean): void {
  if (!enter(node)) return;
  if (node instanceof Branch) for (const child of node.children) walk(child, enter);
  else if (node.packed !== null && node.packed !== node) enter(node.packed);
}

/** The bytes that only these holds keep alive. It visits all branches, but only the leaves below those that differ. */
export function heldBytes(holds: Iterable<Hold>, latest: readonly HeldTree[]): number {
  const trees = [...holds].flatMap((hold) => hold.trees);
  const shapes = new Set(trees.map((tree) => tree.shape));
  const related = latest.filter((tree) => shapes.has(tree.shape));
  const current = new Set<TreeNode>();
  for (const { root, shape } of related) {
    shapes.delete(shape);
    walk(root, (node) => node instanceof Branch && current.add(node).size > 0 && node.children[0] instanceof Branch);
  }
  const shared = new Set<TreeNode>();
  const old = new Set<TreeNode>();
  for (const { root } of trees) {
    walk(root, (node) => {
      const isNew = !old.has(node) && !current.has(node);
      (current.has(node) ? shared : old).add(node);
      return isNew;
    });
  }
  // A branch that one old version shares may hold the leaves of another's branch that it does not.
  const isOnlyVersion = trees.length === related.length;
  for (const { root } of related) {
    walk(root, (node) => old.delete(node) || !(isOnlyVersion && shared.has(node)));
  }
  let bytes = 0;
  for (const node of old) {
    if (node instanceof Branch) bytes += node.ownBytes;
    else bytes += node.memoryBytes - (node.packed === node ? 0 : (node.packed?.memoryBytes ?? 0));
  }
  for (const { layout } of shapes) bytes += layout.memoryBytes;
  return bytes;
}

/** Moves the blocks out of slabs that are less full than `leastFill`, so that those can be freed. Writes may go on. */
export function* compactSlabs(roots: readonly TreeNode[], leastFill: number): Steps {
  const bySlab = new Map<Slab, Set<PackedLeaf>>();
  const unvisited = [...roots];
  for (let seen = 1; unvisited.length > 0; seen++) {
    const node = unvisited.pop() as TreeNode;
    if (node instanceof Branch) unvisited.push(...node.children);
    else if (node.packed !== null)
      bySlab.set(node.packed.slab, (bySlab.get(node.packed.slab) ?? new Set<PackedLeaf>()).add(node.packed));
    if (endsStep(seen, 2 * WORK.row)) yield;
  }
  for (const [slab, leaves] of bySlab) {
    bySlab.delete(slab);
    let liveBytes = 0;
    for (const leaf of leaves) liveBytes += leaf.wordCount * 4;
    if (slab.isFilling || liveBytes >= slab.usedBytes * leastFill) continue;
    for (const leaf of leaves) leaf.move();
    yield;
  }
}
