import { Refusal } from '../../base/errors.ts';
import { JsonScanner } from '../../base/json-scanner.ts';
import { tooLarge } from '../../base/limits.ts';
import { pace } from '../../base/pace.ts';
import { Definition } from '../../dataset/definition.ts';
import { headerlessNames } from '../creation.ts';
import { idleWarnings } from '../idle-hints.ts';
import { MEASURED_UPLOAD_BYTES } from '../sized-columns.ts';
import { JSON_TEXT, SpellingRules } from '../spellings/rules.ts';
import { joined } from '../text/blocks.ts';
import { LineEnds } from '../text/line-ends.ts';
import { footerAdvice } from '../text/line-range.ts';
import { TextFile } from '../text/text-file.ts';
import { wholeUtf8 } from '../text/whole-utf8.ts';
import type { Creation, ReadContext, ReadRows, RowReader } from '../upload.ts';
import { BatchSink } from './batch-sink.ts';
import { type RowSink, RowWalker } from './row-walker.ts';
import { type JsonPlan, SurveySink } from './survey-sink.ts';

const LF = 0x0a;
const CR = 0x0d;
const SEVERAL_LINES = 'NDJSON has each row on one line. For a list of rows, send Content-Type: application/json.';

type Walk = (walker: RowWalker) => void | Promise<void>;

export const readJsonRows: RowReader = async (upload, target, context) => {
  const bytes = await wholeUtf8(upload, context.reservation);
  const open = (): JsonScanner =>
    new JsonScanner(bytes).forRows(context.hints.lenient === true, context.limits.valueBytes);
  return readRows(target, context, false, (walker) => pace(walker.document(open)));
};

export const readNdjsonRows: RowReader = async (upload, target, context) => {
  const text = await TextFile.open(upload, context.reservation);
  await text.keepLines(context.hints);
  const walk: Walk = (walker) => walkLines(text, walker, context);
  return readRows(target, context, upload.size > MEASURED_UPLOAD_BYTES, walk);
};

/** Walks once to fill the columns, and once before that if they must be inferred, measured or read leniently. */
async function readRows(
  target: Definition | Creation,
  context: ReadContext,
  measures: boolean,
  walk: Walk,
): Promise<ReadRows> {
  const { hints, limits } = context;
  const rules = new SpellingRules(hints, JSON_TEXT);
  const listNames = headerlessNames(target, hints);
  const walkInto = async (sink: RowSink): Promise<RowWalker> => {
    const walker = new RowWalker(sink, hints, listNames);
    await walk(walker);
    return walker;
  };
  let plan: JsonPlan;
  if (target instanceof Definition && !measures && !hints.lenient) {
    plan = { definition: target, isInferred: false, sizes: null, readings: new Map(), warnings: [] };
  } else {
    const survey = new SurveySink(target, rules, limits.valueBytes);
    plan = survey.plan((await walkInto(survey)).count);
  }
  rules.checkAgainst(plan.definition);
  const sink = new BatchSink(plan, rules, context);
  const { count, leftOut } = await walkInto(sink);
  const warnings = [...plan.warnings, ...sink.warnings, ...idleWarnings(hints, leftOut, count)];
  return { definition: plan.definition, rows: sink.finish(count), warnings };
}

async function walkLines(text: TextFile, walker: RowWalker, { hints, limits }: ReadContext): Promise<void> {
  const { firstLine = 1, lenient = false } = hints;
  let line = 1;
  let isNote = false;
  let isOpening = false;
  try {
    for await (const { block, searchFrom } of wholeLines(text.blocks(), limits.jsonBytes)) {
      const scanner = new JsonScanner(block).forRows(lenient, limits.valueBytes);
      const ends = new LineEnds(block);
      for (let start = 0; start < block.length; line++) {
        const end = ends.next(Math.max(start, searchFrom));
        if (line >= firstLine) {
          scanner.startLine(start, end, line);
          isNote = block[start] > 0x20 && block[start] !== 0x7b && block[start] !== 0x5b;
          isOpening = end - start === 1 && (block[start] === 0x7b || block[start] === 0x5b);
          if (!scanner.atEnd() && !walker.row(scanner)) await pace(walker.restOfRow(scanner));
          scanner.expectEnd();
        }
        start = end + (block[end] === CR && block[end + 1] === LF ? 2 : 1);
      }
    }
  } catch (error) {
    if (!(error instanceof Refusal) || error.code === 'out_of_space') throw error;
    if (!isNote && !isOpening) throw error.at({ line });
    let detail = error.message;
    if (isOpening) detail = `Line ${line} starts a value that goes on below it. ${SEVERAL_LINES}`;
    else if (walker.count > 0) detail += await footerAdvice(text.blocks(), line, false);
    else detail += ` If line ${line} is a title, add firstLine=${line + 1} to leave it out.`;
    throw new Refusal(error.code, detail, { line, ...error.place });
  }
}

interface Lines {
  readonly block: Buffer;
  /** No line ends before this, so a long one need not be searched again. */
  readonly searchFrom: number;
}

/** Regroups the bytes into blocks that end where a line does, and never between CR and LF. */
async function* wholeLines(blocks: AsyncIterable<Buffer>, maxLineBytes: number): AsyncGenerator<Lines> {
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  let searchFrom = 0;
  for await (const block of blocks) {
    const end = Math.max(block.lastIndexOf(LF), block.subarray(0, -1).lastIndexOf(CR)) + 1;
    if (end > 0) {
      yield { block: await joined([...pending, block.subarray(0, end)]), searchFrom };
      pending = [];
      pendingBytes = 0;
      searchFrom = 0;
    }
    // A CR at the end of a block is left pending, and the search must then start no later than that.
    if (searchFrom === pendingBytes) searchFrom += block.length - end - Number(block.at(-1) === CR);
    pending.push(block.subarray(end));
    pendingBytes += block.length - end;
    if (pendingBytes > maxLineBytes) throw tooLarge('A line', 'jsonBytes', maxLineBytes);
  }
  yield { block: await joined(pending), searchFrom };
}
