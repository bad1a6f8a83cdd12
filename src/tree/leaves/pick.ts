import { BRIEF } from '../../base/memory.ts';
import { Vector } from '../../columns/vector.ts';
import type { Leaf } from './leaf.ts';
import { unpackColumn } from './window.ts';

/** Rows that are further apart than this are quicker to read one by one than to unpack with those between. */
const WIDEST_UNPACKED_GAP = 8;

/** One column of a leaf's `rows[0, count)`, which ascend. It is to be read only, as it may share the leaf's text. */
export function pickColumn(leaf: Leaf, slot: number, rows: Uint32Array, count: number): Vector {
  if (leaf.chunk !== null) return picked(leaf.chunk.vectors[slot], rows, count);
  const end = rows[count - 1] + 1;
  if (end - rows[0] === count) return unpackColumn(leaf, slot, rows[0], end);
  if (end < count * WIDEST_UNPACKED_GAP) return picked(unpackColumn(leaf, slot, 0, end), rows, count);
  const vector = leaf.packed.layout.newVector(slot, count, BRIEF);
  for (let at = 0; at < count; at++) leaf.copyRows(slot, rows[at], rows[at] + 1, vector, at);
  return vector;
}

export function picked(source: Vector, rows: Uint32Array, count: number): Vector {
  const vector = new Vector(source.storage, count, BRIEF);
  vector.heap = source.heap;
  vector.gatherWords(0, source, rows, 0, count);
  return vector;
}
