import { heldBytes } from '../tree/census.ts';
import type { Hold } from '../tree/leaf-store.ts';
import type { Catalog } from '../writes/catalog.ts';

/** Counting walks the trees, and a small write changes little, so a count serves for this many. */
const CHANGES_PER_COUNT = 16;

/** What readers and snapshots keep alive of the versions that writes have left behind. */
export class OldVersions {
  cutReaders = 0;
  readonly #catalog: Catalog;
  #counted = { bytes: 0, changes: 0, holdChanges: 0 };

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  /** As if no version shared anything. It needs no walk. */
  get mostBytes(): number {
    let bytes = 0;
    for (const { trees } of this.#catalog.leaves.holds) for (const tree of trees) bytes += tree.memoryBytes;
    return bytes;
  }

  get bytes(): number {
    const { changes, leaves } = this.#catalog;
    const { holdChanges } = leaves;
    if (holdChanges !== this.#counted.holdChanges || changes - this.#counted.changes >= CHANGES_PER_COUNT) {
      this.#counted = { bytes: this.#weigh(leaves.holds), changes, holdChanges };
    }
    return this.#counted.bytes;
  }

  /** Cuts readers of old versions, oldest first, until the rest fit. It cuts none if that would not be enough. */
  shrinkTo(roomBytes: number): boolean {
    if (this.mostBytes <= roomBytes || this.bytes <= roomBytes) return true;
    const holds = [...this.#catalog.leaves.holds];
    if (this.#weigh(holds.filter(({ cut }) => cut === null)) > roomBytes) return false;
    while (this.bytes > roomBytes && this.cutOldest());
    return true;
  }

  /** Returns false if no reader that can be cut has an old version. */
  cutOldest(): boolean {
    const oldest = [...this.#catalog.leaves.holds].find((hold) => hold.cut !== null && this.#weigh([hold]) > 0);
    oldest?.cut?.();
    this.cutReaders += Number(oldest !== undefined);
    return oldest !== undefined;
  }

  #weigh(holds: ReadonlySet<Hold> | readonly Hold[]): number {
    if ([...holds].length === 0) return 0;
    return heldBytes(
      holds,
      this.#catalog.datasets().flatMap(({ trees }) => trees),
    );
  }
}
