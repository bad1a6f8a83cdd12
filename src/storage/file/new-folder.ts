import { StorageError } from '../storage-error.ts';
import { explaining } from './faults.ts';
import { type Folder, systemCode } from './folder.ts';
import { LOCK_NAME } from './lock.ts';

/** What a freshly mounted volume, or a try that got nowhere, may hold. */
const HARMLESS_NAMES = ['lost+found', LOCK_NAME];

/** Runs `fill` with the lock of a folder that must be empty, and is made if need be. */
export async function fillNewFolder<Result>(folder: Folder, fill: () => Promise<Result>): Promise<Result> {
  await explaining(folder, checkEmpty(folder));
  const unlock = await explaining(folder, folder.lock('write'));
  try {
    // Another process may have used it between the first look and the lock.
    await explaining(folder, checkEmpty(folder));
    return await explaining(folder, fill());
  } finally {
    await unlock();
  }
}

async function checkEmpty(folder: Folder): Promise<void> {
  const names = await folder.list().catch((error: unknown): string[] => {
    if (systemCode(error) === 'ENOENT') return [];
    throw error;
  });
  if (names.every((name) => HARMLESS_NAMES.includes(name))) return;
  throw new StorageError(`${folder.path} is not empty. Name a new or empty folder; nothing is ever overwritten.`);
}
