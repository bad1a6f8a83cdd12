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

export function printIp(address: bigint): string {
  if (address >> 32n === 0xffffn) return [24n, 16n, 8n, 0n].map((shift) => (address >> shift) & 255n).join('.');
  const hex = address.toString(16).padStart(32, '0');
  return canonical(hex.replace(/.{4}(?!$)/g, '$&:'));
}
