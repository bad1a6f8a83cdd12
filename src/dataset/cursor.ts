import { isUtf8 } from 'node:buffer';
import { ByteWriter } from '../base/byte-writer.ts';
import { invalidRequest, quote, Refusal } from '../base/errors.ts';
import { JsonScanner } from '../base/json-scanner.ts';
import type { Probe } from '../tree/leaves/chunk.ts';
import { Finger } from '../tree/search/finger.ts';
import { storable } from './literal.ts';
import type { Order } from './order.ts';

// A cursor is base64url of the JSON `[arrival, ...key]`. It names a place in the order, not a position or a version,
// so it stays right whatever is written. No row has the arrival number 0, which marks a whole group.
// Once a dataset's order has been changed, the version that did so stands before the bracket. For a named
// order it is `name@version`, with 0 for one that the dataset was created with.

/** The columns that a cursor has values of, and the order that it is for. */
type CursorKey = Pick<Order, 'key' | 'definition'>;

const scratch = new ByteWriter();

const STAMP = /^([1-9]\d{0,15}|[\w.-]{1,64}@\d{1,16})?\[/;
const MOST_STAMP_BYTES = 82;

function stampOf({ definition: { orderName, orderedAt } }: CursorKey): string {
  return orderName === null ? `${orderedAt || ''}` : `${orderName}@${orderedAt}`;
}

export function encodeCursor(order: CursorKey, { vectors, row, length, tiebreak }: Probe): string {
  scratch.length = 0;
  scratch.ascii(stampOf(order));
  scratch.byte(0x5b);
  scratch.integer(tiebreak);
  for (let part = 0; part < length; part++) {
    scratch.byte(0x2c);
    if (vectors[part].isNull(row)) scratch.ascii('null');
    else order.key[part].type.printJson(vectors[part], row, scratch);
  }
  scratch.byte(0x5d);
  return scratch.buffer.toString('base64url', 0, scratch.length);
}

export function decodeCursor(order: CursorKey, cursor: string, kind: 'row' | 'group', length: number): Probe {
  const bytes = Buffer.from(cursor, 'base64url');
  const isSound = bytes.toString('base64url') === cursor && isUtf8(bytes);
  const [head, stamp = ''] = STAMP.exec(bytes.toString('latin1', 0, MOST_STAMP_BYTES)) ?? [];
  if (isSound && head !== undefined && stamp !== stampOf(order)) {
    const isNamed = stamp.includes('@') || order.definition.orderName !== null;
    const cause = isNamed
      ? 'it was made with another value of order, or that order has changed'
      : 'sortBy, or the type of a sort column, has changed';
    throw invalidRequest(`cursor ${quote(cursor)} is for another order: ${cause}. Start again from the first page.`);
  }
  try {
    const probe = isSound ? readCursor(order, bytes.subarray(stamp.length), length) : null;
    if (probe !== null && (probe.tiebreak === 0) === (kind === 'group')) return probe;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  throw invalidRequest(`cursor ${quote(cursor)} is not one of this request's; pass "next" from the page before.`);
}

/** Where the rows that follow a cursor's own start, or in reverse end. */
export function positionPast(order: Order, cursor: string, reverse: boolean): number {
  const probe = decodeCursor(order, cursor, 'row', order.key.length);
  if (!reverse) probe.tiebreak++;
  return new Finger(order.tree).search(probe);
}

export function cursorAt(order: Order, position: number): string {
  const finger = new Finger(order.tree).moveTo(position);
  return encodeCursor(order, finger.probe(order.key.length, finger.arrival));
}

function readCursor(order: CursorKey, bytes: Buffer, length: number): Probe | null {
  const scanner = new JsonScanner(bytes);
  if (scanner.peek() !== 'array' || !scanner.enter() || scanner.value() !== 'number') return null;
  const tiebreak = Number(scanner.decodeText());
  const vectors = [];
  for (const column of order.key.slice(0, length)) {
    if (!scanner.nextElement()) return null;
    vectors.push(storable(column, { kind: scanner.value(), text: scanner.decodeText() }));
  }
  if (scanner.nextElement() || !scanner.atEnd() || !Number.isSafeInteger(tiebreak)) return null;
  return { vectors, row: 0, length, tiebreak };
}
