import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { StorageError } from '../storage-error.ts';
import { systemCode } from './folder.ts';

export const LOCK_NAME = 'lock';

/** Where `open` itself can lock: `O_EXLOCK`, and libuv's flag for a file that Windows shares with nobody. */
const LOCKING_FLAG: Partial<Record<NodeJS.Platform, number>> = {
  darwin: 0x20 | constants.O_NONBLOCK,
  freebsd: 0x20 | constants.O_NONBLOCK,
  win32: 0x1000_0000,
};

/**
 * Takes the kernel's lock on a file in the folder, and returns the way to release it. The kernel drops it when the
 * process ends, however that happens, and it involves no process ids, so it holds between containers too.
 */
export async function lockFolder(folder: string, purpose: 'read' | 'write'): Promise<() => Promise<void>> {
  const lockingFlag = LOCKING_FLAG[process.platform];
  const access = purpose === 'write' ? constants.O_RDWR | constants.O_CREAT : constants.O_RDONLY;
  let file: FileHandle;
  try {
    file = await open(join(folder, LOCK_NAME), access | (lockingFlag ?? 0));
  } catch (error) {
    const code = systemCode(error);
    if (code === 'EAGAIN' || code === 'EBUSY') throw inUse(folder);
    // No server has run here, and a reader must be able to work on a read-only copy.
    if (code === 'ENOENT' && purpose === 'read') return async () => {};
    throw error;
  }
  try {
    if (lockingFlag === undefined) await flock(folder, file, purpose);
  } catch (error) {
    await file.close();
    throw error;
  }
  return () => file.close();
}

/** Node has no `flock`. The lock belongs to the open file, so one that a child takes on ours outlasts the child. */
async function flock(folder: string, file: FileHandle, purpose: 'read' | 'write'): Promise<void> {
  const child = spawn('flock', [purpose === 'write' ? '-x' : '-s', '-n', '3'], {
    stdio: ['ignore', 'ignore', 'pipe', file.fd],
    env: { PATH: ['/usr/bin', '/bin', process.env.PATH].filter(Boolean).join(':') },
  });
  let complaint = '';
  child.stderr?.on('data', (text: Buffer) => {
    complaint += text;
  });
  const [exitCode] = await once(child, 'close').catch((error: Error) => {
    throw new StorageError(
      `Cannot lock ${folder}: the flock program did not run (${error.message}). Install util-linux or BusyBox.`,
    );
  });
  if (exitCode === 0) return;
  if (exitCode === 1 && complaint === '') throw inUse(folder);
  throw new StorageError(
    `Cannot lock ${folder} (${complaint.trim() || 'flock was stopped'}). Use a file system that has locks.`,
  );
}

function inUse(folder: string): StorageError {
  return new StorageError(
    `The data folder ${folder} is in use by another Rankline process. Stop that one, or use another folder.`,
  );
}
