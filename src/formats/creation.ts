import { invalidRequest, invalidValue, quote, quoteList, type Refusal } from '../base/errors.ts';
import { Definition } from '../dataset/definition.ts';
import type { Creation } from './upload.ts';

/** The definition for a body's columns, each with the type that the body suggests. */
export function definitionFor(creation: Creation, found: readonly { name: string; type: string }[]): Definition {
  const names = found.map((column) => column.name);
  if (names.length === 0) {
    throw invalidRequest('The body has no columns to create the dataset from; send a row, or define it with PUT.');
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
