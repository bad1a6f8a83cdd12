// A bare key is one that `keepKeys` holds after its answer has gone. What is stored of it is part of the format.
import { hash } from 'node:crypto';
import type { Remembered } from '../../writes/receipts.ts';
import type { FieldReader } from '../codec/field-reader.ts';
import type { FieldWriter } from '../codec/field-writer.ts';
import { MalformedData } from '../codec/format.ts';
import type { Section } from '../codec/sections.ts';
import { ADDED_AT, ENTRY_BYTES, type KeyQueue, WIDE } from './key-queue.ts';

// An entry begins with the start of the key's SHA-256. Then come the start of the fingerprint, and the version.
const FINGERPRINT = 12;
const VERSION = 18;
export const BARE_KEY_BYTES = VERSION + WIDE;

const entry = Buffer.alloc(ENTRY_BYTES);

/** `head` is at the start of the key's receipt. */
export function addBareKey(keys: KeyQueue, head: FieldReader, addedAt: number): void {
  const digest = digestOf(head.text());
  entry.write(digest + head.text().padEnd(VERSION - FINGERPRINT), 0, VERSION, 'latin1');
  entry.writeUIntLE(head.count(), VERSION, WIDE);
  entry.writeUIntLE(addedAt, ADDED_AT, WIDE);
  keys.push(digest, entry);
}

export function findBareKey(keys: KeyQueue, key: string): Remembered | undefined {
  if (keys.length === 0) return undefined;
  const digest = digestOf(key);
  const index = keys.find(digest, (at) => keys.from(at).toString('latin1', 0, FINGERPRINT) === digest);
  if (index < 0) return undefined;
  const fingerprint = keys.from(index).toString('latin1', FINGERPRINT, VERSION).trimEnd();
  return { fingerprint, version: keys.number(index, VERSION), outcome: null };
}

export function* bareKeySections(out: FieldWriter, keys: KeyQueue): Generator<Section> {
  for (let index = 0; index < keys.length; ) {
    const entries = keys.from(index);
    for (let at = 0; at < entries.length; at += ENTRY_BYTES) out.bytes(entries.subarray(at), BARE_KEY_BYTES);
    index += entries.length / ENTRY_BYTES;
    yield out.take();
  }
}

/** Reads a section of at most `left` keys, and returns how many it had. */
export function readBareKeys(input: FieldReader, keys: KeyQueue, left: number, addedAt: number): number {
  const bytes = Buffer.concat(input.views(input.remaining));
  const count = bytes.length / BARE_KEY_BYTES;
  if (!Number.isInteger(count) || count < 1 || count > left) throw new MalformedData(`a section has ${count} keys`);
  entry.writeUIntLE(addedAt, ADDED_AT, WIDE);
  for (let at = 0; at < bytes.length; at += BARE_KEY_BYTES) {
    bytes.copy(entry, 0, at, at + BARE_KEY_BYTES);
    keys.push(entry.toString('latin1', 0, FINGERPRINT), entry);
  }
  return count;
}

function digestOf(key: string): string {
  return hash('sha256', key, 'binary').slice(0, FINGERPRINT);
}
