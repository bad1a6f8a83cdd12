import { fdatasync, writeSync } from 'node:fs';
import { type FileHandle, mkdir, open, readdir, rename, unlink } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { noteChurn } from '../../base/memory.ts';
import type { Folder, OpenFile } from './folder.ts';
import { lockFolder } from './lock.ts';

const OPEN_FLAGS = { read: 'r', write: 'r+', create: 'w' } as const;
/** Copying this much into the page cache takes less time than a trip to the thread pool. */
const DIRECT_WRITE_BYTES = 64 * 1024;
/** It takes a sixth less CPU than a `FileHandle`'s own. */
const syncData = promisify(fdatasync);

/** A folder of the real file system. */
export class DiskFolder implements Folder {
  readonly path: string;

  constructor(path: string) {
    this.path = resolve(path);
  }

  async lock(purpose: 'read' | 'write'): Promise<() => Promise<void>> {
    const firstMade = purpose === 'write' ? await mkdir(this.path, { recursive: true }) : undefined;
    if (firstMade !== undefined) {
      for (let made = this.path; made.length >= firstMade.length; made = dirname(made)) await syncFolder(dirname(made));
    }
    return lockFolder(this.path, purpose);
  }

  list(): Promise<string[]> {
    return readdir(this.path);
  }

  async open(name: string, mode: keyof typeof OPEN_FLAGS): Promise<OpenFile> {
    return new DiskFile(await open(join(this.path, name), OPEN_FLAGS[mode]));
  }

  rename(from: string, to: string): Promise<void> {
    return rename(join(this.path, from), join(this.path, to));
  }

  remove(name: string): Promise<void> {
    return unlink(join(this.path, name));
  }

  sync(): Promise<void> {
    return syncFolder(this.path);
  }
}

async function syncFolder(path: string): Promise<void> {
  // Windows has no such call.
  if (process.platform === 'win32') return;
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

class DiskFile implements OpenFile {
  readonly #handle: FileHandle;

  constructor(handle: FileHandle) {
    this.#handle = handle;
  }

  async size(): Promise<number> {
    return (await this.#handle.stat()).size;
  }

  async read(offset: number, length: number): Promise<Buffer> {
    noteChurn(length);
    const buffer = Buffer.allocUnsafe(length);
    let done = 0;
    while (done < length) {
      const { bytesRead } = await this.#handle.read(buffer, done, length - done, offset + done);
      if (bytesRead === 0) break;
      done += bytesRead;
    }
    return buffer.subarray(0, done);
  }

  async write(bytes: Uint8Array, offset: number): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      const left = bytes.length - done;
      if (left <= DIRECT_WRITE_BYTES) done += writeSync(this.#handle.fd, bytes, done, left, offset + done);
      else done += (await this.#handle.write(bytes, done, left, offset + done)).bytesWritten;
    }
  }

  truncate(size: number): Promise<void> {
    return this.#handle.truncate(size);
  }

  sync(): Promise<void> {
    return syncData(this.#handle.fd);
  }

  close(): Promise<void> {
    return this.#handle.close();
  }
}
