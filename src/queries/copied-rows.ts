import { BRIEF, type Memory } from '../base/memory.ts';
import { Vector } from '../columns/vector.ts';
import type { Column } from '../dataset/definition.ts';
import type { RowSource } from '../dataset/table.ts';
import { Chunk } from '../tree/leaves/chunk.ts';
import type { Leaf } from '../tree/leaves/leaf.ts';
import { Finger } from '../tree/search/finger.ts';
import type { Tree } from '../tree/tree.ts';

const MOST_BYTES_PER_ROW = 64;
const LONGEST_RUN = 4096;
/** From this many matches in a packed leaf on, it is quicker to unpack it than to read each in place. */
const FEWEST_UNPACKED = 32;

/** What `CopiedRows` takes for a row of these columns; 0 when they have text or are too wide to be copied. */
export function copiedBytesPerRow(columns: readonly Column[]): number {
  const bytes = columns.reduce((sum, { type }) => sum + type.storage.width * 4 + 1, 0);
  return bytes <= MOST_BYTES_PER_ROW && columns.every(({ type }) => type.storage.kind === 'fixed') ? bytes : 0;
}

/**
 * The rows that a batch matches, copied while their leaves are in the cache, and laid out in the order asked.
 * Going back to the tree for each in that order took longer than finding them. `PositionSource` is the plain twin.
 */
export class CopiedRows implements RowSource {
  rows: Chunk | null = null;
  row = 0;
  readonly step = 1;
  readonly #finger: Finger;
  readonly #slots: readonly number[];
  readonly #positions: Float64Array;
  readonly #copies: Chunk;
  /** By column, room for the rows of one leaf. */
  readonly #unpacked: Vector[] = [];

  /** `positions` is complete by the time that rows are read; -1 there stands for no row. */
  constructor(tree: Tree, columns: readonly Column[], positions: Float64Array, memory: Memory) {
    this.#finger = new Finger(tree);
    this.#slots = columns.map((column) => column.slot);
    this.#positions = positions;
    const vectors = tree.shape.storages.map(
      (storage, slot) => new Vector(storage, this.#slots.includes(slot) ? positions.length : 0, memory),
    );
    this.#copies = new Chunk(vectors, new Int32Array(0), 0);
  }

  /** Copies the rows at `found`, from its start, to the answer's rows `order[from, to)`. */
  add(found: Float64Array, order: Uint32Array | null, from: number, to: number): void {
    for (let start = 0, end = 1; start < to - from; start = end++) {
      if (found[start] < 0) continue;
      const { leaf, leafStart } = this.#finger.moveTo(found[start]);
      while (end < to - from && found[end] >= leafStart && found[end] < leafStart + leaf.length) end++;
      for (const slot of this.#slots) {
        const target = this.#copies.vectors[slot];
        const source = this.#whole(leaf, slot, end - start);
        if (order !== null && source?.width === 2 && source.flags === null) {
          // The common case gets a loop tight enough for its cache misses to overlap.
          const [{ words }, sourceWords] = [target, source.words];
          for (let at = start; at < end; at++) {
            const word = ((found[at] - leafStart) | 0) * 2;
            words[order[from + at] * 2] = sourceWords[word];
            words[order[from + at] * 2 + 1] = sourceWords[word + 1];
          }
          continue;
        }
        for (let at = start; at < end; at++) {
          const row = (found[at] - leafStart) | 0;
          const index = order === null ? from + at : order[from + at];
          if (source === null) leaf.copyRows(slot, row, row + 1, target, index);
          else target.copyValue(index, source, row);
        }
      }
    }
  }

  #whole(leaf: Leaf, slot: number, matches: number): Vector | null {
    if (leaf.chunk !== null) return leaf.chunk.vectors[slot];
    if (matches < FEWEST_UNPACKED) return null;
    const { layout, leafCapacity } = this.#finger.tree.shape;
    this.#unpacked[slot] ??= layout.newVector(slot, leafCapacity, BRIEF);
    leaf.copyRows(slot, 0, leaf.length, this.#unpacked[slot], 0);
    return this.#unpacked[slot];
  }

  seek(index: number): number {
    const positions = this.#positions;
    const isMissing = positions[index] < 0;
    const last = Math.min(positions.length, index + LONGEST_RUN);
    let end = index + 1;
    while (end < last && positions[end] < 0 === isMissing) end++;
    this.rows = isMissing ? null : this.#copies;
    this.row = index;
    return end - index;
  }
}
