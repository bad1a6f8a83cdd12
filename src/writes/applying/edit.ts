import type { Meter } from '../../base/meter.ts';
import { finish, type Steps } from '../../base/steps.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import type { LeafStore } from '../../tree/leaf-store.ts';
import type { Outcome } from '../command.ts';
import { Draft } from './draft.ts';

/** What a write is told of the process that applies it. No outcome depends on it. */
export interface ApplyContext {
  readonly leaves: LeafStore;
  /** Set while the write is being priced, before the log. */
  readonly meter: Meter | null;
  /** Frees what it must, and says whether the process has room for so many more bytes. */
  makeRoom(bytes: number): boolean;
}

export interface Applied {
  readonly dataset: Dataset | null;
  readonly outcome: Outcome;
  /** Whether it needs no second version, unless a reader holds the first. */
  readonly isInPlace?: boolean;
}

/**
 * Makes the next version, using up so many arrival numbers: at once and in place, or else on copies.
 * `change` should not be a generator closure: V8 gives each its own hidden class, which keeps all that it sees for long.
 */
export function* edit(
  dataset: Dataset,
  arrivals: number,
  isInPlace: boolean,
  change: (draft: Draft) => Steps<Outcome>,
): Steps<Applied> {
  const unpin = isInPlace ? null : dataset.pin();
  const draft = new Draft(dataset, arrivals);
  let outcome: Outcome;
  try {
    outcome = isInPlace ? finish(change(draft)) : yield* change(draft);
  } finally {
    unpin?.();
  }
  // The new version is published before anything else runs, unless the old one is still pinned.
  if (!isInPlace) draft.recycle(dataset.ownership.pinnedUpTo);
  return { dataset: dataset.next(outcome.version, draft.contents), outcome, isInPlace };
}
