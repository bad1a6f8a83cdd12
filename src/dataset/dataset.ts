import { quote, Refusal } from '../base/errors.ts';
import type { LeafStore } from '../tree/leaf-store.ts';
import { shapeOf, Tree } from '../tree/tree.ts';
import type { Ownership } from '../tree/writing/balance.ts';
import type { Column, Definition } from './definition.ts';
import type { StaleIds } from './stale-ids.ts';

let lastGeneration = 0;

/** Shared by the successive versions of one dataset. */
interface Lineage {
  /** That of the nodes that are made now. */
  generation: number;
  /** Ascending: for each version that is in use, the last generation that it can have. */
  readonly fences: number[];
}

/** What changes from one version of a dataset to the next. */
export interface Contents {
  readonly rows: Tree;
  /**
   * Null unless the id needs an index of its own. Its columns are `definition.indexed`, and each entry has its row's
   * arrival number, so together they find the row.
   */
  readonly ids: Tree | null;
  /** For each of the definition's `orders`, all the rows again, with the same arrival numbers. */
  readonly orders: readonly Tree[];
  /** The number that the next row to arrive gets. */
  readonly nextArrival: number;
  /** Only while a large delete is ending, and so never for the next write. */
  readonly staleIds?: StaleIds;
}

/**
 * One version of a dataset. Small writes change its nodes in place, so it is valid only until the next write,
 * unless it is pinned before then.
 */
export class Dataset implements Contents {
  readonly definition: Definition;
  /** The version that created it or last changed its definition. Values typed at another may mean something else. */
  readonly definedAt: number;
  readonly version: number;
  readonly rows: Tree;
  readonly ids: Tree | null;
  readonly orders: readonly Tree[];
  readonly nextArrival: number;
  readonly staleIds: StaleIds | undefined;
  readonly #lineage: Lineage;

  constructor(
    definition: Definition,
    definedAt: number,
    version: number,
    contents: Contents,
    lineage: Lineage = { generation: ++lastGeneration, fences: [] },
  ) {
    this.definition = definition;
    this.definedAt = definedAt;
    this.version = version;
    this.rows = contents.rows;
    this.ids = contents.ids;
    this.orders = contents.orders;
    this.nextArrival = contents.nextArrival;
    this.staleIds = contents.staleIds;
    this.#lineage = lineage;
  }

  get count(): number {
    return this.rows.count;
  }

  get memoryBytes(): number {
    let bytes = this.rows.memoryBytes + (this.ids?.memoryBytes ?? 0);
    for (const tree of this.orders) bytes += tree.memoryBytes;
    return bytes;
  }

  get openBytes(): number {
    let bytes = this.rows.root.openBytes + (this.ids?.root.openBytes ?? 0);
    for (const { root } of this.orders) bytes += root.openBytes;
    return bytes;
  }

  /** About what it takes in a snapshot, which packs nothing and leaves the orders out. */
  get rawBytes(): number {
    const bytesOf = ({ root, shape }: Tree): number => root.rawBytes + shape.layout.memoryBytes;
    return bytesOf(this.rows) + (this.ids === null ? 0 : bytesOf(this.ids));
  }

  get trees(): Tree[] {
    return this.ids === null ? [this.rows, ...this.orders] : [this.rows, this.ids, ...this.orders];
  }

  /** Its contents with `tree` in the place of the one that has the same shape. */
  with(tree: Tree): Contents {
    const swap = (old: Tree): Tree => (old.shape === tree.shape ? tree : old);
    const { rows, ids, orders, nextArrival } = this;
    return { rows: swap(rows), ids: ids && swap(ids), orders: orders.map(swap), nextArrival };
  }

  /** For the `TreeWriter` of the next write. */
  get ownership(): Ownership {
    const { generation, fences } = this.#lineage;
    return { generation, pinnedUpTo: fences.length === 0 ? -1 : fences[fences.length - 1] };
  }

  get isPinned(): boolean {
    return this.#lineage.fences.length > 0;
  }

  /**
   * Keeps this version as it is, by making later writes copy what they change, and counts what that costs.
   * Nothing may read it once the function that this returns has been called. `cut` ends the reader if room is needed.
   */
  pin(cut: (() => void) | null = null): () => void {
    const lineage = this.#lineage;
    const fence = lineage.generation;
    lineage.fences.push(fence);
    lineage.generation = ++lastGeneration;
    const letGo = this.rows.shape.store.hold({ trees: this.trees, cut });
    return () => {
      letGo();
      if (lineage.fences.includes(fence)) lineage.fences.splice(lineage.fences.indexOf(fence), 1);
    };
  }

  next(version: number, contents: Contents): Dataset {
    return new Dataset(this.definition, this.definedAt, version, contents, this.#lineage);
  }

  /** As `next`, whose trees may share nodes with this version's too. */
  redefined(definition: Definition, version: number, contents: Contents): Dataset {
    return new Dataset(definition, version, version, contents, this.#lineage);
  }
}

export function emptyContents(definition: Definition, store: LeafStore): Contents {
  const treeOf = (columns: readonly Column[], signs: readonly number[]): Tree => {
    const storages = columns.map((column) => column.type.storage);
    return new Tree(shapeOf(storages, signs, store));
  };
  const { indexed } = definition;
  const ascending = definition.id.map(() => 1);
  return {
    rows: treeOf(definition.stored, definition.signs),
    ids: indexed === null ? null : treeOf(indexed, ascending),
    orders: definition.orders.map(({ stored, signs }) => treeOf(stored, signs)),
    nextArrival: 1,
  };
}

export function datasetNotFound(name: string): Refusal {
  return new Refusal('dataset_not_found', `There is no dataset ${quote(name)}.`);
}
