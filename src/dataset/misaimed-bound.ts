// A date that is compared with text, where a later sort column holds dates, most likely lacks `on`.
import { invalidRequest, quote } from '../base/errors.ts';
import { Finger } from '../tree/search/finger.ts';
import { printed } from '../types/column-type.ts';
import { numberFault } from '../types/exact-number.ts';
import { scanInstant } from '../types/instant-text.ts';
import type { TimeUnit } from '../types/timestamp-type.ts';
import type { SortKey } from './definition.ts';
import type { Order } from './order.ts';
import { type SelectionRequest, selectionOf, spanOf } from './selection.ts';

type Request = SelectionRequest & { readonly epoch?: TimeUnit };

const BOUNDS = ['gt', 'gte', 'lt', 'lte', 'startsWith'] as const;
/** A month or a day, then perhaps a time. Eight digits are as likely to be a code, unless their year is near. */
const DATE = /^(?:(\d{4})[-/](\d\d)(?:[-/](\d\d))?|((?:19|20)\d\d)(\d\d)(\d\d))(?:[Tt ]\d.*)?$/;

export function boundWarnings({ key }: SortKey, request: Request, takesOn = true): string[] {
  const depth = request.key?.length ?? 0;
  if (request.on !== undefined || key[depth]?.type.family !== 'text') return [];
  const meant = key.find(({ slot, type }) => slot > depth && (type.family === 'date' || type.family === 'timestamp'));
  if (meant === undefined) return [];
  const bound = BOUNDS.find((name) => isTime(name === 'startsWith' ? request[name] : request[name]?.text, request));
  if (bound === undefined) return [];
  const advice = takesOn ? `on=${meant.name}` : 'key a value for each column before it';
  return [
    `${bound} applies to ${quote(key[depth].name)}, which is text; to limit ${quote(meant.name)}, give ${advice}.`,
  ];
}

/** Refuses a write with such a bound, unless the texts that it meets may be dates themselves. */
export function checkBoundAim(order: Order, request: Request): void {
  const [warning] = boundWarnings(order, request);
  if (warning === undefined) return;
  const { name, slot, type } = order.key[request.key?.length ?? 0];
  const { start, end } = spanOf(order.tree, selectionOf(order, { key: request.key, startsWith: '' }));
  const textAt = (position: number): string => printed(type, new Finger(order.tree).moveTo(position).value(slot), 0);
  if (start === end || isTime(textAt(start), request) || isTime(textAt(end - 1), request)) return;
  throw invalidRequest(`${warning} If you do mean the text, give on=${name}.`);
}

function isTime(text: string | undefined, { epoch }: Request): boolean {
  if (text === undefined) return false;
  const [year, month, day = '01'] = DATE.exec(text)?.slice(1).filter(Boolean) ?? [];
  if (year !== undefined && scanInstant(Buffer.from(`${year}-${month}-${day}`), 0, 10)) return true;
  return epoch !== undefined && numberFault(text) === null;
}
