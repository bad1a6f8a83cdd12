// The flags of `load` that say what becomes of a row whose id is taken.
import type { LoadOptions } from '../client/queries.ts';
import { type Flags, MANY, ONE, UsageError } from './command.ts';
import { choiceOf, namesOf } from './remote.ts';

export const CONFLICT_FLAGS = { 'on-conflict': ONE, add: MANY, set: MANY, 'if-greater': ONE, 'if-less': ONE } as const;

export const CONFLICT_HELP = `For a row whose id is taken:
  --on-conflict ACTION   error (the default), replace, ignore or update
  --add COLUMNS          With update: add the file's values to these
  --set COLUMNS          With update: overwrite these; other columns stay
  --if-greater COLUMN    With replace or update: only if the file's value is the greater here
  --if-less COLUMN       Or only if it is the lesser`;

/** The server checks the same, but only once a pipe is used up. */
export function conflictOptions(flags: Flags<typeof CONFLICT_FLAGS>): Partial<LoadOptions> {
  const { 'if-greater': ifGreater, 'if-less': ifLess } = flags;
  const onConflict = choiceOf('on-conflict', flags['on-conflict'], ['error', 'replace', 'ignore', 'update']);
  if ((onConflict === 'update') !== ((flags.add ?? flags.set) !== undefined)) {
    throw new UsageError('--on-conflict update goes with --add or --set, and they with it.');
  }
  if (ifGreater !== undefined && ifLess !== undefined)
    throw new UsageError('Give --if-greater or --if-less, not both.');
  if ((ifGreater ?? ifLess) !== undefined && onConflict !== 'replace' && onConflict !== 'update') {
    throw new UsageError(`--if-${ifLess === undefined ? 'greater' : 'less'} needs --on-conflict replace or update.`);
  }
  return { onConflict, add: namesOf(flags.add), set: namesOf(flags.set), ifGreater, ifLess };
}
