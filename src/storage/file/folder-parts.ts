import type { Applier } from '../applier.ts';
import type { Logger, LogObserver } from '../log.ts';
import type { Backlog } from './backlog.ts';
import type { DirtySet } from './dirty-set.ts';
import type { Folder } from './folder.ts';
import type { Listing } from './listing.ts';
import type { Reserve } from './reserve.ts';

/** What all those that write to an open data folder share. */
export interface FolderParts {
  readonly folder: Folder;
  readonly applier: Applier;
  readonly logger: Logger;
  readonly observer: LogObserver;
  readonly backlog: Backlog;
  readonly reserve: Reserve;
  readonly listing: Listing;
  readonly dirty: DirtySet;
}
