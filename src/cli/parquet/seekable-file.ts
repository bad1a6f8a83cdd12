import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { Failure } from '../command.ts';
import { isGzip } from '../file-format.ts';
import type { InputFile } from '../input-file.ts';
import type { Seekable } from './footer.ts';

/** An input that can be read anywhere, as Parquet must be: its footer comes last. */
export class SeekableFile implements Seekable {
  readonly size: number;
  readonly #handle: FileHandle;

  private constructor(handle: FileHandle, size: number) {
    this.#handle = handle;
    this.size = size;
  }

  static async open(source: InputFile): Promise<SeekableFile> {
    const handle = source.size === null || isGzip(source.head) ? await copyOf(source) : await open(source.path);
    return new SeekableFile(handle, (await handle.stat()).size);
  }

  /** The bytes fill a buffer of their own. */
  async read(start: number, end: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafeSlow(end - start);
    for (let filled = 0; filled < bytes.length; ) {
      const { bytesRead } = await this.#handle.read(bytes, filled, bytes.length - filled, start + filled);
      if (bytesRead === 0) throw new Error('it shrank while it was read');
      filled += bytesRead;
    }
    return bytes;
  }

  close(): Promise<void> {
    return this.#handle.close();
  }
}

/** The copy has no name once it is open, so it is gone however the process ends. */
async function copyOf(source: InputFile): Promise<FileHandle> {
  const path = join(tmpdir(), `rankline-${randomUUID()}.parquet`);
  let handle: FileHandle | undefined;
  try {
    const copy = await open(path, 'wx+', 0o600);
    handle = copy;
    await unlink(path);
    const write = async (pieces: AsyncIterable<Uint8Array>): Promise<void> => {
      for await (const piece of pieces) await copy.appendFile(piece);
    };
    const bytes = source.stream(() => {});
    await (isGzip(source.head) ? pipeline(bytes, createGunzip(), write) : write(bytes));
    return copy;
  } catch (error) {
    await handle?.close();
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    throw new Failure(`${source.name} cannot be copied to ${tmpdir()} (${code}); set TMPDIR to a folder with room.`);
  }
}
