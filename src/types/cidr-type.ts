import type { ByteWriter } from '../base/byte-writer.ts';
import { quote } from '../base/errors.ts';
import type { JsonKind } from '../base/json-scanner.ts';
import { type Storage, Vector } from '../columns/vector.ts';
import { ADDRESS_WORDS, isIpv4, printAddress, scanAddress, scanSmallNumber } from './address-text.ts';
import { type ColumnType, Fit, printed, printQuoted } from './column-type.ts';
import { SIGN } from './words.ts';

/** The word after the first address: the length of the prefix, from 0 to 128. */
const LENGTH_WORD = ADDRESS_WORDS;
/** The length of the prefix that all IPv4 addresses share, so 10.0.0.0/8 is stored with 104. */
const IPV4_LENGTH = 96;

const WIDTH = 5;
const ADDRESS_BITS = 128;
const SLASH = 0x2f;
const STORAGE: Storage = { width: WIDTH as Storage['width'], kind: 'fixed' };

/** A network as it was written, which may have bits set past its length. */
const written = new Vector(STORAGE, 1);

/** Networks, in order of their first address and then the wider first. */
export class CidrType implements ColumnType {
  readonly name = 'cidr';
  readonly family = 'cidr';
  readonly expects = 'an IPv4 or IPv6 network such as "10.1.0.0/16" or "2001:db8::/32", or one address';
  readonly storage: Storage = STORAGE;

  accepts(kind: JsonKind): boolean {
    return kind === 'string';
  }

  parse(text: Uint8Array, start: number, end: number, target: Vector, row: number): Fit {
    if (!scanNetwork(text, start, end) || hasHostBits()) return Fit.invalid;
    for (let word = 0; word < WIDTH; word++) target.words[row * WIDTH + word] = written.words[word];
    target.setFlag(row, 0);
    return Fit.exact;
  }

  print(source: Vector, row: number, out: ByteWriter): void {
    printAddress(source.words, row * WIDTH, out);
    out.byte(SLASH);
    out.integer(prefixLength(source, row) - (isIpv4(source.words, row * WIDTH) ? IPV4_LENGTH : 0));
  }

  printJson(source: Vector, row: number, out: ByteWriter): void {
    printQuoted(this, source, row, out);
  }

  fault(text: string): string | null {
    const bytes = Buffer.from(text.trim());
    if (!scanNetwork(bytes, 0, bytes.length) || !hasHostBits()) return null;
    const { words } = written;
    for (let word = 0; word < ADDRESS_WORDS; word++) words[word] = cut(words[word], word, words[LENGTH_WORD]);
    const address = quote(text.trim().split('/')[0]);
    return `It has bits set past its length: write ${quote(printed(this, written, 0))} for the network, or ${address} for the one address.`;
  }
}

/** Whether the text is an address with a length, whatever bits it has set. */
export function isNetwork(text: string): boolean {
  const bytes = Buffer.from(text.trim());
  return bytes.includes(SLASH) && scanNetwork(bytes, 0, bytes.length);
}

/** Counted in 128 bits. */
export function prefixLength({ words }: Vector, row: number): number {
  return words[row * WIDTH + LENGTH_WORD];
}

/** The stored word at this index of an address, with the bits past a prefix of `length` cleared. */
function cut(stored: number, index: number, length: number): number {
  const kept = length - index * 32;
  return kept >= 32 ? stored : kept <= 0 ? SIGN : stored & (-1 << (32 - kept));
}

/** Fills `written`. */
function scanNetwork(text: Uint8Array, start: number, end: number): boolean {
  let slash = Math.max(start, end - '/128'.length);
  while (slash < end && text[slash] !== SLASH) slash++;
  const bits = scanAddress(text, start, slash, written.words, 0);
  const length = slash === end ? bits : scanSmallNumber(text, slash + 1, end, bits);
  written.words[LENGTH_WORD] = ADDRESS_BITS - bits + length;
  return bits > 0 && length >= 0;
}

function hasHostBits(): boolean {
  const { words } = written;
  for (let word = words[LENGTH_WORD] >> 5; word < ADDRESS_WORDS; word++) {
    if (words[word] !== cut(words[word], word, words[LENGTH_WORD])) return true;
  }
  return false;
}
