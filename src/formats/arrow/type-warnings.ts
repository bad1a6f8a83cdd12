import { quote } from '../../base/errors.ts';
import type { ColumnType } from '../../types/column-type.ts';
import { excerpt } from '../../types/misfit.ts';
import { type ChunkedArray, emptyExtent } from './arrow-array.ts';
import { type Field, partsOf, valuesOf } from './schema.ts';
import { takesNumbers } from './spelling.ts';

/** Ordered dictionaries are short, and one example is enough. */
const ENTRIES_COMPARED = 256;

/** What a column loses of the meaning that its Arrow type gave it. `entries` is its dictionary, if it has one. */
export function typeWarnings(field: Field, stored: ColumnType, entries: ChunkedArray | null): string[] {
  const column = `Column ${quote(field.path)}`;
  const warnings = new Set<string>();
  for (const { name, counts, period } of partsOf(field).map((part) => valuesOf(part).type)) {
    if (counts !== null) warnings.add(`${column} holds the Arrow type ${name}, which was loaded as ${counts}.`);
    if (period === null) continue;
    const loaded = takesNumbers(stored)
      ? `their numbers, which count from 1970. A date or timestamp column would hold where each starts`
      : `the ${period.starts?.typeName === 'date' ? 'day' : 'time'} at which each starts`;
    warnings.add(`${column} holds pandas periods (${quote(period.frequency)}), which were loaded as ${loaded}.`);
  }
  if (field.dictionary?.isOrdered && entries !== null) {
    const pair = stored.family === 'text' ? pairOutOfOrder(entries) : null;
    const effect = pair === null ? 'by value' : `as text, so ${quote(pair[1])} comes before ${quote(pair[0])}`;
    warnings.add(
      `${column} is an ordered dictionary, but that order is not kept: it sorts ${effect}. ` +
        "To sort in the dictionary's order, add a column of its codes.",
    );
  }
  return [...warnings];
}

function pairOutOfOrder(entries: ChunkedArray): [string, string] | null {
  const extent = emptyExtent();
  let before: Uint8Array = extent.bytes;
  for (let entry = 0; entry < Math.min(entries.length, ENTRIES_COMPARED); entry++) {
    const values = entries.find(entry);
    if (values.type.kind !== 'text' || values.isNull(entries.index)) continue;
    try {
      values.text(entries.index, extent);
    } catch {
      // No row uses this entry, or the load would have been refused.
      continue;
    }
    const text = extent.bytes.subarray(extent.start, extent.end);
    if (Buffer.compare(before, text) > 0) return [excerpt(before, 0, before.length), excerpt(text, 0, text.length)];
    before = text;
  }
  return null;
}
