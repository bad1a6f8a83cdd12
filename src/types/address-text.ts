// IP addresses between text and the four words that `ip` and `cidr` store: 128 bits, with IPv4 at `::ffff:a.b.c.d`.
import type { ByteWriter } from '../base/byte-writer.ts';
import { HEX_DIGITS } from '../base/json-string.ts';
import { SIGN } from './words.ts';

export const ADDRESS_WORDS = 4;

const GROUPS = 8;
const IPV4_MARK = 0xffff ^ SIGN;
const [POINT, COLON] = [0x2e, 0x3a];

const groups = new Uint16Array(GROUPS);

/** Stores an address from `words[at]` on, and returns the bits of its spelling: 32 or 128. With 0, nothing was stored. */
export function scanAddress(text: Uint8Array, start: number, end: number, words: Int32Array, at: number): number {
  const version4 = scanIpv4(text, start, end);
  if (version4 >= 0) {
    words[at] = SIGN;
    words[at + 1] = SIGN;
    words[at + 2] = IPV4_MARK;
    words[at + 3] = version4 ^ SIGN;
    return 32;
  }
  if (!scanIpv6(text, start, end)) return 0;
  for (let word = 0; word < ADDRESS_WORDS; word++) {
    words[at + word] = ((groups[word * 2] << 16) | groups[word * 2 + 1]) ^ SIGN;
  }
  return 128;
}

export function isIpv4(words: Int32Array, at: number): boolean {
  return words[at + 2] === IPV4_MARK && words[at + 1] === SIGN && words[at] === SIGN;
}

export function printAddress(words: Int32Array, at: number, out: ByteWriter): void {
  if (isIpv4(words, at)) {
    for (let shift = 24; shift >= 0; shift -= 8) {
      out.integer(((words[at + 3] ^ SIGN) >>> shift) & 255);
      if (shift > 0) out.byte(POINT);
    }
    return;
  }
  for (let group = 0; group < GROUPS; group++) {
    groups[group] = (words[at + (group >> 1)] ^ SIGN) >>> (group % 2 === 0 ? 16 : 0);
  }
  printIpv6(out);
}

/** A whole number up to `max`, or -1. It has no leading zeros: other software reads them as octal. */
export function scanSmallNumber(text: Uint8Array, start: number, end: number, max: number): number {
  if (start === end || end - start > 3 || (text[start] === 0x30 && end - start > 1)) return -1;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = text[at] - 0x30;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value <= max ? value : -1;
}

/** The address as a number, or -1. */
function scanIpv4(text: Uint8Array, start: number, end: number): number {
  if (end - start > '255.255.255.255'.length) return -1;
  let address = 0;
  let at = start;
  for (let part = 0; part < 4; part++, at++) {
    const first = at;
    while (at < end && text[at] !== POINT) at++;
    const value = scanSmallNumber(text, first, at, 255);
    if (value < 0 || (at === end) !== (part === 3)) return -1;
    address = address * 256 + value;
  }
  return address;
}

/** Fills `groups`. */
function scanIpv6(text: Uint8Array, start: number, end: number): boolean {
  const startsWithGap = end - start >= 2 && text[start] === COLON && text[start + 1] === COLON;
  /** How many groups come before the `::`. */
  let gap = startsWithGap ? 0 : -1;
  let count = 0;
  for (let at = startsWithGap ? start + 2 : start; at < end; ) {
    const first = at;
    let group = 0;
    for (; at < end && at < first + 4 && HEX_DIGITS[text[at]] >= 0; at++) group = group * 16 + HEX_DIGITS[text[at]];
    if (at === first || count === GROUPS) return false;
    if (at < end && text[at] === POINT) {
      const tail = scanIpv4(text, first, end);
      if (tail < 0 || count > GROUPS - 2) return false;
      groups[count++] = tail >>> 16;
      groups[count++] = tail;
      break;
    }
    groups[count++] = group;
    if (at === end) break;
    if (text[at++] !== COLON || at === end) return false;
    if (text[at] !== COLON) continue;
    if (gap >= 0) return false;
    gap = count;
    at++;
  }
  if (gap < 0) return count === GROUPS;
  const gapEnd = gap + GROUPS - count;
  groups.copyWithin(gapEnd, gap, count).fill(0, gap, gapEnd);
  return count < GROUPS;
}

/** Prints `groups` by RFC 5952: the longest run of two or more zero groups is elided, the first on a tie. */
function printIpv6(out: ByteWriter): void {
  let longest = 1;
  let gapEnd = -1;
  for (let index = 0, run = 0; index < GROUPS; index++) {
    run = groups[index] === 0 ? run + 1 : 0;
    if (run > longest) [longest, gapEnd] = [run, index + 1];
  }
  for (let index = 0; index < GROUPS; index++) {
    if (index === gapEnd - longest) out.ascii('::');
    if (index >= gapEnd - longest && index < gapEnd) continue;
    if (index > 0 && index !== gapEnd) out.byte(COLON);
    out.ascii(groups[index].toString(16));
  }
}
