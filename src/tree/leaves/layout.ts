import type { Memory } from '../../base/memory.ts';
import { Dictionary } from '../../columns/dictionary.ts';
import { type Storage, Vector } from '../../columns/vector.ts';
import { Chunk } from './chunk.ts';

/** The columns of some leaves, and the dictionaries that those leaves share. */
export class Layout {
  readonly storages: readonly Storage[];
  /** By column; null for all but `category` ones. */
  readonly dictionaries: readonly (Dictionary | null)[];
  readonly textColumns: number;
  /** Where a `Splice` puts the next row that it adds. Rows are only ever appended, so versions share it. */
  addedRows: Chunk | null = null;
  readonly #shared: readonly Dictionary[];

  constructor(storages: readonly Storage[]) {
    this.storages = storages;
    this.textColumns = storages.filter(({ kind }) => kind === 'text').length;
    this.dictionaries = storages.map(({ kind }) => (kind === 'dictionary' ? new Dictionary() : null));
    this.#shared = this.dictionaries.filter((dictionary) => dictionary !== null);
  }

  get memoryBytes(): number {
    let bytes = 0;
    for (const dictionary of this.#shared) bytes += dictionary.memoryBytes;
    return bytes;
  }

  newChunk(capacity: number, generation: number, memory: Memory): Chunk {
    const chunk = Chunk.empty(this.storages, capacity, generation, memory);
    if (this.#shared.length > 0) for (const [slot, vector] of chunk.vectors.entries()) this.#share(slot, vector);
    return chunk;
  }

  newVector(slot: number, capacity: number, memory: Memory): Vector {
    return this.#share(slot, new Vector(this.storages[slot], capacity, memory));
  }

  #share(slot: number, vector: Vector): Vector {
    vector.heap = this.dictionaries[slot] ?? vector.heap;
    return vector;
  }
}
