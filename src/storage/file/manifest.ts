import { finish } from '../../base/steps.ts';
import { FieldReader } from '../codec/field-reader.ts';
import { FieldWriter } from '../codec/field-writer.ts';
import { MalformedData } from '../codec/format.ts';
import { StorageError } from '../storage-error.ts';
import { type Folder, withFile } from './folder.ts';
import { readFramed } from './frame-reader.ts';
import { FILE_HEADER_BYTES } from './framing.ts';
import { MANIFEST, type StoredFile, segmentFile, snapshotFile, storedFileNamed, UNFINISHED_SUFFIX } from './layout.ts';
import { publish, syncNames } from './publish.ts';

/** Names every file that the data is in, so that a missing one is noticed. Any other file of ours is a leftover. */
export interface Manifest {
  /** The first position of each segment of the log, ascending. Writes go to the last. */
  readonly segments: readonly number[];
  /** By dataset name, the position of its snapshot. */
  readonly snapshots: ReadonlyMap<string, number>;
}

export function readManifest(folder: Folder): Promise<Manifest> {
  return readFramed(folder, MANIFEST, async (reader) => {
    const payloads: Buffer[] = [];
    for await (const payload of reader.onlyGroup()) payloads.push(payload);
    const input = new FieldReader(payloads);
    const segments = input.list(() => input.count());
    const snapshots = new Map(input.list((): [string, number] => [input.text(), input.count()]));
    finish(input.end());
    if (segments.length === 0) throw new MalformedData('it lists no log');
    return { segments, snapshots };
  });
}

/** Replaces the manifest for good, in one step. The files that it lists must have been published. */
export async function writeManifest(folder: Folder, { segments, snapshots }: Manifest): Promise<void> {
  const out = new FieldWriter();
  out.list(segments, (position) => out.count(position));
  out.list([...snapshots], ([name, position]) => {
    out.text(name);
    out.count(position);
  });
  await syncNames(folder);
  await publish(folder, MANIFEST, out.take());
  await syncNames(folder);
}

/** Makes the folder a data folder, whose log starts after the snapshots published there. */
export async function startLog(folder: Folder, snapshots: ReadonlyMap<string, number>): Promise<void> {
  const first = lastSnapshotPosition(snapshots) + 1;
  await publish(folder, segmentFile(first));
  await writeManifest(folder, { segments: [first], snapshots });
}

export function lastSnapshotPosition(snapshots: ReadonlyMap<string, number>): number {
  return [...snapshots.values()].reduce((last, position) => Math.max(last, position), 0);
}

export function listedFiles({ segments, snapshots }: Manifest): StoredFile[] {
  return [...[...snapshots.values()].map(snapshotFile), ...segments.map(segmentFile)];
}

export async function presentFiles(folder: Folder): Promise<StoredFile[]> {
  return (await folder.list()).sort().flatMap((name) => storedFileNamed(name) ?? []);
}

export async function holdsFrames(folder: Folder, { name }: StoredFile): Promise<boolean> {
  return (await withFile(folder.open(name, 'read'), (file) => file.size())) > FILE_HEADER_BYTES;
}

/** Whether no write was ever kept here. A first start that crashed may have left an empty first segment. */
export async function isUnused(folder: Folder): Promise<boolean> {
  const files = await presentFiles(folder);
  const first = segmentFile(1);
  return files.length === 0 || (files.every(({ name }) => name === first.name) && !(await holdsFrames(folder, first)));
}

export async function checkHoldsData(folder: Folder): Promise<void> {
  if (await isUnused(folder)) throw new StorageError(`${folder.path} holds no Rankline data. Check the path.`);
}

/** Removes what the manifest, which must be synced, no longer needs or never came to list. */
export async function removeLeftovers(folder: Folder, manifest: Manifest): Promise<void> {
  const needed = new Set([MANIFEST, ...listedFiles(manifest)].map(({ name }) => name));
  for (const name of (await folder.list()).sort()) {
    const finishedName = name.endsWith(UNFINISHED_SUFFIX) ? name.slice(0, -UNFINISHED_SUFFIX.length) : name;
    if (!needed.has(name) && storedFileNamed(finishedName) !== null) await folder.remove(name);
  }
}
