import { Refusal } from '../../base/errors.ts';
import { JsonScanner } from '../../base/json-scanner.ts';
import { kept } from '../../base/kept.ts';
import { tooLarge } from '../../base/limits.ts';
import { andThen, pace } from '../../base/pace.ts';
import { Definition } from '../../dataset/definition.ts';
import { headerlessNames } from '../creation.ts';
import { idleWarnings } from '../idle-hints.ts';
import { MEASURED_UPLOAD_BYTES, type Sizes } from '../sized-columns.ts';
import { JSON_TEXT, SpellingRules } from '../spellings/rules.ts';
import { CR, LF, LineEnds } from '../text/line-ends.ts';
import { footerAdvice } from '../text/line-range.ts';
import { joined } from '../text/pieces.ts';
import { TextFile } from '../text/text-file.ts';
import { wholeUtf8 } from '../text/whole-utf8.ts';
import type { Creation, FileHints, ReadContext, RowReader } from '../upload.ts';
import { BatchSink } from './batch-sink.ts';
import { Level, RowWalker } from './row-walker.ts';
import { type JsonPlan, SurveySink } from './survey-sink.ts';

const SEVERAL_LINES = 'NDJSON has each row on one line. For a list of rows, send Content-Type: application/json.';

/** Columns start with room for the rows that so much of a body seems to have. */
const FORESEEN_BYTES = 32 * 1024;
const ONE_ROW: Sizes = { rows: 1, heapBytes: () => 0 };

type Walk = (walker: RowWalker) => void | Promise<void>;

// What hints and definitions imply is kept, as working it out costs a small body more than its rows do.
const rulesByHints = new WeakMap<FileHints, SpellingRules>();
const membersByDefinition = new WeakMap<Definition, Level>();

export const readJsonRows: RowReader = (upload, target, context) =>
  andThen(wholeUtf8(upload, context.reservation), (bytes) => {
    const open = (): JsonScanner =>
      new JsonScanner(bytes).forRows(context.hints.lenient === true, context.limits.valueBytes);
    const sizes = target instanceof Definition ? likelySizes(bytes, target) : null;
    return readRows(target, context, sizes, (walker) => pace(walker.document(open)));
  });

export const readNdjsonRows: RowReader = async (upload, target, context) => {
  const text = await TextFile.open(upload, context.reservation);
  await text.keepLines(context.hints);
  const sizes = upload.size > MEASURED_UPLOAD_BYTES ? null : ONE_ROW;
  return readRows(target, context, sizes, (walker) => walkLines(text, walker, context));
};

/** Walks once to fill the columns, and once before that if they must be inferred, read leniently or, with no `sizes`, measured. */
function readRows(
  target: Definition | Creation,
  context: ReadContext,
  sizes: Sizes | null,
  walk: Walk,
): ReturnType<RowReader> {
  const { hints, limits } = context;
  const rules = kept(rulesByHints, hints, () => new SpellingRules(hints, JSON_TEXT));
  const listNames = headerlessNames(target, hints);
  const fill = (plan: JsonPlan): ReturnType<RowReader> => {
    rules.checkAgainst(plan.definition);
    const sink = new BatchSink(plan, rules, context);
    const isShared = !plan.isInferred && hints.omit === undefined;
    const members = isShared ? kept(membersByDefinition, plan.definition, () => new Level()) : new Level();
    const walker = new RowWalker(sink, hints, listNames, members);
    return andThen(walk(walker), () => sink.finish(walker.count, idleWarnings(hints, walker.leftOut, walker.count)));
  };
  if (target instanceof Definition && sizes !== null && !hints.lenient) {
    return fill({ definition: target, isInferred: false, sizes, warnings: [] });
  }
  const survey = new SurveySink(target, rules, limits.valueBytes);
  const walker = new RowWalker(survey, hints, listNames);
  return andThen(walk(walker), () => fill(survey.plan(walker.count)));
}

/** Judged by the first row, and never more than a few times the body's size. Growing a small column costs as much as filling it. */
function likelySizes(bytes: Buffer, { columns }: Definition): Sizes {
  const size = Math.min(bytes.length, FORESEEN_BYTES);
  const rowBytes = (bytes.length > size ? bytes.subarray(0, size) : bytes).indexOf(0x7d) + 1 || size;
  const rows = Math.floor((1.25 * size) / Math.max(rowBytes, 4 * columns.length));
  return rows <= 1 ? ONE_ROW : { rows, heapBytes: () => Math.floor(size / columns.length) };
}

async function walkLines(text: TextFile, walker: RowWalker, { hints, limits }: ReadContext): Promise<void> {
  const { firstLine = 1, lenient = false } = hints;
  let line = 1;
  let isNote = false;
  let isOpening = false;
  try {
    for await (const { piece, searchFrom } of wholeLines(text.pieces(), limits.jsonBytes)) {
      const scanner = new JsonScanner(piece).forRows(lenient, limits.valueBytes);
      const ends = new LineEnds(piece);
      for (let start = 0; start < piece.length; line++) {
        const end = ends.next(Math.max(start, searchFrom));
        if (line >= firstLine) {
          scanner.startLine(start, end, line);
          isNote = piece[start] > 0x20 && piece[start] !== 0x7b && piece[start] !== 0x5b;
          isOpening = end - start === 1 && (piece[start] === 0x7b || piece[start] === 0x5b);
          if (!scanner.atEnd() && !walker.row(scanner)) await pace(walker.restOfRow(scanner));
          scanner.expectEnd();
        }
        start = end + (piece[end] === CR && piece[end + 1] === LF ? 2 : 1);
      }
    }
  } catch (error) {
    if (!(error instanceof Refusal) || error.code === 'out_of_space') throw error;
    if (!isNote && !isOpening) throw error.at({ line });
    let detail = error.message;
    if (isOpening) detail = `Line ${line} starts a value that goes on below it. ${SEVERAL_LINES}`;
    else if (walker.count > 0) detail += await footerAdvice(text.pieces(), line, false);
    else detail += ` If line ${line} is a title, add firstLine=${line + 1} to leave it out.`;
    throw new Refusal(error.code, detail, { line, ...error.place });
  }
}

interface Lines {
  readonly piece: Buffer;
  /** No line ends before this, so a long one need not be searched again. */
  readonly searchFrom: number;
}

/** Regroups the bytes into pieces that end where a line does, and never between CR and LF. */
async function* wholeLines(pieces: AsyncIterable<Buffer>, maxLineBytes: number): AsyncGenerator<Lines> {
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  let searchFrom = 0;
  for await (const piece of pieces) {
    const end = Math.max(piece.lastIndexOf(LF), piece.subarray(0, -1).lastIndexOf(CR)) + 1;
    if (end > 0) {
      yield { piece: await joined([...pending, piece.subarray(0, end)]), searchFrom };
      pending = [];
      pendingBytes = 0;
      searchFrom = 0;
    }
    // A CR at the end of a piece is left pending, and the search must then start no later than that.
    if (searchFrom === pendingBytes) searchFrom += piece.length - end - Number(piece.at(-1) === CR);
    pending.push(piece.subarray(end));
    pendingBytes += piece.length - end;
    if (pendingBytes > maxLineBytes) throw tooLarge('A line', 'jsonBytes', maxLineBytes);
  }
  yield { piece: await joined(pending), searchFrom };
}
