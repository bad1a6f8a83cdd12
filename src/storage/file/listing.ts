import { Turns } from '../../base/turns.ts';
import { DiskInDoubt } from './faults.ts';
import type { Folder } from './folder.ts';
import { segmentFile } from './layout.ts';
import { type Captured, capturedPosition, type Manifest, removeLeftovers, writeManifest } from './manifest.ts';
import { publish } from './publish.ts';
import { Segment } from './segment.ts';
import type { SnapshotSize, Snapshots } from './snapshots.ts';

const NO_SNAPSHOT: SnapshotSize = { bytes: 0, rawBytes: 0 };

/** The manifest of a folder in use. Writes add segments while a checkpoint adds snapshots, so changes take turns. */
export class Listing {
  readonly #folder: Folder;
  readonly #sizes: Map<string, SnapshotSize>;
  readonly #turns = new Turns();
  #manifest: Manifest;
  #snapshotBytes: number;
  #isInDoubt = false;

  constructor(folder: Folder, manifest: Manifest, sizes: Map<string, SnapshotSize>) {
    this.#folder = folder;
    this.#manifest = manifest;
    this.#sizes = sizes;
    this.#snapshotBytes = [...sizes.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  }

  get captured(): Captured {
    return this.#manifest;
  }

  get snapshotBytes(): number {
    return this.#snapshotBytes;
  }

  /** The last record that the name's snapshot covers, or 0. */
  positionOf(name: string): number {
    return capturedPosition(this.#manifest, name) ?? 0;
  }

  sizeOf(name: string): SnapshotSize {
    return this.#sizes.get(name) ?? NO_SNAPSHOT;
  }

  growthBy({ sizes }: Snapshots): number {
    return [...sizes].reduce((sum, [name, { bytes }]) => sum + bytes - this.sizeOf(name).bytes, 0);
  }

  startSegment(position: number): Promise<Segment> {
    return this.#turns.take(async () => {
      const file = segmentFile(position);
      const list = (): Promise<void> =>
        this.#replace({ ...this.#manifest, segments: [...this.#manifest.segments, position] });
      return Segment.open(this.#folder, file.name, await publish(this.#folder, file), list);
    });
  }

  /** Lists the snapshots, and no longer the segments before `firstSegment`. */
  adopt(written: Snapshots, firstSegment = 0): Promise<void> {
    return this.#turns.take(async () => {
      const segments = this.#manifest.segments.filter((first) => first >= firstSegment);
      await this.#replace({ segments, snapshots: written.snapshots, bundles: written.bundles });
      this.#snapshotBytes += this.growthBy(written);
      for (const [name, size] of written.sizes) this.#sizes.set(name, size);
    });
  }

  /** Keeps the whole log, and lists what was written before the disk filled. */
  async adoptSome(written: Snapshots): Promise<void> {
    await this.removeLeftovers(written);
    await this.adopt(written);
  }

  removeLeftovers(...spared: Captured[]): Promise<void> {
    return this.#turns.take(async () => {
      // While it is in doubt which manifest the disk has, the files of both are needed.
      if (this.#isInDoubt) return;
      const others = spared.map(({ snapshots, bundles }) => ({ snapshots, bundles, segments: [] }));
      await removeLeftovers(this.#folder, this.#manifest, ...others);
    });
  }

  async #replace(manifest: Manifest): Promise<void> {
    try {
      await writeManifest(this.#folder, manifest);
    } catch (error) {
      this.#isInDoubt ||= error instanceof DiskInDoubt;
      throw error;
    }
    this.#manifest = manifest;
  }
}
