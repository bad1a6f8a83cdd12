import { quote } from '../base/errors.ts';
import { scanInstant } from '../types/instant-text.ts';
import type { SortKey } from './order.ts';
import type { SelectionRequest } from './selection.ts';

/**
 * A date that is compared with text, where a later sort column holds dates, most likely lacks `on`. It cannot be refused,
 * as the first release answered it.
 */
export function selectionWarnings({ key }: SortKey, request: SelectionRequest): string[] {
  const depth = request.key?.length ?? 0;
  if (request.on !== undefined || key[depth]?.type.family !== 'text') return [];
  const meant = key.find(({ slot, type }) => slot > depth && (type.family === 'date' || type.family === 'timestamp'));
  const parameter = (['gt', 'gte', 'lt', 'lte'] as const).find(
    (name) => meant !== undefined && isTime(request[name]?.text),
  );
  if (meant === undefined || parameter === undefined) return [];
  return [
    `${parameter} applies to ${quote(key[depth].name)}, which is text; to limit ${quote(meant.name)}, give on=${meant.name}.`,
  ];
}

function isTime(text = ''): boolean {
  const bytes = Buffer.from(text);
  return scanInstant(bytes, 0, bytes.length);
}
