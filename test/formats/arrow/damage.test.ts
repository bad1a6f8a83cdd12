import { isUtf8 } from 'node:buffer';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal } from '../../../src/base/errors.ts';
import { counts, creation, fixture, ipc, periods, read, refusalOf, textsOf, uuids, wideIntegers } from './support.ts';

const SEED = 20_240_301;
const RUNS = 300;
const texts = (...values) => arrow.vectorFromArray(values, new arrow.Utf8());

function replaced(bytes, from, to) {
  const copy = Buffer.from(bytes);
  copy.set(to, copy.lastIndexOf(Buffer.from(from)));
  return copy;
}

test.each(['stream', 'file'])('a %s cut short anywhere is refused, between batches too', async (format) => {
  const body = ipc({ k: texts('a').concat(texts('b')) }, format);
  for (let length = 0; length < body.length; length++) {
    expect((await refusalOf(read(body.subarray(0, length), creation('k')))).code).toBe('invalid_request');
  }
});

test('two streams joined are refused rather than half loaded', async () => {
  const body = ipc({ k: texts('a') });
  expect((await refusalOf(read(Buffer.concat([body, body]), creation('k')))).detail).toContain('bytes follow');
});

test.each([
  ['k,v\n1,2\n', 'another format'],
  ['PAR1\0\0\0\0PAR1', 'rankline load NAME file.parquet'],
])('%j is refused as not Arrow', async (text, detail) => {
  expect((await refusalOf(read(Buffer.from(text), creation('k')))).detail).toContain(detail);
});

test('text that is not UTF-8, or is cut inside a character, is refused by row and column', async () => {
  const body = ipc({ k: texts('abc', 'é', 'z') });
  const offsets = (...values) => new Uint8Array(Int32Array.from(values).buffer);
  for (const damaged of [replaced(body, 'é', [0xc0, 0x80]), replaced(body, offsets(3, 5, 6), offsets(3, 4, 6))]) {
    expect(await refusalOf(read(damaged, creation('k')))).toMatchObject({ code: 'invalid_value', row: 1, column: 'k' });
  }
  for (const end of [2, 99, -1]) {
    const refusal = await refusalOf(read(replaced(body, offsets(3, 5, 6), offsets(3, end, 6)), creation('k')));
    expect(refusal).toMatchObject({ detail: expect.stringContaining('offsets'), row: 1, column: 'k' });
  }
});

test.each([3, -1])('the index %i into a dictionary of three is refused', async (index) => {
  const k = arrow.vectorFromArray(['a', 'b', 'c']);
  k.data[0].values[2] = index;
  expect(await refusalOf(read(ipc({ k }), creation('k')))).toMatchObject({ code: 'invalid_request', row: 2 });
});

test.each([799_999n, 800_008n, 2n ** 40n, -2n])(
  'a compressed buffer that says it holds %i bytes is refused',
  async (size) => {
    const bytesOf = (value) => new Uint8Array(BigInt64Array.of(value).buffer);
    const body = replaced(fixture('long-zstd.arrows'), bytesOf(800_000n), bytesOf(size));
    expect((await refusalOf(read(body, creation('k')))).code).toBe('invalid_request');
  },
);

test('a stream with no end marker loads its whole batches under lenient, and no part of one', async () => {
  const body = ipc({ k: texts('a').concat(texts('b')) });
  expect((await refusalOf(read(body.subarray(0, -8), creation('k')))).detail).toContain('lenient=true');
  const loads = [];
  for (let length = 0; length < body.length; length++) {
    const loaded = await read(body.subarray(0, length), creation('k'), { hints: { lenient: true } }).catch((e) => e);
    if (loaded instanceof Error) expect(loaded.code).toBe('invalid_request');
    else loads.push([textsOf(loaded).k, loaded.warnings]);
  }
  const warnings = [expect.stringContaining('no end-of-stream marker')];
  expect(loads).toEqual([[], ['a'], ['a', 'b']].map((rows) => [rows, warnings]));
});

const SIZES = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8(), null, true);
const MADE = {
  uuids: uuids(['00112233-4455-6677-8899-aabbccddeeff', null]),
  periods: periods('Q-MAR', [219n, null, -1n]),
  int128: wideIntegers('int128', [-1n, 2n ** 100n]),
  clocks: ipc({ v: counts(new arrow.TimeSecond(), [1n, null]), d: counts(new arrow.DurationNanosecond(), [-1n, 1n]) }),
  spelled: ipc({
    v: texts('$5', '-', '$1,200.50'),
    size: arrow.vectorFromArray(['S', 'XL', 'M'], SIZES),
    local: counts(new arrow.TimestampSecond(), [1n, null, 2n]),
    blob: arrow.vectorFromArray([Uint8Array.of(1), null, Uint8Array.of()], new arrow.Binary()),
  }),
};

test.each(Object.entries(MADE))(
  '%s with bytes changed, read leniently, is refused as bad input or loads',
  async (name, original) => {
    const hints = { lenient: true, null: ['-1'], omit: ['blob'], timeZone: 'Europe/Paris' };
    const target = creation('v', name === 'int128' ? { v: 'decimal(38,0)' } : {});
    const { count } = (await read(original, target, { hints })).rows;
    const change = fc.tuple(
      fc.nat(original.length - 1),
      fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff)),
    );
    const outcomes = new Set();
    for (const changes of fc.sample(fc.noBias(fc.array(change, { minLength: 1, maxLength: 3 })), {
      seed: SEED,
      numRuns: RUNS,
    })) {
      const body = Buffer.from(original);
      for (const [at, byte] of changes) body[at] = byte;
      const loaded = await read(body, target, { hints, memoryBytes: 16 << 20 }).catch((error) => error);
      outcomes.add(loaded instanceof Error);
      if (loaded instanceof Error) expect(loaded, JSON.stringify(changes)).toBeInstanceOf(Refusal);
      else expect(textsOf(loaded).v, JSON.stringify(changes)).toHaveLength(count);
    }
    expect(outcomes.size).toBe(2);
  },
);

test.each([
  'rare-types.arrows',
  'deltas.arrows',
  'polars.arrows',
  'polars-lz4.arrow',
  'pyarrow-lz4.arrow',
  'pyarrow-zstd.arrow',
])('%s with bytes changed is refused as bad input, or loads all its rows as valid values', async (name) => {
  const original = fixture(name);
  const { count } = (await read(original, creation('k'))).rows;
  // The ends hold most of the metadata.
  const place = fc.oneof(fc.nat(original.length - 1), fc.integer({ min: -600, max: 600 }));
  const change = fc.tuple(place, fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff)));
  let refused = 0;
  for (const changes of fc.sample(fc.noBias(fc.array(change, { minLength: 1, maxLength: 3 })), {
    seed: SEED,
    numRuns: 200,
  })) {
    const body = Buffer.from(original);
    for (const [at, byte] of changes) body[(at + body.length) % body.length] = byte;
    const loaded = await read(body, creation('k'), { memoryBytes: 16 << 20 }).catch((error) => error);
    if (loaded instanceof Error) {
      expect(loaded, JSON.stringify(changes)).toBeInstanceOf(Refusal);
      expect(['invalid_request', 'invalid_value'], loaded.message).toContain(loaded.code);
      refused++;
      continue;
    }
    expect(loaded.rows.count, JSON.stringify(changes)).toBe(count);
    const columns = textsOf(loaded);
    for (const { name, type, index } of loaded.definition.columns) {
      const vector = loaded.rows.vectors[index];
      const isValid = (text, row) =>
        text === null || isUtf8(vector.textBytes.subarray(vector.textStart(row), vector.textEnd(row)));
      if (type.name === 'json') expect(() => JSON.parse(`[${columns[name].map(String)}]`)).not.toThrow();
      if (vector.heap !== null) expect(columns[name].every(isValid)).toBe(true);
    }
  }
  expect(refused).toBeGreaterThan(30);
});

test('a file whose footer lists no batches is refused if it has some, and loads if it has none', async () => {
  const body = Buffer.from(ipc({ k: texts('x'.repeat(500)) }, 'file'));
  const footer = body.length - 10 - body.readInt32LE(body.length - 10);
  const root = footer + body.readInt32LE(footer);
  // The table's directory is cut to its version and schema.
  body.writeUInt16LE(8, root - body.readInt32LE(root));
  expect((await refusalOf(read(body, creation('k')))).detail).toContain('leaves out');
  expect((await read(ipc({ k: texts() }, 'file'), creation('k'))).rows.count).toBe(0);
});

test('a Zstandard window is charged to the memory budget, and bodies decode side by side', async () => {
  const body = fixture('long-zstd.arrows');
  const frame = [0x28, 0xb5, 0x2f, 0xfd];
  // A frame of unstated size with a window of 128 MiB, and a first block of one byte.
  const wide = replaced(body, frame, [...frame, 0, 0x88, 8, 0, 0, 65]);
  expect((await refusalOf(read(wide, creation('k'), { memoryBytes: 64 << 20 }))).code).toBe('out_of_space');
  const loads = await Promise.all([1, 2, 3].map(() => read(body, creation('k'))));
  for (const { rows } of loads) expect(rows.vectors[0].words.every((word, row) => word === row % 251)).toBe(true);
});
