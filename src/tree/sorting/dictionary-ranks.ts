import { BULK } from '../../base/memory.ts';
import { inSlices, type Steps, WORK } from '../../base/steps.ts';
import { compareTexts, type Vector } from '../../columns/vector.ts';

const MOST_HEAP_BYTES = 128 * 1024;
const FEWEST_ROWS = 1024;
/** With more, sorting them by comparison would need pauses. */
const MOST_ENTRIES = 4096;

/** By heap offset, the rank of each text that these rows of a dictionary have. Null if that would not pay. */
export function* ranksOf(key: Vector, rows: Uint32Array): Steps<Int32Array | null> {
  const { heap, words } = key;
  if (heap === null || key.storage.kind !== 'dictionary') return null;
  if (rows.length < FEWEST_ROWS || heap.length > Math.min(MOST_HEAP_BYTES, rows.length * 4)) return null;
  const ranks = BULK.words(heap.length);
  const entries: number[] = [];
  yield* inSlices(0, rows.length, WORK.word, (from, to) => {
    for (let at = from; at < to; at++) {
      const row = rows[at];
      if (ranks[words[row]] === 0 && !key.isNull(row)) ranks[words[row]] = entries.push(words[row]);
    }
  });
  if (entries.length > MOST_ENTRIES) return null;
  const compare = (a: number, b: number): number => compareTexts(heap.bytes, a, heap.bytes, b, 1);
  entries.sort(compare);
  // A heap may have a text twice.
  for (const [index, entry] of entries.entries()) {
    ranks[entry] = index > 0 && compare(entries[index - 1], entry) === 0 ? ranks[entries[index - 1]] : index;
  }
  return ranks;
}
