import type { Reservation } from '../../base/reservation.ts';
import { endsStep, type Steps, WORK } from '../../base/steps.ts';
import { Mask } from '../../columns/mask.ts';
import type { PassingSpans } from '../../dataset/passing-spans.ts';
import { type Runs, Spans } from '../../dataset/spans.ts';

/** The rows `[start, end)`; or those of a leaf that starts there which its mask has. */
interface Piece {
  readonly start: number;
  readonly end: number;
  readonly mask: Mask | null;
}

const PIECES_PER_BATCH = 32;
const BYTES_PER_PIECE = 64;
const BYTES_PER_MASK = 256;

/** The rows that pass, in stored order. Unlike the scan, this stays true to the old version while they are removed from it. */
export function* runsOf(spans: PassingSpans, reservation: Reservation | null): Steps<Runs> {
  const { passing } = spans;
  const pieces: Piece[] = [];
  for (let turn = 0, work = 0; turn < spans.length; turn++) {
    const span = spans.step === 1 ? turn : spans.length - 1 - turn;
    const end = spans.end(span);
    for (let start = passing.find(spans.start(span), end, 1); start >= 0; ) {
      const { leaf, nodeStart, nodeEnd } = passing;
      const to = Math.min(end, nodeEnd);
      if (leaf === null || pieces.at(-1)?.start !== nodeStart) {
        reservation?.reserve(leaf === null ? BYTES_PER_PIECE : BYTES_PER_PIECE + BYTES_PER_MASK);
        pieces.push(
          leaf === null
            ? { start, end: to, mask: null }
            : { start: nodeStart, end: nodeEnd, mask: new Mask(leaf.length) },
        );
      }
      const { mask } = pieces[pieces.length - 1];
      if (mask !== null) {
        const { words } = passing.maskOf(nodeStart, start, to);
        for (let word = 0; word < mask.words.length; word++) mask.words[word] |= words[word];
      }
      start = passing.find(to, end, 1);
      if (endsStep(++work, WORK.search)) yield;
    }
  }
  if (pieces.length <= PIECES_PER_BATCH) return spansOf(pieces);
  return {
    count: spans.count,
    length: pieces.length,
    *batches(step): Iterable<Spans> {
      const batches = Math.ceil(pieces.length / PIECES_PER_BATCH);
      for (let turn = 0; turn < batches; turn++) {
        const first = (step === 1 ? turn : batches - 1 - turn) * PIECES_PER_BATCH;
        yield spansOf(pieces.slice(first, first + PIECES_PER_BATCH));
      }
    },
  };
}

function spansOf(pieces: readonly Piece[]): Spans {
  const spans = new Spans(1);
  for (const { start, end, mask } of pieces) {
    if (mask === null) spans.extend(start, end);
    else for (const row of mask.rows().subarray(0, mask.count())) spans.extend(start + row, start + row + 1);
  }
  return spans;
}
