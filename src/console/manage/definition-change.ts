import { type Column, type Dataset, isText, keyOf, sortEntry } from '../dataset.ts';

/** A column as the user wants it. */
export interface EditedColumn {
  /** Null for one to add. */
  readonly stored: Column | null;
  readonly name: string;
  readonly type: string;
  readonly nullable: boolean;
  readonly isDropped: boolean;
  /** For the rows that there are, in a column to add. Empty is null, or else empty text. */
  readonly fill: string;
}

export interface EditedDefinition {
  readonly columns: readonly EditedColumn[];
  readonly sortBy: readonly string[];
  readonly uniqueBy: readonly string[];
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Written by hand, so that a json default keeps its digits. Numbers go as strings, which the service reads exactly. */
function addition({ name, type, nullable, fill }: EditedColumn): string {
  const column = JSON.stringify({ name, type, ...(nullable && { nullable }) });
  if (fill === '' && (nullable || !isText({ name, type }))) return column;
  const isBare = type === 'json' ? isJson(fill) : type === 'bool' && (fill === 'true' || fill === 'false');
  return `${column.slice(0, -1)},"default":${isBare ? fill : JSON.stringify(fill)}}`;
}

/** The body of the PATCH that makes the edits, with only the steps that it needs. Null if there are none. */
export function changeOf(dataset: Dataset, { columns, sortBy, uniqueBy }: EditedDefinition): string | null {
  const renames: [string, string][] = [];
  const drops: string[] = [];
  const changes: object[] = [];
  /** The name that each column has after the first step. */
  const renamed = new Map<string, string>();
  for (const { stored, name, type, nullable, isDropped } of columns) {
    if (stored === null) continue;
    let newName = isDropped ? stored.name : name;
    // Renaming comes before dropping, so a dropped column must make way for one that takes its name.
    const isTaken = (): boolean =>
      columns.some((other) => other.stored && other.stored !== stored && other.name === newName);
    while (isDropped && isTaken()) newName += '_';
    if (newName !== stored.name) renames.push([stored.name, newName]);
    const change = {
      ...(type !== stored.type && { type }),
      ...(nullable !== (stored.nullable ?? false) && { nullable }),
    };
    if (isDropped) drops.push(newName);
    else renamed.set(stored.name, newName);
    if (!isDropped && Object.keys(change).length > 0) changes.push({ name, ...change });
  }
  const additions = columns.filter(({ stored, isDropped }) => stored === null && !isDropped).map(addition);
  const formerSort = keyOf(dataset).map(
    ({ name, isDescending }) => renamed.has(name) && sortEntry(renamed.get(name) ?? name, isDescending),
  );
  const formerId = (dataset.uniqueBy ?? []).map((name) => renamed.get(name));
  const differs = (a: unknown, b: unknown): boolean => JSON.stringify(a) !== JSON.stringify(b);
  const steps = {
    rename: renames.length > 0 && JSON.stringify(Object.fromEntries(renames)),
    drop: drops.length > 0 && JSON.stringify(drops),
    change: changes.length > 0 && JSON.stringify(changes),
    add: additions.length > 0 && `[${additions.join()}]`,
    sortBy: differs(sortBy, formerSort) && JSON.stringify(sortBy),
    uniqueBy: differs(uniqueBy, formerId) && JSON.stringify(uniqueBy.length > 0 ? uniqueBy : null),
  };
  const members = Object.entries(steps).flatMap(([step, json]) => (json ? [`"${step}":${json}`] : []));
  return members.length > 0 ? `{${members.join()}}` : null;
}
