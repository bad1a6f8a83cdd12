// Clusters hold these names and bytes. Each expected value is spelled out from docs/storage-format.md, and never changes.
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeCapture } from '../../src/storage/codec/capture-codec.ts';
import { encodeCommand } from '../../src/storage/codec/command-codec.ts';
import { MalformedData, NewerFormat } from '../../src/storage/codec/format.ts';
import { bodiesOf, commandEntry, decodeBatch } from '../../src/storage/jetstream/batch.ts';
import { datasetOf, namesOf } from '../../src/storage/jetstream/names.ts';
import { decodeRecord, encodeRecord } from '../../src/storage/jetstream/record.ts';
import { decodeSnapshot, encodeAnnouncement, encodeSnapshot } from '../../src/storage/jetstream/snapshot.ts';
import { newCatalog } from '../../src/storage/new-catalog.ts';

const WRITER = '000102030405060708090a0b0c0d0e0f';
const DROP = { kind: 'drop', dataset: 'd', ifMatch: null, idempotency: null };
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

function recordBytes(start, rest) {
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(hex(start + rest)));
  return Buffer.concat([hex(start), checksum, hex(rest)]);
}

async function joined(pieces) {
  const all = [];
  for await (const piece of pieces) all.push(piece);
  return Buffer.concat(all);
}

test('a name becomes a token with no dot and no capital', () => {
  expect(namesOf('Fx.rates_2-b')).toEqual({
    stream: 'rankline_log__fx_0rates__2-b',
    logSubject: 'rankline.log._fx_0rates__2-b',
    snapshotSubject: 'rankline.snapshot._fx_0rates__2-b',
    objectPrefix: '_fx_0rates__2-b/',
  });
});

test("every dataset is found again by its stream's name, and other streams are passed over", () => {
  const names = fc.stringMatching(/^[Aa0][Aa0_.-]{0,63}$/);
  fc.assert(
    fc.property(names, (name) => datasetOf(namesOf(name).stream) === name),
    { seed: 8 },
  );
  for (const stream of ['orders', 'rankline_log_', 'rankline_log_A', 'rankline_log_a_1', 'other_prefix_abc']) {
    expect(datasetOf(stream)).toBeNull();
  }
});

test.for(['part', 'commit', 'abandon', 'snapshot'].map((kind, index) => [kind, index + 1]))(
  'a %s record is a 40-byte header and its body',
  ([kind, code]) => {
    const record = { kind, writer: WRITER, batch: 2 ** 40 + 1, basis: 258, index: 3, body: hex('cafe') };
    const bytes = recordBytes(`524c 01 0${code}`, `${WRITER} 010000000001 020100000000 03000000 cafe`);
    expect(encodeRecord(record)).toEqual(bytes);
    expect(decodeRecord(bytes)).toEqual(record);
  },
);

test('a record with any byte changed, or cut anywhere, is refused', () => {
  const bytes = recordBytes('524c 01 02', `${WRITER} 010000000000 000000000000 00000000 cafe`);
  for (let at = 0; at < bytes.length; at++) {
    const changed = Buffer.from(bytes).fill(bytes[at] ^ 2, at, at + 1);
    expect(() => decodeRecord(changed)).toThrow(at === 2 ? NewerFormat : MalformedData);
    expect(() => decodeRecord(bytes.subarray(0, at))).toThrow(MalformedData);
  }
});

test('a batch is entries of a kind, a length and a command, cut anywhere', async () => {
  const command = Buffer.concat(encodeCommand(DROP));
  const pieces = [...commandEntry(DROP), ...commandEntry(DROP)];
  expect(Buffer.concat(pieces)).toEqual(Buffer.from([0, command.length, ...command, 0, command.length, ...command]));
  for (let size = 1; size <= 2 * command.length + 5; size++) {
    const cut = [...bodiesOf(pieces, size)];
    expect(cut.findIndex(({ isLast }) => isLast)).toBe(Math.ceil((2 * command.length + 4) / size) - 1);
    const bodies = cut.map(({ body }) => body);
    expect(await decodeBatch(bodies, 'd', newCatalog(4))).toEqual([DROP, DROP]);
  }
});

test("a write for one dataset is refused in another's stream", async () => {
  await expect(decodeBatch(commandEntry(DROP), 'other', newCatalog(4))).rejects.toThrow('for another dataset');
});

test('a snapshot is its bookmark, its ledger and a capture', async () => {
  const capture = { name: 'd', version: 2, position: 5, dataset: null, receipts: [] };
  const snapshot = {
    bookmark: { position: 300, origin: 'o', mark: 'm' },
    ledger: {
      forgottenAt: 1,
      writers: [{ writer: 'w', batch: 7, position: 9 }],
      open: [{ writer: 'w', batch: 7, parts: [hex('cafe')] }],
    },
    capture,
  };
  const head = hex('01 ac02 016f 016d 01  01 0177 07 09  01 0177 07 01 02cafe');
  const bytes = Buffer.concat([head, await joined(encodeCapture(capture))]);
  expect(await joined(encodeSnapshot(snapshot))).toEqual(bytes);
  expect(await decodeSnapshot([bytes.subarray(0, 3), bytes.subarray(3)], newCatalog(4))).toEqual(snapshot);
});

test("an announcement is a snapshot's position and the name of its object", () => {
  expect(encodeAnnouncement(WRITER, { position: 300, object: 'd/' })).toEqual(
    recordBytes('524c 01 04', `${WRITER} 000000000000 000000000000 00000000 ac02 02642f`),
  );
});
