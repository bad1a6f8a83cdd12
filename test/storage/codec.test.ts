import { describe, expect, it } from 'vitest';
import { REMEMBERED_KEYS } from '../../src/base/limits.ts';
import { finish } from '../../src/base/steps.ts';
import { Vector } from '../../src/columns/vector.ts';
import { Dataset, emptyContents } from '../../src/dataset/dataset.ts';
import { Definition } from '../../src/dataset/definition.ts';
import { decodeCapture, encodeCapture } from '../../src/storage/codec/capture-codec.ts';
import { datasetOf, decodeCommand, encodeCommand } from '../../src/storage/codec/command-codec.ts';
import { MalformedData, NewerFormat } from '../../src/storage/codec/format.ts';
import { newCatalog } from '../../src/storage/new-catalog.ts';
import { checkDataset } from '../support/check-tree.ts';
import { commandsOf, everyFormat2Write, everyWrite } from './every-write.ts';
import { catalogAfter, drop, idsOf, insert, keyed, NOTES, plainCapture, upTo } from './fixtures.ts';

const inFormat1 = await commandsOf(everyWrite(''));
const inFormat2 = await commandsOf(everyFormat2Write(''));
const commands = [...inFormat1, ...inFormat2];

const bytesOf = (command) => Buffer.concat(encodeCommand(command));
const decode = (...pieces) => finish(decodeCommand(pieces));
const cut = (bytes, size) =>
  upTo(Math.ceil(bytes.length / size)).map((at) => bytes.subarray(at * size, (at + 1) * size));

async function* streamOf(pieces) {
  yield* pieces;
}

async function piecesOf(capture) {
  const pieces = [];
  for await (const piece of encodeCapture(capture)) pieces.push(piece);
  return pieces;
}

const snapshotOf = async (capture) => Buffer.concat(await piecesOf(capture));
const restored = async (capture, leafCapacity) =>
  decodeCapture(streamOf(await piecesOf(capture)), newCatalog(leafCapacity));

/** A command as plain values, without the spare room of its vectors. */
function plain(value, rows = 1) {
  if (value instanceof Definition) return value.spec;
  if (value instanceof Vector) {
    const { storage, words, flags, heap } = value;
    const text = heap && [...heap.bytes.subarray(0, heap.length)];
    return [
      storage.width,
      storage.kind,
      [...words.subarray(0, rows * storage.width)],
      flags && [...flags.subarray(0, rows)],
      text,
    ];
  }
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, plain(part, value.count ?? rows)]));
}

describe('an encoded command', () => {
  it('decodes to the same command, of every kind and type, however its bytes are cut', () => {
    const kinds = 'create deleteId deleteIds deleteSelection drop insert patch patchSelection redefine'.split(' ');
    expect([...new Set(commands.map(({ kind }) => kind))].sort()).toEqual(kinds);
    for (const command of commands) {
      expect(datasetOf(encodeCommand(command))).toBe(command.dataset);
      for (const size of [1, 7, 1e6]) expect(plain(decode(...cut(bytesOf(command), size)))).toEqual(plain(command));
    }
  });

  it('is laid out as the format says', () => {
    const command = { ...insert('ab', [258], 'é'), target: 300, ties: 'first', ifMatch: 'any' };
    const conditions = '01 02 6162 01 00';
    const options = '02 00 ac02 00 01 00 00 00';
    const rows = '01 03  00 02010000 00  00 00000000 00  03 00000000 00 03 02c3a9';
    expect(bytesOf(command).toString('hex')).toBe((conditions + options + rows).replaceAll(' ', ''));
  });

  it('is in format 1 whenever that can hold it', async () => {
    const formatsOf = (list) => list.map((command) => bytesOf(command)[0]).join('');
    expect(formatsOf(inFormat1)).toMatch(/^1+$/);
    // The three of format 1 are a definition and two plain inserts. A change of definition that is refused is not logged.
    expect(formatsOf(inFormat2)).toBe('1222222222222222212212');
    const onNext = { method: 'DELETE', url: '/v1/datasets/ticks/rows?key=a&on=time&lt=3' };
    expect(formatsOf(await commandsOf([everyFormat2Write('')[0], onNext]))).toBe('11');
  });

  it('has the fields of format 2 after those of format 1', () => {
    const hexOf = (change) => bytesOf({ ...drop('a'), ...change }).toString('hex');
    const hex = (...fields) => ['02 01 61 00 00', ...fields].join('').replaceAll(' ', '');
    const [seven] = insert('a', [7]).rows.vectors;
    const [vector, one, two] = ['00 07000000 00', '000000000000f03f', '0000000000000040'];
    const update = {
      onConflict: 'update',
      update: { set: [2], add: [1], maxKeyBytes: 1 },
      guard: { column: 1, wins: 'less' },
    };
    expect(
      hexOf({ ...insert('a', []), ...update, target: 5, rows: { vectors: [seven], count: 1 }, returning: true }),
    ).toBe(hex('02 00 05 00 00 03 00 00', `01 01 ${vector}`, `01 02 01 01 ${one}`, '01 01 01', '01'));
    const expected = [
      { column: 1, value: seven },
      { column: 2, value: null },
    ];
    expect(hexOf({ kind: 'deleteId', target: 5, id: [seven], returning: false, expected })).toBe(
      hex(`05 05 01 ${vector} 00`, `01 02 01 01 ${vector} 02 00`),
    );
    expect(hexOf({ kind: 'deleteIds', target: 5, ids: { vectors: [seven], count: 1 }, returning: true })).toBe(
      hex(`07 05 01 01 ${vector} 01`),
    );
    const across = { depth: 1, from: [], to: [{ values: [seven], after: true }] };
    const selection = { from: [], to: [], start: 1, end: 2, across, keep: { end: 'tail', count: 2 } };
    const chosen = { target: 5, selection, paging: { reverse: true, skip: 1, limit: 2 }, returning: false };
    expect(
      hexOf({ kind: 'patchSelection', ...chosen, set: [], add: [{ column: 1, amount: '3' }], maxKeyBytes: 1 }),
    ).toBe(
      hex(
        `06 05 00 00 ${one} ${two} 01 ${one} ${two} 00`,
        `01 01 00 01 01 ${vector} 01`,
        `01 01 ${two}`,
        `00 01 01 0133 ${one}`,
      ),
    );
    const steps = {
      rename: [{ from: 'a', to: 'b' }],
      drop: ['c'],
      change: [{ name: 'b', nullable: true }],
      uniqueBy: [],
    };
    const add = [{ name: 'd', type: 'int8', nullable: false, value: seven }];
    expect(hexOf({ kind: 'redefine', ...steps, add, epoch: 'ms', maxKeyBytes: 1, maxValueBytes: 2 })).toBe(
      hex(
        '08 01 016100 016200',
        '01 016300',
        '01 016200 00 0101',
        `01 016400 04696e7438 00 ${vector}`,
        `00 0100 02 ${one} ${two}`,
      ),
    );
  });

  it('is in format 3 just when it has a tagged field, and keeps the field whatever its kind', () => {
    for (const command of commands) {
      expect(bytesOf({ ...command, mostRows: undefined })).toEqual(bytesOf(command));
      const bytes = bytesOf({ ...command, mostRows: 0 });
      expect([bytes[0], datasetOf([bytes])]).toEqual([3, command.dataset]);
      expect(plain(decode(bytes))).toMatchObject({ ...plain(command), mostRows: 0 });
    }
    expect(bytesOf({ ...drop('a'), mostRows: 2 }).toString('hex')).toBe(
      '03 0161 00 00  01 0000000000000040 00  01'.replaceAll(' ', ''),
    );
  });

  it('holds a filter as the values that pass', () => {
    const cuts = new Vector({ width: 1, kind: 'fixed' }, Int32Array.of(7));
    const where = [{ column: 2, passes: { cuts, count: 1, regions: Uint8Array.of(0, 1, 1), hasNull: false } }];
    const command = { ...commands.find(({ kind }) => kind === 'deleteSelection'), where };
    const bytes = bytesOf(command);
    expect(bytes[0]).toBe(3);
    expect(bytes.toString('hex')).toContain('03 01 02 01 000700000000 000101 00  00 04'.replaceAll(' ', ''));
    expect(plain(decode(bytes).where)).toEqual(plain(where));
  });

  it('holds named orders as tagged fields', () => {
    const [created, changed, deleted] = ['create', 'redefine', 'deleteSelection'].map((kind) =>
      commands.find((command) => command.kind === kind),
    );
    const definition = new Definition({ columns: [{ name: 'a', type: 'bool' }], sortBy: ['a'], orders: { x: ['-a'] } });
    for (const [command, hex] of [
      [{ ...created, definition }, '00 02 01 0178 01 022d006100 00'],
      [{ ...changed, orders: { x: ['a'], y: null } }, '04 01 02 0178 0101016100 0179 00  00 08'],
      [{ ...deleted, order: 'x' }, '05 0178  00 04'],
    ]) {
      const bytes = bytesOf(command);
      expect(bytes[0]).toBe(3);
      expect(bytes.toString('hex')).toContain(hex.replaceAll(' ', ''));
      expect(bytesOf(decode(bytes))).toEqual(bytes);
    }
  });

  it('is of a newer format if it or its definition has an unknown tag', () => {
    for (const hex of ['0301610000 63', '0301610000 00  00 00 63']) {
      const read = () => decode(Buffer.from(hex.replaceAll(' ', ''), 'hex'));
      expect(read).toThrow(NewerFormat);
      expect(read).toThrow('unknown tag 99');
    }
  });

  it('keeps half a surrogate pair in a warning', () => {
    expect(decode(bytesOf({ ...insert('a', []), warnings: ['\ud83d…'] })).warnings).toEqual(['\ud83d…']);
  });

  it('hands out large vectors without copying them, and decodes them into memory of their own', () => {
    const command = insert('a', upTo(5000), 'x'.repeat(500));
    const pieces = encodeCommand(command);
    const { words, heap } = command.rows.vectors[2];
    for (const { buffer } of [words, heap.bytes]) expect(pieces.some((piece) => piece.buffer === buffer)).toBe(true);
    const bytes = Buffer.concat(pieces);
    const decoded = decode(bytes);
    bytes.fill(0);
    expect(bytesOf(decoded).equals(Buffer.concat(pieces))).toBe(true);
  });

  it('is not spoilt by an earlier command that could not be encoded', () => {
    expect(() => encodeCommand({ ...insert('a', []), target: -1 })).toThrow(RangeError);
    expect(decode(bytesOf(drop('b')))).toEqual(drop('b'));
  });

  it('is refused when it is cut short anywhere, or has bytes left over', () => {
    for (const wanted of ['patch', 'patchSelection', 'redefine']) {
      const bytes = bytesOf(commands.find(({ kind }) => kind === wanted));
      for (const length of upTo(bytes.length)) expect(() => decode(bytes.subarray(0, length))).toThrow(MalformedData);
      expect(() => decode(bytes, Buffer.of(0))).toThrow(MalformedData);
    }
  });

  it('is refused by name when it is of a newer format', () => {
    expect(() => decode(Buffer.of(4, 0xff))).toThrow(NewerFormat);
    expect(() => datasetOf([Buffer.of(4, 0xff)])).toThrow('format 4');
  });
});

describe('an encoded capture', () => {
  it.each([
    [2, 512],
    [512, 2],
    [4, 3],
    [512, 512],
  ])('from leaves of %i rows restores to leaves of %i, with every kind of receipt', async (written, read) => {
    const catalog = catalogAfter(commands, written);
    const captures = catalog.names().map((name) => catalog.capture(name));
    const kinds = captures.flatMap((capture) => plainCapture(capture).receipts.map(([, , { kind }]) => kind));
    expect([...new Set(kinds)].sort()).toEqual(['defined', 'deleted', 'dropped', 'inserted', 'patched', 'updated']);
    for (const capture of captures) {
      const copy = await decodeCapture(streamOf(cut(await snapshotOf(capture), 13)), newCatalog(read));
      expect(plainCapture(copy)).toEqual(plainCapture(capture));
      expect(copy.position).toBe(capture.position);
      if (copy.dataset !== null) checkDataset(copy.dataset);
    }
  });

  it('is in format 2 only for a cidr column, a changed order, or a remembered answer of a new kind', async () => {
    const formatAfter = async (name, list) => (await snapshotOf(catalogAfter(list).capture(name)))[0];
    const unkeyed = inFormat2.map((command) => ({ ...command, idempotency: null }));
    expect(await formatAfter('wide', inFormat1)).toBe(1);
    expect(await formatAfter('ticks', unkeyed)).toBe(1);
    expect(await formatAfter('ticks', inFormat2)).toBe(2);
    expect(await formatAfter('nets', unkeyed)).toBe(2);
    expect(await formatAfter('nets', [...unkeyed, drop('nets')])).toBe(1);
    expect(await formatAfter('nets', [...inFormat2, drop('nets')])).toBe(2);
    expect(await formatAfter('shape', inFormat2.slice(0, -1))).toBe(1);
    expect(await formatAfter('shape', unkeyed)).toBe(2);
  });

  it('is in format 1 again once the answers of a new kind are forgotten', async () => {
    const catalog = catalogAfter([keyed('new', { ...insert('a', [1]), returning: true })]);
    const { receipts } = catalog.capture('a');
    const outcome = { kind: 'dropped', version: 2 };
    for (const key of upTo(REMEMBERED_KEYS - 1)) finish(receipts.add({ key: String(key), fingerprint: '', outcome }));
    expect(receipts.format).toBe(2);
    finish(receipts.add({ key: 'last', fingerprint: '', outcome }));
    expect(receipts.format).toBe(1);
  });

  it('keeps arrival numbers past 32 bits', async () => {
    const catalog = newCatalog(4);
    const dataset = new Dataset(NOTES, 1, 1, { ...emptyContents(NOTES, catalog.leaves), nextArrival: 2 ** 31 - 3 });
    catalog.restore({ name: 'a', version: 1, position: 1, dataset, receipts: [] });
    finish(catalog.apply(insert('a', upTo(9)), 2 ** 40));
    const copy = await restored(catalog.capture('a'), 512);
    expect(plainCapture(copy).dataset.rows.map(([arrival]) => arrival)).toEqual(upTo(9, 2 ** 31 - 3));
    expect(copy.position).toBe(2 ** 40);
  });

  it('holds no text of a deleted or replaced row', async () => {
    const remove = { ...drop('a'), kind: 'deleteId', target: 1, id: [insert('a', [2]).rows.vectors[0]] };
    const replace = { ...insert('a', [3], 'public'), onConflict: 'replace' };
    const before = [insert('a', [1], 'public'), insert('a', [2, 3], 'secret')];
    const snapshotAfter = async (writes) => String(await snapshotOf(catalogAfter(writes).capture('a')));
    expect(await snapshotAfter(before)).toContain('secret');
    expect(await snapshotAfter([...before, { ...remove, returning: false }, replace])).not.toContain('secret');
  });

  it('comes in bounded pieces, however large its values and receipts', async () => {
    const capture = catalogAfter([keyed('k', insert('a', upTo(5), 'x'.repeat(700_000)))], 512).capture('a');
    const outcome = { ...finish(capture.receipts.find('k').outcome()), positions: Float64Array.from(upTo(70_000)) };
    finish(capture.receipts.add({ key: 'many', fingerprint: '', outcome }));
    const pieces = await piecesOf(capture);
    expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThanOrEqual(512 * 1024);
    const copy = await decodeCapture(streamOf(pieces), newCatalog(512));
    expect(JSON.stringify(plainCapture(copy)) === JSON.stringify(plainCapture(capture))).toBe(true);
  });

  it('restores to packed leaves', async () => {
    const { dataset } = await restored(catalogAfter([insert('a', upTo(2000))], 512).capture('a'), 512);
    expect([dataset.count, dataset.openBytes]).toEqual([2000, 0]);
    expect(dataset.memoryBytes).toBeLessThan(dataset.rawBytes / 2);
  });

  it('shows its own version, whatever is written while it is encoded', async () => {
    const catalog = catalogAfter([insert('a', [1, 2])]);
    const capture = catalog.capture('a');
    finish(catalog.apply({ ...insert('a', [0]), ties: 'first' }, 2));
    catalog.restore(await restored(capture, 4));
    expect(idsOf(catalog, 'a')).toEqual([1, 2]);
  });

  it('is refused when it is cut short anywhere, has bytes left over, or is of a newer format', async () => {
    const bytes = await snapshotOf(catalogAfter([keyed('k', insert('a', [1]))]).capture('a'));
    const read = (...pieces) => decodeCapture(streamOf(pieces), newCatalog(4));
    for (const length of upTo(bytes.length))
      await expect(read(bytes.subarray(0, length))).rejects.toThrow(MalformedData);
    await expect(read(bytes, Buffer.of(0))).rejects.toThrow(MalformedData);
    await expect(read(Buffer.of(4), bytes.subarray(1))).rejects.toThrow(NewerFormat);
  });
});
