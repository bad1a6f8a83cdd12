export interface OpenFile {
  size(): Promise<number>;
  /** Shorter than asked only at the end of the file. The caller may keep the buffer. */
  read(offset: number, length: number): Promise<Buffer>;
  /** Writes all of the bytes, or fails having written any part of them. */
  write(bytes: Uint8Array, offset: number): Promise<void>;
  truncate(size: number): Promise<void>;
  sync(): Promise<void>;
  close(): Promise<void>;
}

/**
 * All that storage asks of a disk. A crash may undo any change to a file before its `sync`, and any change to the list
 * of names before the folder's. Failures carry the `code` of the system's error.
 */
export interface Folder {
  readonly path: string;
  /** Keeps other processes out until the result is called. For `write`, makes the folder if need be. */
  lock(purpose: 'read' | 'write'): Promise<() => Promise<void>>;
  list(): Promise<string[]>;
  /** `create` empties a file that exists. */
  open(name: string, mode: 'read' | 'write' | 'create'): Promise<OpenFile>;
  rename(from: string, to: string): Promise<void>;
  remove(name: string): Promise<void>;
  sync(): Promise<void>;
}

export function systemCode(error: unknown): string | undefined {
  const code = (error as NodeJS.ErrnoException | null)?.code;
  return typeof code === 'string' && /^E[A-Z]+$/.test(code) ? code : undefined;
}

export function isOutOfSpace(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(systemCode(error) ?? '');
}

export async function withFile<Result>(
  opening: Promise<OpenFile>,
  use: (file: OpenFile) => Promise<Result>,
): Promise<Result> {
  const file = await opening;
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}
