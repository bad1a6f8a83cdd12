import { type Static, type TObject, Type } from 'typebox';
import { invalidRequest, quote } from '../../base/errors.ts';
import type { Definition } from '../../dataset/definition.ts';
import { checkHasIds } from '../../dataset/id-lookup.ts';
import { changesTakenIds, type Guard, type Insert, type Update } from '../../writes/command.ts';
import { numberTypeOf } from '../../writes/planning/sums.ts';
import { choice, names, text } from '../schemas/parameters.ts';

// What an insert does with a row whose id is taken.

export const CONFLICT_RULES = {
  onConflict: choice(
    ['error', 'replace', 'ignore', 'update'],
    'What to do with a row whose id is taken. `error` by default. `update` changes the columns in `add` and `set`.',
  ),
  add: Type.Optional(names('With `update`: numeric columns to add to. Null on either side leaves the other.')),
  set: Type.Optional(names('With `update`: columns to overwrite.')),
  ifGreater: text(
    'With `replace` or `update`: change a row only if the value given in this column is greater than its own, or its own is null.',
  ),
  ifLess: text('As `ifGreater`, for a lesser value.'),
};
type Given = Static<TObject<typeof CONFLICT_RULES>>;

/** As far as that can be done before the body is read. */
export function checkConflictRules({ onConflict = 'error', add, set, ifGreater, ifLess }: Given): void {
  const lister = add !== undefined ? 'add' : set !== undefined ? 'set' : null;
  if (onConflict !== 'update' && lister !== null) throw invalidRequest(`${lister} goes with onConflict=update.`);
  if (onConflict === 'update' && lister === null) {
    throw invalidRequest(
      'onConflict=update needs the columns to change, as add=score or set=seen. To change all, use onConflict=replace.',
    );
  }
  if (ifGreater !== undefined && ifLess !== undefined) throw invalidRequest('Give ifGreater or ifLess, not both.');
  if ((ifGreater ?? ifLess) !== undefined && !changesTakenIds({ onConflict })) {
    throw invalidRequest(`${ifLess === undefined ? 'ifGreater' : 'ifLess'} goes with onConflict=replace or update.`);
  }
}

export function conflictRulesOf(
  definition: Definition,
  given: Given,
  maxKeyBytes: number,
): Pick<Insert, 'onConflict' | 'update' | 'guard'> {
  const { onConflict = 'error' } = given;
  if (onConflict !== 'error') checkHasIds(definition, `onConflict=${onConflict}`);
  const update = onConflict === 'update' ? updateOf(definition, given, maxKeyBytes) : undefined;
  return { onConflict, update, guard: guardOf(definition, given) };
}

function updateOf(definition: Definition, given: Given, maxKeyBytes: number): Update {
  const [add, set] = [definition.named('add', given.add ?? []), definition.named('set', given.set ?? [])];
  for (const column of add) {
    const { name } = column;
    numberTypeOf(column);
    if (set.includes(column)) throw invalidRequest(`Both add and set name ${quote(name)}.`, { column: name });
    if (definition.id.includes(column)) {
      throw invalidRequest(`add names ${quote(name)}, which is part of the id.`, { column: name });
    }
  }
  return { add: add.map(({ index }) => index), set: set.map(({ index }) => index), maxKeyBytes };
}

function guardOf(definition: Definition, { ifGreater, ifLess }: Given): Guard | undefined {
  const name = ifGreater ?? ifLess;
  if (name === undefined) return undefined;
  const [column] = definition.orderedColumns(ifLess === undefined ? 'ifGreater' : 'ifLess', [name]);
  return { column: column.index, wins: ifLess === undefined ? 'greater' : 'less' };
}
