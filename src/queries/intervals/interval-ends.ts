import { invalidRequest, quote, quoteList } from '../../base/errors.ts';
import { BRIEF } from '../../base/memory.ts';
import type { TextView } from '../../columns/text-view.ts';
import { compareValues, type Storage, Vector } from '../../columns/vector.ts';
import type { Column } from '../../dataset/definition.ts';
import type { Order } from '../../dataset/order.ts';
import type { Leaf } from '../../tree/leaves/leaf.ts';
import { columnValues, fits, roomFor, type Values } from '../../tree/summaries/value-reader.ts';
import type { Tree } from '../../tree/tree.ts';
import { ADDRESS_WORDS } from '../../types/address-text.ts';
import { prefixLength } from '../../types/cidr-type.ts';
import { holdsNaN } from '../../types/float-type.ts';
import { SIGN } from '../../types/words.ts';

export interface EndRequest {
  readonly through?: string;
  readonly until?: string;
}

/** The column that ends each row's interval. */
export interface EndColumn {
  readonly column: Column;
  readonly isInclusive: boolean;
}

/** Where each row's interval ends, as values that compare in that order. Null stands for one that holds nothing. */
export interface IntervalEnds extends Values {
  readonly storage: Storage;
  /** Toward the intervals that start earlier. */
  readonly step: 1 | -1;
  /** Whether an interval holds its end. */
  readonly isInclusive: boolean;
  /** Writes a value of the start column as an end that is just there. */
  writePoint(source: Vector, row: number, target: Vector, at: number): void;
}

export function endColumnOf(order: Order, { through, until }: EndRequest): EndColumn | null {
  if (through !== undefined && until !== undefined) throw invalidRequest('Give through or until, not both.');
  if (through !== undefined) return { column: order.named('through', [through])[0], isInclusive: true };
  return until === undefined ? null : { column: order.named('until', [until])[0], isInclusive: false };
}

/** `takesOn` is whether the request may name the column where intervals start. */
export function checkComparable({ key }: Order, point: Column, end: Column, takesOn = false): void {
  if (point.type.name === end.type.name || (point.type.family === 'text' && end.type.family === 'text')) return;
  const start = key.find(({ slot, type }) => slot > point.slot && slot !== end.slot && type.name === end.type.name);
  let fault = `An interval ends in the type it starts in, but ${quote(end.name)} is ${end.type.name} and ${quote(point.name)} is ${point.type.name}.`;
  if (start !== undefined) {
    const remedy = `For intervals that start at ${quote(start.name)}, begin key with a value for ${quoteList(key.slice(0, start.slot).map(({ name }) => name))}`;
    fault = takesOn
      ? `Intervals would start at the sort column ${quote(point.name)}, which cannot be compared with ${quote(end.name)}. ${remedy}, or give on=${start.name} to look in every group.`
      : `${fault} ${remedy}.`;
  }
  throw invalidRequest(fault, { column: end.name });
}

/** `needer` names what asks for intervals. */
export function intervalEnds(order: Order, start: Column, end: EndColumn | null, needer: string): IntervalEnds {
  const isNetwork = start.type.family === 'cidr';
  if (isNetwork && end === null) return networkEnds(order.tree, start);
  if (isNetwork || end === null) {
    const detail = isNetwork
      ? `${quote(start.name)} is a cidr column, whose networks have their own ends; leave out through and until.`
      : `${needer} needs through or until, to name the column that ends the intervals that start at ${quote(start.name)}.`;
    throw invalidRequest(detail, { column: start.name });
  }
  checkComparable(order, start, end.column, needer === '/overlaps');
  return columnEnds(order.tree, start, end);
}

function stepOf(tree: Tree, slot: number): 1 | -1 {
  return tree.shape.signs[slot] > 0 ? -1 : 1;
}

function spareOrNew(spare: Vector | null, storage: Storage, count: number): Vector {
  return fits(spare, count) ? spare : new Vector(storage, roomFor(count), BRIEF);
}

const ADDRESS: Storage = { width: 4, kind: 'fixed' };

/** A network ends at its last address. */
function networkEnds(tree: Tree, { slot }: Column): IntervalEnds {
  const stored = columnValues(tree, slot);
  let networks: Vector | null = null;
  return {
    name: `networks ${slot}`,
    storage: ADDRESS,
    step: stepOf(tree, slot),
    isInclusive: true,
    writePoint: writeLastAddress,
    read(leaf, from, to, spare): Vector {
      networks = stored.read(leaf, from, to, networks);
      const ends = spareOrNew(spare, ADDRESS, to - from);
      for (let row = 0; row < to - from; row++) {
        if (networks.isNull(row)) ends.setNull(row);
        else writeLastAddress(networks, row, ends, row);
      }
      return ends;
    },
  };
}

function writeLastAddress(source: Vector, row: number, target: Vector, at: number): void {
  const length = prefixLength(source, row);
  for (let word = 0; word < ADDRESS_WORDS; word++) {
    const kept = length - word * 32;
    const first = source.words[row * source.width + word];
    target.words[at * ADDRESS_WORDS + word] = kept >= 32 ? first : kept <= 0 ? ~SIGN : first | (-1 >>> kept);
  }
  target.setFlag(at, 0);
}

/** UTF-8 has no such byte, so this is greater than all text. */
const OPEN_TEXT = Uint8Array.of(0xff);

/** An end that is not text has a word in front, which is 1 if it is open. */
function columnEnds(tree: Tree, start: Column, { column, isInclusive }: EndColumn): IntervalEnds {
  const isText = start.type.family === 'text';
  const isFloat = start.type.family === 'float';
  const { width } = start.type.storage;
  const storage: Storage = isText
    ? { width: 1, kind: 'text' }
    : { width: (width + 1) as Storage['width'], kind: 'fixed' };
  const storedStarts = columnValues(tree, start.slot);
  const storedEnds = columnValues(tree, column.slot);
  let starts: Vector | null = null;
  let given: Vector | null = null;
  const writePoint = (source: Vector, row: number, target: Vector, at: number): void => {
    const isOpen = source.isNull(row);
    if (isText) {
      if (isOpen) target.setText(at, OPEN_TEXT, 0, 1);
      else target.copyValue(at, source, row);
      return;
    }
    target.words[at * (width + 1)] = Number(isOpen);
    for (let word = 0; word < width; word++)
      target.words[at * (width + 1) + 1 + word] = source.words[row * width + word];
    target.setFlag(at, 0);
  };
  const showText = (leaf: Leaf, row: number, view: TextView): void => {
    if (leaf.isNull(column.slot, row)) view.show(OPEN_TEXT, 0, 1);
    else storedEnds.showText?.(leaf, row, view);
  };
  return {
    name: `intervals ${start.slot} ${isInclusive ? 'through' : 'until'} ${column.slot}`,
    storage,
    step: stepOf(tree, start.slot),
    isInclusive,
    writePoint,
    showText: isText ? showText : undefined,
    read(leaf, from, to, spare): Vector {
      starts = storedStarts.read(leaf, from, to, starts);
      given = storedEnds.read(leaf, from, to, given);
      const ends = spareOrNew(spare, storage, to - from);
      for (let row = 0; row < to - from; row++) {
        const hasStart = !starts.isNull(row) && !(isFloat && holdsNaN(starts, row));
        if (hasStart && compareValues(starts, row, given, row, 1) < Number(isInclusive))
          writePoint(given, row, ends, row);
        else ends.setNull(row);
      }
      return ends;
    },
  };
}
