import type { LogObserver } from '../log.ts';
import { DiskInDoubt } from './faults.ts';
import type { Folder, OpenFile } from './folder.ts';
import { FrameWriter } from './frame-writer.ts';
import type { Published } from './publish.ts';
import type { Tail } from './recovery.ts';

type Prepare = (file: OpenFile) => Promise<void>;

/** The file at the end of the log. */
export class Segment {
  readonly #file: OpenFile;
  readonly #writer: FrameWriter;

  private constructor(file: OpenFile, { marker, bytes }: Published) {
    this.#file = file;
    this.#writer = new FrameWriter(file, marker, bytes);
  }

  /** Opens a file for writing on from `end`, once `prepare` has made it the last of the log. */
  static async open(folder: Folder, name: string, end: Published, prepare: Prepare): Promise<Segment> {
    const file = await folder.open(name, 'write');
    try {
      await prepare(file);
    } catch (error) {
      await file.close();
      throw error;
    }
    return new Segment(file, end);
  }

  /** Cuts off what is torn, and syncs the rest: a killed process may have left it in the page cache only. */
  static resume(folder: Folder, { file: { name }, marker, soundBytes, tornBytes }: Tail): Promise<Segment> {
    return Segment.open(folder, name, { marker, bytes: soundBytes }, async (file) => {
      if (tornBytes > 0) await file.truncate(soundBytes);
      await file.sync();
    });
  }

  /** Writes one group and syncs it. After any error but `DiskInDoubt`, the file is for good as it was before. */
  async commit(pieces: readonly Uint8Array[], observer: LogObserver): Promise<void> {
    const writer = this.#writer;
    const start = writer.offset;
    try {
      await writer.add(pieces);
      await writer.endGroup();
    } catch (error) {
      await this.#undo(start);
      throw error;
    }
    const began = performance.now();
    try {
      await this.#file.sync();
    } catch (error) {
      // The kernel may go on showing pages that it has given up writing, and a restart must not build on those.
      await this.#file.truncate(start).catch(() => {});
      throw new DiskInDoubt('a sync of the log', error);
    }
    observer.synced((performance.now() - began) / 1000);
  }

  /** All that matters is synced by now, so an error in closing tells nothing. */
  close(): Promise<void> {
    return this.#file.close().catch(() => {});
  }

  async #undo(start: number): Promise<void> {
    try {
      await this.#file.truncate(start);
      await this.#file.sync();
    } catch (error) {
      throw new DiskInDoubt('undoing a failed write to the log', error);
    }
    this.#writer.startAt(start);
  }
}
