import { isDeepStrictEqual } from 'node:util';
import { StorageError } from '../storage-error.ts';
import { Damage, explaining } from './faults.ts';
import { type Folder, type OpenFile, withFile } from './folder.ts';
import { openStored, readOpened } from './frame-reader.ts';
import { MAX_PAYLOAD_BYTES } from './framing.ts';
import type { StoredFile } from './layout.ts';
import { checkHoldsData, listedFiles, type Manifest, readManifest, writeManifest } from './manifest.ts';
import { fillNewFolder } from './new-folder.ts';
import { SYNCED_EVERY_BYTES } from './publish.ts';

interface Opened {
  readonly stored: StoredFile;
  readonly file: OpenFile;
}

/**
 * Copies a data folder, which a server may be using, with every write that was acknowledged before the call.
 * It needs no lock: files only grow or are removed, and an open one outlasts its removal. Resolves to the bytes copied.
 */
export async function backUp(source: Folder, target: Folder): Promise<number> {
  const { manifest, opened } = await explaining(source, openListed(source));
  try {
    return await fillNewFolder(target, async () => {
      let total = 0;
      for (const one of opened) {
        const bytes = await explaining(source, soundBytes(source, one, one === opened.at(-1)));
        await withFile(target.open(one.stored.name, 'create'), (file) => copy(one, file, bytes));
        total += bytes;
      }
      // Last, so that a backup that was cut short cannot pass for a whole one.
      await writeManifest(target, manifest);
      return total;
    });
  } finally {
    await closeAll(opened);
  }
}

async function openListed(folder: Folder): Promise<{ manifest: Manifest; opened: Opened[] }> {
  await checkHoldsData(folder);
  for (;;) {
    const manifest = await readManifest(folder);
    const opened: Opened[] = [];
    try {
      for (const stored of listedFiles(manifest)) opened.push({ stored, file: await openStored(folder, stored) });
      return { manifest, opened };
    } catch (error) {
      await closeAll(opened);
      // A checkpoint may have removed the file a moment ago, in which case there is a newer manifest.
      if (!(error instanceof Damage) || isDeepStrictEqual(manifest, await readManifest(folder))) throw error;
    }
  }
}

/** Verifies the checksums, and leaves out a write that is still under way at the end of the log. */
function soundBytes(folder: Folder, { stored, file }: Opened, isLast: boolean): Promise<number> {
  return readOpened(folder, stored, file, async (reader) => {
    if (stored.kind === 'SNAP') for await (const _ of reader.onlyGroup());
    else while (await reader.nextGroup(isLast, () => {}));
    return reader.offset;
  });
}

async function copy({ stored, file }: Opened, target: OpenFile, bytes: number): Promise<void> {
  for (let offset = 0; offset < bytes; offset += MAX_PAYLOAD_BYTES) {
    const length = Math.min(MAX_PAYLOAD_BYTES, bytes - offset);
    const piece = await file.read(offset, length);
    if (piece.length < length) throw new StorageError(`${stored.name} shrank while it was copied. Try again.`);
    await target.write(piece, offset);
    if ((offset + length) % SYNCED_EVERY_BYTES === 0) await target.sync();
  }
  await target.sync();
}

async function closeAll(opened: readonly Opened[]): Promise<void> {
  for (const { file } of opened) await file.close();
}
