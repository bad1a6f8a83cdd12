// What Rankline's streams, subjects and objects are called. Clusters hold these names, so they never change.
import { DATASET_NAME } from '../../base/limits.ts';

const STREAM_PREFIX = 'rankline_log_';
export const SNAPSHOT_BUCKET = 'rankline_snapshots';
export const ALL_LOG_SUBJECTS = 'rankline.log.*';
/** An empty message here says that a server is out of storage. No stream keeps it. */
export const FULL_SUBJECT = 'rankline.full';

export interface Names {
  readonly stream: string;
  readonly logSubject: string;
  readonly snapshotSubject: string;
  /** A snapshot's object is this, its position, `-` and a random part. */
  readonly objectPrefix: string;
}

export function namesOf(dataset: string): Names {
  const token = tokenOf(dataset);
  return {
    stream: STREAM_PREFIX + token,
    logSubject: `rankline.log.${token}`,
    snapshotSubject: `rankline.snapshot.${token}`,
    objectPrefix: `${token}/`,
  };
}

/** Null for a stream that is not a dataset's. */
export function datasetOf(stream: string): string | null {
  const name = stream
    .slice(STREAM_PREFIX.length)
    .replace(/_(.)/g, (_, escaped: string) => (escaped === '0' ? '.' : escaped.toUpperCase()));
  return DATASET_NAME.test(name) && namesOf(name).stream === stream ? name : null;
}

/** A dot would split a subject, and a stream's name is a folder's, on a disk that may ignore case. */
function tokenOf(dataset: string): string {
  return dataset.replace(/[A-Z_.]/g, (character) => (character === '.' ? '_0' : `_${character.toLowerCase()}`));
}
