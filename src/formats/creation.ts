import { invalidRequest, invalidValue, quote, quoteList, type Refusal } from '../base/errors.ts';
import { MAX_COLUMNS } from '../base/limits.ts';
import { Definition } from '../dataset/definition.ts';
import type { ColumnType } from '../types/column-type.ts';
import { typeNamed } from '../types/registry.ts';
import { setting } from './setting.ts';
import type { Creation, FileHints } from './upload.ts';

/** The definition for a body's columns, each with the type that the body suggests. */
export function definitionFor(creation: Creation, found: readonly { name: string; type: string }[]): Definition {
  const names = found.map((column) => column.name);
  if (names.length === 0) {
    throw invalidRequest('The body has no columns to create the dataset from; send a row, or define it with PUT.');
  }
  if (names.length > MAX_COLUMNS) {
    throw invalidRequest(
      `The body has ${names.length} columns, and the limit is ${MAX_COLUMNS}: ${quoteList(names)}. ` +
        'If such names are data, move each into a value of its row.',
    );
  }
  for (const name of creation.types.keys()) {
    if (names.includes(name)) continue;
    throw invalidRequest(`type names ${quote(name)}, which is not a column. The columns are ${quoteList(names)}.`, {
      column: name,
    });
  }
  const { sortBy, uniqueBy } = creation;
  const columns = found.map(({ name, type }) => {
    return { name, type: creation.types.get(name) ?? type, nullable: !uniqueBy?.includes(name) };
  });
  return new Definition({ columns, sortBy, uniqueBy });
}

export function unknownColumn(definition: Definition, name: string): Refusal {
  const known = quoteList(definition.columns.map((column) => column.name));
  return invalidValue(`${quote(name)} is not a column. The columns are ${known}.`, { column: name });
}

/** As `unknownColumn`, for a column of a body of rows. */
export function surplusColumn(definition: Definition, name: string): Refusal {
  const { message, place } = unknownColumn(definition, name);
  return invalidValue(
    name.length > 200 ? message : `${message} Rename it, or add ${setting('omit', name)} to leave it out.`,
    place,
  );
}

/** The type that the dataset or the request gives a column, if either does. */
export function givenType(target: Definition | Creation, name: string): ColumnType | null {
  if (target instanceof Definition) return target.find(name)?.type ?? null;
  const typeName = target.types.get(name);
  return typeName === undefined ? null : typeNamed(typeName);
}

/** The names that the request gives to values in a row, in place of a header's. */
export function headerlessNames(target: Definition | Creation, hints: FileHints): readonly string[] | undefined {
  if (hints.columns !== undefined || hints.headerRow !== 0) return hints.columns;
  if (target instanceof Definition) return target.columns.map(({ name }) => name);
  throw invalidRequest(
    'headerRow is 0, and there is no dataset to take the names from. Name each column in order, as columns=a columns=b do.',
  );
}
