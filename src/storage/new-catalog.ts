import { LeafStore } from '../tree/leaf-store.ts';
import { Catalog } from '../writes/catalog.ts';
import { PagedReceipts } from './receipts/paged-receipts.ts';
import { Pager } from './receipts/pager.ts';

/** Unless a pager is given, all remembered answers stay in memory. */
export function newCatalog(
  leafCapacity?: number,
  pager = new Pager(Number.POSITIVE_INFINITY, null),
  {
    openRoom,
    makeRoom,
    now,
  }: Partial<Pick<LeafStore, 'openRoom'> & Pick<Catalog, 'makeRoom'> & { now(): number }> = {},
): Catalog {
  const store = {
    get memoryBytes(): number {
      return pager.memoryBytes;
    },
    create: (): PagedReceipts => new PagedReceipts(pager, now),
  };
  return new Catalog(store, new LeafStore(leafCapacity, openRoom), makeRoom);
}
