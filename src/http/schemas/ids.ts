import { Type } from 'typebox';
import type { JsonKeys } from '../../formats/json/read-keys.ts';
import { KEY_OR_KEYS } from './parameters.ts';

export const ids = Type.Optional(
  Type.Unsafe<JsonKeys>({
    ...KEY_OR_KEYS.keys,
    description: 'A batch in place of `id`. Each id is a value, or a list of values if `uniqueBy` has several columns.',
  }),
);
