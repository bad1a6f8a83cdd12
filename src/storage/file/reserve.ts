import { randomBytes } from 'node:crypto';
import { Turns } from '../../base/turns.ts';
import { type Folder, isOutOfSpace, type OpenFile, systemCode, withFile } from './folder.ts';

export const RESERVE_NAME = 'reserve';
const PROBE_NAME = 'reserve.tmp';
export const LEAST_RESERVE_BYTES = 1024 * 1024;
const MOST_RESERVE_BYTES = 64 * 1024 * 1024;
const SHARE_OF_DATA = 1 / 4;
/** Room goes back in small steps, since whatever filled the disk may take it first. */
const STEP_BYTES = 64 * 1024;
/** What a checkpoint leaves for the deletes that come meanwhile. */
const KEPT_SHARE_OF_LEAST = 1 / 4;
/** A segment takes no more than this share, so that one can be copied even after deletes have spent some. */
const SEGMENT_SHARE = 1 / 2;
/** Where the reserve could not grow with the log, segments still do, or there would be too many files. */
const LEAST_SHARE_OF_LOG = 1 / 256;
const WRITE_BYTES = 256 * 1024;

/** A file that only takes up room, to be given back when a delete or a checkpoint finds the disk full. */
export class Reserve {
  readonly #folder: Folder;
  readonly #leastBytes: number;
  readonly #turns = new Turns();
  #bytes = 0;
  /** The largest size that it has shrunk from. */
  #peakBytes = 0;
  #isLent = false;
  #isBeingRepaid = false;
  /** The size at which it last failed to grow, for another reason than room. */
  #ceilingBytes = Number.POSITIVE_INFINITY;

  constructor(folder: Folder, leastBytes: number) {
    this.#folder = folder;
    this.#leastBytes = leastBytes;
  }

  /** While it is, writes that add data would take the room that it gave back. */
  get isShort(): boolean {
    return this.#isLent || this.#isBeingRepaid || this.#bytes < Math.min(this.#leastBytes, this.#ceilingBytes);
  }

  get lendableBytes(): number {
    return Math.max(0, this.#bytes - this.#leastBytes * KEPT_SHARE_OF_LEAST);
  }

  /** The size of a segment that it can be relied on to copy. Without a reserve there is nothing to keep within. */
  segmentBytes(logBytes: number): number {
    if (this.#leastBytes === 0) return Number.POSITIVE_INFINITY;
    const leastBytes = Math.min(logBytes * LEAST_SHARE_OF_LOG, MOST_RESERVE_BYTES * SEGMENT_SHARE);
    return Math.max(leastBytes, Math.max(this.#bytes, this.#leastBytes) * SEGMENT_SHARE);
  }

  /** Whether the disk takes so many bytes besides. Only writing them shows a quota. */
  async leavesRoomFor(bytes: number): Promise<boolean> {
    await this.refill();
    if (this.isShort) return false;
    const write = (file: OpenFile): Promise<void> => file.write(randomBytes(bytes), 0);
    const fits = await withFile(this.#folder.open(PROBE_NAME, 'create'), write).then(
      () => true,
      (error: unknown) => systemCode(error) === 'EFBIG' || !isOutOfSpace(error),
    );
    await this.#folder.remove(PROBE_NAME).catch(() => {});
    return fits;
  }

  async open(): Promise<void> {
    this.#bytes = await withFile(this.#folder.open(RESERVE_NAME, 'read'), (file) => file.size()).catch(() => 0);
    await this.refill();
  }

  /** Grows to its least size, as far as there is room. */
  refill(): Promise<void> {
    return this.#growTo(this.#leastBytes);
  }

  /** Follows the size of the data, in steps of its least size. Without `mayGrow` it only takes back what it has had. */
  async fit(dataBytes: number, mayGrow: boolean): Promise<void> {
    if (this.#leastBytes === 0) return;
    const steps = Math.floor(Math.min(MOST_RESERVE_BYTES, dataBytes * SHARE_OF_DATA) / this.#leastBytes);
    const bytes = Math.max(1, steps) * this.#leastBytes;
    if (bytes < this.#bytes / 2) await this.#shrinkTo(bytes);
    else await this.#growTo(mayGrow ? bytes : Math.min(bytes, this.#peakBytes));
  }

  /** Gives back room for a write of this size. False if there is none left. */
  async spend(bytes: number): Promise<boolean> {
    const before = this.#bytes;
    await this.#shrinkTo(Math.max(0, before - bytes - STEP_BYTES));
    return this.#bytes < before;
  }

  /** Gives back most of its room for the length of the task. */
  async lend(task: () => Promise<void>): Promise<void> {
    const owedBytes = Math.max(this.#bytes, this.#leastBytes);
    this.#isLent = true;
    try {
      await this.#shrinkTo(this.#leastBytes * KEPT_SHARE_OF_LEAST);
      await task();
    } finally {
      this.#isLent = false;
      // In full, or the next drop would find it too small to copy the segments that were cut to its size.
      this.#isBeingRepaid = true;
      await this.#growTo(owedBytes);
      this.#isBeingRepaid = false;
    }
  }

  async #growTo(wantedBytes: number): Promise<void> {
    const lacks = (): number => (this.#isLent ? 0 : Math.min(wantedBytes, this.#ceilingBytes) - this.#bytes);
    if (lacks() <= 0) return;
    // Random, so that a file system that compresses or shares blocks still sets room aside.
    const grow = (file: OpenFile): Promise<void> =>
      file.write(randomBytes(Math.max(0, Math.min(WRITE_BYTES, lacks()))), this.#bytes);
    // A turn a piece, so that a delete never waits long.
    while (lacks() > 0 && (await this.#change(grow)));
  }

  async #shrinkTo(bytes: number): Promise<void> {
    if (bytes >= this.#bytes) return;
    this.#peakBytes = Math.max(this.#peakBytes, this.#bytes);
    await this.#change(async (file) => {
      await file.truncate(Math.min(bytes, this.#bytes));
      // Some file systems hand out freed blocks only once the change is committed.
      await file.sync();
    });
  }

  /** Resolves to whether the change was made whole. The reserve holds no data, so no failure matters more than that. */
  #change(change: (file: OpenFile) => Promise<void>): Promise<boolean> {
    return this.#turns.take(() =>
      withFile(this.#folder.open(RESERVE_NAME, this.#bytes === 0 ? 'create' : 'write'), async (file) => {
        try {
          await change(file);
        } finally {
          this.#bytes = await file.size();
        }
      }).then(
        () => true,
        (error: unknown) => {
          const code = systemCode(error);
          // Someone has removed it, perhaps to make room.
          if (code === 'ENOENT') this.#bytes = 0;
          // Only a full disk is a reason to refuse writes: not a limit on a file's size, or on who may write this one.
          else if (code === 'EFBIG' || !isOutOfSpace(error)) this.#ceilingBytes = this.#bytes;
          return false;
        },
      ),
    );
  }
}
