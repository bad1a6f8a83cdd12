import type { Folder } from './folder.ts';
import { fileHeader } from './framing.ts';
import { segmentFile, UNFINISHED_SUFFIX } from './layout.ts';
import { type Published, rename, syncNames, writeFramed } from './publish.ts';
import { Segment } from './segment.ts';

const PREFIX = 'staged-';
let stagedCount = 0;

/** A large record, written to a file of its own while the log goes on. Only then does it get its place in the log. */
export class StagedSegment {
  isWriting = true;
  readonly #folder: Folder;
  readonly #name = PREFIX + ++stagedCount + UNFINISHED_SUFFIX;
  readonly #written: Promise<Published>;

  /** Calls `whenWritten` after a failure too, which `replace` then throws. */
  constructor(folder: Folder, record: readonly Uint8Array[], whenWritten: () => void) {
    this.#folder = folder;
    this.#written = writeFramed(folder, this.#name, segmentFile(0), [record]);
    void this.#written
      .catch(() => this.discard())
      .then(() => {
        this.isWriting = false;
        whenWritten();
      });
  }

  /**
   * Takes the name of the empty segment that the manifest lists last, so a crash leaves the one or the other.
   * Listing this file itself would not do: recovery takes an unlisted segment with records for damage.
   */
  async replace(startEmpty: () => Promise<number>): Promise<Segment> {
    const folder = this.#folder;
    const end = await this.#written;
    const empty = segmentFile(await startEmpty());
    return Segment.open(folder, this.#name, end, async (file) => {
      await file.write(fileHeader(empty, end.marker), 0);
      await file.sync();
      await rename(folder, this.#name, empty.name);
      await syncNames(folder);
    });
  }

  discard(): Promise<void> {
    return this.#folder.remove(this.#name).catch(() => {});
  }
}

/** Removes what a crash has left. */
export async function removeStaged(folder: Folder): Promise<void> {
  const pattern = new RegExp(`^${PREFIX}\\d+\\${UNFINISHED_SUFFIX}$`);
  for (const name of await folder.list()) if (pattern.test(name)) await folder.remove(name);
}
