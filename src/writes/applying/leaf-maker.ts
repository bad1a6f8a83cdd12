import { BRIEF, BULK } from '../../base/memory.ts';
import type { Steps } from '../../base/steps.ts';
import type { Definition } from '../../dataset/definition.ts';
import type { Runs } from '../../dataset/spans.ts';
import { Chunk } from '../../tree/leaves/chunk.ts';
import type { Layout } from '../../tree/leaves/layout.ts';
import { type Leaf, NEW_LEAF_TEXT_BYTES, packedParts } from '../../tree/leaves/leaf.ts';
import type { Shape, Tree } from '../../tree/tree.ts';
import type { LooseRows } from '../command.ts';
import { type Plan, pick } from './plan.ts';
import { visitLeaves } from './positions.ts';

/** Makes well-filled leaves of rows that come a few at a time, packing each as it fills. */
export class LeafMaker {
  /** Of the leaves that it has packed. */
  memoryBytes = 0;
  readonly #layout: Layout;
  readonly #leafRows: number;
  readonly #leaves: Leaf[] = [];
  #left: number;
  #open: Chunk | null = null;

  /** `count` rows will come. */
  constructor({ layout, filledRows }: Shape, count: number) {
    this.#layout = layout;
    this.#leafRows = filledRows;
    this.#left = count;
  }

  /** The chunk to append to, which has room for a row at least. */
  room(): Chunk {
    const open = this.#open;
    if (open !== null && open.length < open.capacity && open.textBytes < NEW_LEAF_TEXT_BYTES) return open;
    this.#pack();
    this.#open = this.#layout.newChunk(Math.min(this.#leafRows, this.#left), 0, BRIEF);
    return this.#open;
  }

  add(leaf: Leaf, from: number, to: number): void {
    if (!leaf.isOpen && to - from === leaf.length) {
      this.#pack();
      this.#leaves.push(leaf);
      this.#left -= leaf.length;
      return;
    }
    for (let row = from; row < to; ) {
      const chunk = this.room();
      const end = Math.min(to, row + chunk.capacity - chunk.length);
      chunk.insertRows(chunk.length, leaf, row, end);
      row = end;
    }
  }

  /** With a `step` of -1, from the last row to the first. */
  *addEach(rows: Chunk, step: 1 | -1): Steps {
    for (let turn = 0; turn < rows.length; turn++) {
      const [row, packed] = [step === 1 ? turn : rows.length - 1 - turn, this.#leaves.length];
      this.add(rows, row, row + 1);
      if (this.#leaves.length > packed) yield;
    }
  }

  packedLeaves(): Leaf[] {
    this.#pack();
    return this.#leaves;
  }

  /** The last is left open, so that a small answer packs nothing. */
  briefLeaves(): Leaf[] {
    return this.#open === null ? this.#leaves : [...this.#leaves, this.#open];
  }

  #pack(): void {
    if (this.#open === null) return;
    for (const leaf of packedParts(this.#open, this.#leafRows, this.#layout)) {
      this.#leaves.push(leaf);
      this.memoryBytes += leaf.memoryBytes;
    }
    this.#left -= this.#open.length;
    this.#open = null;
  }
}

/** The plan's rows as a leaf would hold them. They share its values, and have no arrival numbers. */
export function chunkOf({ stored }: Definition, { vectors, count }: Plan): Chunk {
  const chunk = new Chunk(pick(vectors, stored), BULK.words(count), 0);
  chunk.length = count;
  return chunk;
}

/** Copies of rows for an answer, which no later write changes. */
export function* looseRows(definition: Definition, tree: Tree, rows: Runs, reverse = false): Steps<LooseRows> {
  const maker = new LeafMaker(tree.shape, rows.count);
  yield* visitLeaves(tree, rows, (leaf, from, to) => maker.add(leaf, from, to));
  return { definition, leaves: maker.briefLeaves(), reverse };
}
