import { Type } from 'typebox';
import {
  boundWarnings,
  closed,
  columns,
  count,
  next,
  orNull,
  positions,
  QUOTE,
  rowOrNull,
  rows,
  version,
} from './shapes.ts';

export const READ_ANSWERS = {
  Bounds: closed(
    {
      version,
      found: Type.Boolean({ description: 'Whether any row has the key.' }),
      lower: count('The first position that is not before the key.'),
      upper: count('The first position that is after the key.'),
    },
    { version: 2, found: true, lower: 1, upper: 3 },
  ),
  BatchBounds: closed(
    { version, lower: Type.Optional(positions('For each key.')), upper: Type.Optional(positions('For each key.')) },
    { version: 2, lower: [1, 3], upper: [3, 3] },
  ),
  Page: closed(
    {
      version,
      count: orNull(
        'integer',
        'Rows in the whole selection. Across groups or with `where` it is null, unless `limit` is 0.',
      ),
      start: orNull('integer', 'The position where the selection starts. Null across groups or with `where`.'),
      end: orNull('integer', 'The position just past its end. Null across groups or with `where`.'),
      position: orNull('integer', 'The position of the first row returned.'),
      rows: Type.Optional(rows),
      columns,
      next,
      warnings: boundWarnings,
    },
    { version: 2, count: 1, start: 2, end: 3, position: 2, rows: [QUOTE], next: null },
  ),
  Totals: closed(
    {
      version,
      rows: Type.Optional(rows),
      columns,
      next,
      zoneRules: Type.Optional(Type.String({ description: 'With `timeZone`: the IANA release of the rules used.' })),
      warnings: boundWarnings,
    },
    {
      version: 2,
      rows: [{ symbol: 'ACME', time: '2024-03-01T09:00:00.000000Z', count: 3, price_max: 101.5 }],
      next: null,
    },
  ),
  Match: closed(
    { version, position: orNull('integer', 'Null when no row is in force.'), row: rowOrNull },
    { version: 2, position: 2, row: QUOTE },
  ),
  BatchMatches: closed(
    {
      version,
      positions: Type.Array(orNull('integer', 'For each key.')),
      rows: Type.Optional(Type.Array(rowOrNull)),
      columns,
    },
    { version: 2, positions: [2, null], rows: [QUOTE, null] },
  ),
  Overlaps: closed(
    { version, positions: positions('For each row.'), rows: Type.Optional(rows), columns, next },
    {
      version: 2,
      positions: [0],
      rows: [{ product: 'coffee', from: '2024-01-01', until: null, price: '12.00' }],
      next: null,
    },
  ),
  Groups: closed(
    {
      version,
      groups: Type.Array(
        closed({ key: Type.Array({}), start: count('Its first position.'), count: count('Its rows.') }),
      ),
      next,
      warnings: boundWarnings,
    },
    { version: 2, groups: [{ key: ['ACME'], start: 0, count: 3 }], next: null },
  ),
  Digest: closed(
    {
      version,
      count: count('Rows hashed.'),
      sha256: Type.String({ pattern: '^[0-9a-f]{64}$' }),
      warnings: boundWarnings,
    },
    { version: 1, count: 0, sha256: 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855' },
  ),
};
