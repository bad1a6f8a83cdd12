import type { Identity } from './framing.ts';

export interface StoredFile extends Identity {
  readonly name: string;
}

export const MANIFEST: StoredFile = { kind: 'MANI', position: 0, name: 'manifest' };
export const UNFINISHED_SUFFIX = '.tmp';

/** The part of the log that starts at this position. */
export function segmentFile(position: number): StoredFile {
  return { kind: 'WLOG', position, name: `${padded(position)}.log` };
}

/** A position belongs to one dataset, so no file is named after a dataset, which a disk might fold to lower case. */
export function snapshotFile(position: number): StoredFile {
  return { kind: 'SNAP', position, name: `${padded(position)}.snapshot` };
}

/** Null for a name that is not one of ours. Such files are left alone. */
export function storedFileNamed(name: string): StoredFile | null {
  if (name === MANIFEST.name) return MANIFEST;
  const match = /^(\d{16})\.(log|snapshot)$/.exec(name);
  return match === null ? null : (match[2] === 'log' ? segmentFile : snapshotFile)(Number(match[1]));
}

function padded(position: number): string {
  return String(position).padStart(16, '0');
}
