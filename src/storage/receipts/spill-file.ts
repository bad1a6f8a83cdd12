import { randomUUID } from 'node:crypto';
import { closeSync, ftruncateSync, mkdirSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';

export const SLOT_BYTES = 64 * 1024;

/**
 * A scratch file for bytes that have no room in memory, in slots of one size. It has no name, is never synced, and
 * ends with the process. Its calls are synchronous, since a write is applied without waiting; each moves one slot.
 */
export class SpillFile {
  readonly #folder: string;
  readonly #isTaken: boolean[] = [];
  #firstFree = 0;
  #file: number | null = null;
  #isClosed = false;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Stores the bytes in the given slots, adding to them if need be. False if the disk does not take them. */
  put(bytes: Uint8Array, slots: number[]): boolean {
    if (this.#isClosed) return false;
    try {
      this.#file ??= openNameless(this.#folder, openSync);
      for (let at = 0, index = 0; at < bytes.length; at += SLOT_BYTES, index++) {
        const length = Math.min(SLOT_BYTES, bytes.length - at);
        slots[index] ??= this.#takeSlot();
        if (writeSync(this.#file, bytes, at, length, slots[index] * SLOT_BYTES) < length) return false;
      }
      return true;
    } catch {
      return false;
    }
  }

  get(slots: readonly number[], size: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(size);
    for (let at = 0, index = 0; at < size; at += SLOT_BYTES, index++) {
      const length = Math.min(SLOT_BYTES, size - at);
      if (readSync(this.#file as number, bytes, at, length, slots[index] * SLOT_BYTES) < length) {
        throw new Error('The scratch file of remembered answers is shorter than what was written to it.');
      }
    }
    return bytes;
  }

  free(slots: readonly number[]): void {
    const isTaken = this.#isTaken;
    for (const slot of slots) {
      isTaken[slot] = false;
      this.#firstFree = Math.min(this.#firstFree, slot);
    }
    if (isTaken.at(-1) !== false || this.#file === null) return;
    isTaken.length = isTaken.lastIndexOf(true) + 1;
    try {
      ftruncateSync(this.#file, isTaken.length * SLOT_BYTES);
    } catch {
      // The room is only given back later.
    }
  }

  close(): void {
    if (this.#file !== null) closeSync(this.#file);
    this.#file = null;
    this.#isClosed = true;
  }

  /** The lowest, so that the file can shrink. */
  #takeSlot(): number {
    while (this.#isTaken[this.#firstFree]) this.#firstFree++;
    this.#isTaken[this.#firstFree] = true;
    return this.#firstFree;
  }
}

/** Opens a new file and unlinks it at once, so that not even a killed process leaves it behind. */
export function openNameless<File extends number | Promise<unknown>>(
  folder: string,
  open: (path: string, flags: string, mode: number) => File,
): File {
  mkdirSync(folder, { recursive: true });
  const path = join(folder, randomUUID());
  const file = open(path, 'wx+', 0o600);
  const unlink = (): void => rmSync(path, { force: true });
  if (file instanceof Promise) return file.finally(unlink) as File;
  unlink();
  return file;
}
