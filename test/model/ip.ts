import { isIPv4, isIPv6 } from 'node:net';
import { badValue } from './refusal.ts';

/** The URL standard writes IPv6 as RFC 5952 does, in hex throughout. */
const canonical = (address: string): string => new URL(`http://[${address}]`).hostname.slice(1, -1);

export function parseIp(text: string): bigint {
  const address = isIPv4(text) ? `::ffff:${text}` : text;
  if (!isIPv6(address) || address.includes('%')) badValue();
  const [head, tail = []] = canonical(address)
    .split('::')
    .map((side) => side.split(':').filter(Boolean));
  const groups = [...head, ...Array(8 - head.length - tail.length).fill('0'), ...tail];
  return BigInt(`0x${groups.map((group) => group.padStart(4, '0')).join('')}`);
}

const isIpv4 = (address: bigint): boolean => address >> 32n === 0xffffn;

export function printIp(address: bigint): string {
  if (isIpv4(address)) return [24n, 16n, 8n, 0n].map((shift) => (address >> shift) & 255n).join('.');
  const hex = address.toString(16).padStart(32, '0');
  return canonical(hex.replace(/.{4}(?!$)/g, '$&:'));
}

// A network is its first address times 256, plus its length among 128 bits. So networks sort as numbers do.

const leadingBits = (address: bigint, length: bigint): bigint => address >> (128n - length);

export function parseNetwork(text: string): bigint {
  const [, first, bits] = /^([^/]*)(?:\/(0|[1-9]\d*))?$/.exec(text) ?? badValue();
  const address = parseIp(first);
  const length = bits === undefined ? 128n : BigInt(bits) + (isIPv4(first) ? 96n : 0n);
  return length <= 128n && address % 2n ** (128n - length) === 0n ? address * 256n + length : badValue();
}

export function printNetwork(network: bigint): string {
  const [address, length] = [network / 256n, network % 256n];
  return `${printIp(address)}/${isIpv4(address) ? length - 96n : length}`;
}

export function networkHolds(outer: bigint, inner: bigint): boolean {
  const [first, other, length] = [outer / 256n, inner / 256n, outer % 256n];
  const sameFamily = isIpv4(first) === isIpv4(other);
  return sameFamily && length <= inner % 256n && leadingBits(first, length) === leadingBits(other, length);
}
