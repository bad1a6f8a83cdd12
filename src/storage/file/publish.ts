import { Pacer } from '../../base/pace.ts';
import { DiskInDoubt } from './faults.ts';
import { type Folder, isOutOfSpace, withFile } from './folder.ts';
import { FrameWriter } from './frame-writer.ts';
import { FILE_HEADER_BYTES, fileHeader, type Identity, newMarker } from './framing.ts';
import { type StoredFile, UNFINISHED_SUFFIX } from './layout.ts';

/** A sync of the log may have to wait for other files' unsynced bytes, so there are never many. */
export const SYNCED_EVERY_BYTES = 16 * 1024 * 1024;

export interface Published {
  readonly marker: number;
  readonly bytes: number;
}

type Pieces = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** As `publishGroups`, with the pieces as the one group if there are any. */
export function publish(folder: Folder, stored: StoredFile, pieces?: Pieces): Promise<Published> {
  return publishGroups(folder, stored, pieces === undefined ? [] : [pieces]);
}

/**
 * Writes a file aside, syncs it and gives it its name, which lasts once the folder is synced.
 * Unless this throws `DiskInDoubt`, a failure leaves the name as it was.
 */
export async function publishGroups(folder: Folder, stored: StoredFile, groups: Iterable<Pieces>): Promise<Published> {
  const aside = stored.name + UNFINISHED_SUFFIX;
  const published = await writeFramed(folder, aside, stored, groups);
  await rename(folder, aside, stored.name);
  return published;
}

export function writeFramed(
  folder: Folder,
  name: string,
  identity: Identity,
  groups: Iterable<Pieces>,
): Promise<Published> {
  return withFile(folder.open(name, 'create'), async (file) => {
    const marker = newMarker();
    await file.write(fileHeader(identity, marker), 0);
    const writer = new FrameWriter(file, marker, FILE_HEADER_BYTES, SYNCED_EVERY_BYTES);
    const pacer = new Pacer();
    for (const pieces of groups) {
      for await (const piece of pieces) await writer.add([piece]);
      await writer.endGroup();
      if (pacer.due) await pacer.rest();
    }
    await file.sync();
    return { marker, bytes: writer.offset };
  });
}

export function rename(folder: Folder, from: string, to: string): Promise<void> {
  return folder.rename(from, to).catch((error: unknown) => {
    throw isOutOfSpace(error) ? error : new DiskInDoubt('renaming a file', error);
  });
}

export function syncNames(folder: Folder): Promise<void> {
  return folder.sync().catch((error: unknown) => {
    throw new DiskInDoubt('a sync of the data folder', error);
  });
}
