export interface Column {
  readonly name: string;
  readonly type: string;
  readonly nullable?: boolean;
}

/** A dataset as the API describes it. */
export interface Dataset {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly sortBy: readonly string[];
  readonly uniqueBy: readonly string[] | null;
  readonly count: number;
  readonly version: number;
  readonly memoryBytes: number;
}

export interface KeyColumn extends Column {
  readonly isDescending: boolean;
}

export function keyOf({ columns, sortBy }: Dataset): KeyColumn[] {
  return sortBy.flatMap((entry) =>
    columns
      .filter(({ name }) => name === entry.replace(/^[+-]/, ''))
      .map((column) => ({ ...column, isDescending: entry.startsWith('-') })),
  );
}

export function sortEntry(name: string, isDescending: boolean): string {
  return (isDescending ? '-' : /^[ +-]/.test(name) ? '+' : '') + name;
}

export function isNumeric({ type }: Column): boolean {
  return /^(u?int|float|decimal)/.test(type);
}

export function isText({ type }: Column): boolean {
  return type === 'string' || type === 'category';
}

export function isTime({ type }: Column): boolean {
  return type === 'date' || type.startsWith('timestamp');
}

/** Of the sort columns from `least` on, the one to plot against: a time, or else a number. -1 if there is neither. */
export function axisDepth(key: readonly Column[], least = 0): number {
  const depths = [isTime, isNumeric].map((suits) => key.findIndex((column, depth) => depth >= least && suits(column)));
  return depths.find((depth) => depth >= 0) ?? -1;
}

/** The column that a query is most likely about: the first number that is not sorted by, or else the first number. */
export function likelyValue(dataset: Dataset): Column | undefined {
  const sorted = keyOf(dataset).map(({ name }) => name);
  const numbers = dataset.columns.filter(isNumeric);
  return numbers.find(({ name }) => !sorted.includes(name)) ?? numbers.at(0);
}
