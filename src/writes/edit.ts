import { finish, type Steps } from '../base/steps.ts';
import type { Dataset } from '../dataset/dataset.ts';
import type { LeafStore } from '../tree/leaf-store.ts';
import type { Outcome } from './command.ts';
import { Draft } from './draft.ts';

/** What a write is told of the process that applies it. No outcome depends on it. */
export interface Site {
  readonly leaves: LeafStore;
  /** Frees what it must, and says whether the process has room for so many more bytes. */
  makeRoom(bytes: number): boolean;
}

export interface Applied {
  readonly dataset: Dataset | null;
  readonly outcome: Outcome;
}

/** Makes the next version: in place and at once if the change is small, and otherwise on copies. */
export function* edit(
  dataset: Dataset,
  version: number,
  isSmall: boolean,
  change: (draft: Draft) => Steps<Outcome>,
): Steps<Applied> {
  const unpin = isSmall ? null : dataset.pin();
  const draft = new Draft(dataset.definition, dataset, dataset.ownership);
  let outcome: Outcome;
  try {
    outcome = isSmall ? finish(change(draft)) : yield* change(draft);
  } finally {
    unpin?.();
  }
  // The new version is published before anything else runs.
  if (!isSmall) draft.recycle(dataset.ownership.pinnedUpTo);
  return { dataset: dataset.next(version, draft.contents), outcome };
}
