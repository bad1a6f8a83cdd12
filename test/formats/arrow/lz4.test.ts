import fc from 'fast-check';
import lz4js from 'lz4js';
import { expect, test } from 'vitest';
import xxhash from 'xxhash-wasm';
import { Refusal } from '../../../src/base/errors.ts';
import { finish } from '../../../src/base/steps.ts';
import { lz4Decoder } from '../../../src/formats/arrow/lz4.ts';

const decoder = await lz4Decoder();
const { h32Raw } = await xxhash();

function decode(frames, size) {
  const output = Buffer.alloc(size);
  finish(decoder(frames, output));
  return output;
}

const word = (value) => new Uint8Array(Uint32Array.of(value).buffer);

/** A frame of linked blocks with every optional part. */
function checkedFrame(blocks, content) {
  const descriptor = Buffer.from([0x5c, 0x40, ...word(content.length), ...word(0)]);
  return Buffer.concat([
    word(0x184d2204),
    descriptor,
    Uint8Array.of(h32Raw(descriptor) >>> 8),
    ...blocks.flatMap(({ bytes, isRaw }) => [word(bytes.length + (isRaw ? 2 ** 31 : 0)), bytes, word(h32Raw(bytes))]),
    word(0),
    word(h32Raw(content)),
  ]);
}

test('whatever lz4js compresses comes back, and only at its own size', () => {
  const stretch = fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' }), fc.nat(40_000));
  const property = fc.property(fc.array(stretch, { minLength: 1 }), (stretches) => {
    const content = Buffer.concat(stretches.map(([pattern, size]) => Buffer.alloc(size + 1, pattern)));
    const frame = Uint8Array.from(lz4js.compress(content));
    expect(decode(frame, content.length).equals(content)).toBe(true);
    expect(() => decode(frame, content.length + 1)).toThrow(Refusal);
    expect(() => decode(frame, content.length - 1)).toThrow(Refusal);
  });
  fc.assert(property, { seed: 4, numRuns: 60 });
});

const CONTENT = Buffer.from('abcabcabcabvwxyz');
const FRAME = checkedFrame(
  [{ bytes: Buffer.from('abc'), isRaw: true }, { bytes: Buffer.from([0x04, 3, 0, 0x50, ...Buffer.from('vwxyz')]) }],
  CONTENT,
);

test('a match reaches into the block before, and frames may follow each other', () => {
  expect(`${decode(Buffer.concat([FRAME, FRAME]), 2 * CONTENT.length)}`).toBe(`${CONTENT}${CONTENT}`);
});

test('with checksums, a frame is refused whichever byte is changed and wherever it is cut', () => {
  for (let at = 0; at < FRAME.length; at++) {
    expect(() => decode(FRAME.with(at, FRAME[at] ^ 0x10), CONTENT.length)).toThrow(Refusal);
    expect(() => decode(FRAME.subarray(0, at), CONTENT.length)).toThrow(Refusal);
  }
});

test.each([0, 2])('a match at distance %i after one byte is refused', (distance) => {
  const content = Buffer.alloc(5);
  const frame = checkedFrame([{ bytes: Buffer.from([0x10, 0, distance, 0, 0]) }], content);
  expect(() => decode(frame, content.length)).toThrow(Refusal);
});
