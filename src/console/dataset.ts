export interface Column {
  readonly name: string;
  readonly type: string;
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
