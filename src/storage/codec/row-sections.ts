import { BRIEF } from '../../base/memory.ts';
import type { Storage } from '../../columns/vector.ts';
import { Chunk } from '../../tree/leaves/chunk.ts';
import { type Leaf, NEW_LEAF_TEXT_BYTES, packedParts, unpacked } from '../../tree/leaves/leaf.ts';
import type { Shape } from '../../tree/tree.ts';
import type { FieldReader } from './field-reader.ts';
import type { FieldWriter } from './field-writer.ts';
import { MalformedData } from './format.ts';
import { PIECE_BYTES, type Section, type SectionReader } from './sections.ts';
import { readIntoVector, writeVector } from './vector-codec.ts';

/** A section for each leaf, or several for a heavy one. Where they are cut means nothing to a reader. */
export function* rowSections(out: FieldWriter, leaves: Iterable<Leaf>): Generator<Section> {
  for (const leaf of leaves) {
    for (const { vectors, arrivals, length } of lightParts(unpacked(leaf))) {
      out.count(length);
      out.flag(arrivals instanceof Float64Array);
      out.numbers(arrivals, length);
      for (const vector of vectors) writeVector(out, vector, length);
      yield out.take();
    }
  }
}

/** Reads sections until it has `count` rows, as packed leaves of the shape. */
export async function readLeaves(sections: SectionReader, shape: Shape, count: number): Promise<Leaf[]> {
  const { storages, leafCapacity, layout } = shape;
  const leaves: Leaf[] = [];
  let last: Chunk | null = null;
  for (let left = count; left > 0; ) {
    const chunk = await sections.read((input) => readChunk(input, storages, left));
    left -= chunk.length;
    const length: number = (last?.length ?? 0) + chunk.length;
    if (last !== null && length <= leafCapacity && last.textBytes + chunk.textBytes <= NEW_LEAF_TEXT_BYTES) {
      const joined = layout.newChunk(length, 0, BRIEF);
      for (const part of [last, chunk]) joined.insertRows(joined.length, part, 0, part.length);
      last = joined;
      continue;
    }
    if (last !== null) leaves.push(...packedParts(last, leafCapacity, layout));
    last = chunk;
  }
  return last === null ? leaves : leaves.concat(packedParts(last, leafCapacity, layout));
}

export function readChunk(input: FieldReader, storages: readonly Storage[], mostRows: number): Chunk {
  const length = input.count();
  if (length === 0 || length > mostRows) throw new MalformedData(`a section has ${length} rows, not 1 to ${mostRows}`);
  input.expect(length * storages.reduce((bytes, { width }) => bytes + width * 4, 4));
  const chunk = Chunk.empty(storages, length, 0, BRIEF);
  if (input.flag()) chunk.arrivals = new Float64Array(length);
  input.numbers(chunk.arrivals);
  for (const vector of chunk.vectors) readIntoVector(input, vector);
  chunk.length = length;
  return chunk;
}

/** The chunk's rows with no text but their own, in parts that are quick to copy. */
function* lightParts(chunk: Chunk): Generator<Chunk> {
  const { vectors, length } = chunk;
  const hasOtherText = vectors.some(({ heap }) => heap !== null && (heap.isShared || heap.deadBytes > 0));
  const mostBytes = vectors.reduce((bytes, { heap }) => bytes + (heap?.isShared ? heap.length : 0), chunk.memoryBytes);
  if (mostBytes <= PIECE_BYTES || length === 1) {
    yield hasOtherText ? chunk.slice(0, length, BRIEF) : chunk;
    return;
  }
  // A part holds each of a dictionary's texts once.
  const entries = vectors.map(({ storage }) => (storage.kind === 'dictionary' ? new Set<number>() : null));
  let from = 0;
  let bytes = 0;
  for (let row = 0; row < length; row++) {
    for (const [slot, vector] of vectors.entries()) {
      if (vector.isNull(row) || entries[slot]?.has(vector.words[row])) continue;
      entries[slot]?.add(vector.words[row]);
      bytes += vector.valueBytes(row);
    }
    if (bytes < PIECE_BYTES && row < length - 1) continue;
    yield chunk.slice(from, row + 1, BRIEF);
    for (const seen of entries) seen?.clear();
    from = row + 1;
    bytes = 0;
  }
}
