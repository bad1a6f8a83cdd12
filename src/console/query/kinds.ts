import { type Column, type Dataset, isText, keyOf } from '../dataset.ts';
import type { Route } from './query.ts';

export interface Kind {
  readonly route: Route;
  readonly label: string;
  readonly help: string;
}

type Wording = Omit<Kind, 'route'>;

const KINDS: Record<Route, Wording> = {
  search: { label: 'Search', help: 'Where a key stands: its lower and upper bound.' },
  range: { label: 'Range', help: 'The rows with a key, between limits.' },
  asof: { label: 'As-of', help: 'The row in force at the last value you give.' },
  overlaps: { label: 'Overlaps', help: 'Every interval that holds a point, or meets a period.' },
  rank: { label: 'Rank', help: 'A row by its id, with its rank and neighbours.' },
  aggregate: { label: 'Totals', help: 'Measures of a selection, by group or in buckets.' },
  rolling: { label: 'Rolling', help: 'Measures over a window that ends at each row.' },
  shift: { label: 'Shift', help: 'Each row beside an earlier or later value.' },
};

const OF_NETWORKS: Partial<Record<Route, Wording>> = {
  asof: { label: 'Network', help: 'The narrowest network that holds an address.' },
  overlaps: { label: 'All networks', help: 'Every network that holds an address.' },
};

export function isNetwork(column: Column | undefined): boolean {
  return column?.type === 'cidr';
}

/** The columns that could end an interval which starts at the sort column at `depth`. */
export function endsOf(dataset: Dataset, depth: number): Column[] {
  const leading = keyOf(dataset).slice(0, depth + 1);
  const start = leading[depth];
  return dataset.columns.filter(
    (column) =>
      !leading.some(({ name }) => name === column.name) &&
      (column.type === start.type || (isText(column) && isText(start))),
  );
}

/** The sort column that intervals most likely start at, or -1. */
export function intervalDepth(dataset: Dataset): number {
  const key = keyOf(dataset);
  if (key.some(isNetwork)) return key.findIndex(isNetwork);
  return key.findLastIndex((column, depth) => !isText(column) && endsOf(dataset, depth).length > 0);
}

/** The queries that the dataset can answer. */
export function kindsFor(dataset: Dataset): Kind[] {
  const ofNetworks = isNetwork(keyOf(dataset).at(-1));
  return (Object.keys(KINDS) as Route[])
    .filter((route) => route !== 'rank' || dataset.uniqueBy !== null)
    .filter((route) => route !== 'overlaps' || intervalDepth(dataset) >= 0)
    .map((route) => ({ route, ...((ofNetworks && OF_NETWORKS[route]) || KINDS[route]) }));
}
