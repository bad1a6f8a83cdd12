import { Refusal } from '../../base/errors.ts';
import { JsonScanner } from '../../base/json-scanner.ts';
import { tooLarge } from '../../base/limits.ts';
import { pace } from '../../base/pace.ts';
import { Definition } from '../../dataset/definition.ts';
import { MEASURED_UPLOAD_BYTES, type Sizes } from '../sized-columns.ts';
import { LineEnds } from '../text/line-ends.ts';
import { TextFile } from '../text/text-file.ts';
import { wholeUtf8 } from '../text/whole-utf8.ts';
import type { Creation, ReadContext, ReadRows, RowReader } from '../upload.ts';
import { BatchSink } from './batch-sink.ts';
import { RowWalker } from './row-walker.ts';
import { SurveySink } from './survey-sink.ts';

const LF = 0x0a;
const CR = 0x0d;

type Walk = (walker: RowWalker) => void | Promise<void>;

export const readJsonRows: RowReader = async (upload, target, context) => {
  const bytes = await wholeUtf8(upload, context.allowance);
  return readRows(target, context, false, (walker) => pace(walker.document(new JsonScanner(bytes))));
};

export const readNdjsonRows: RowReader = async (upload, target, context) => {
  const text = await TextFile.open(upload, context.allowance);
  const walk: Walk = (walker) => walkLines(text, walker, context.limits.jsonBytes);
  return readRows(target, context, upload.size > MEASURED_UPLOAD_BYTES, walk);
};

/** Walks once to fill the columns, and once before that if they must be inferred or measured. */
async function readRows(
  target: Definition | Creation,
  context: ReadContext,
  measures: boolean,
  walk: Walk,
): Promise<ReadRows> {
  const survey = async (creation: Creation): Promise<[SurveySink, Sizes]> => {
    const sink = new SurveySink(creation, context.limits.valueBytes);
    const walker = new RowWalker(sink);
    await walk(walker);
    return [sink, sink.sizes(walker.count)];
  };
  let definition: Definition;
  let sizes: Sizes | null = null;
  let warnings: string[] = [];
  if (target instanceof Definition) {
    definition = target;
    if (measures) [, sizes] = await survey(creationOf(target));
  } else {
    const [surveyed, measured] = await survey(target);
    definition = surveyed.definition();
    sizes = measured;
    warnings = surveyed.warnings(definition);
  }
  const sink = new BatchSink(definition, context, sizes, definition !== target);
  const walker = new RowWalker(sink);
  await walk(walker);
  return { definition, rows: sink.finish(walker.count), warnings };
}

function creationOf({ spec }: Definition): Creation {
  return { ...spec, types: new Map(spec.columns.map(({ name, type }) => [name, type])) };
}

async function walkLines(text: TextFile, walker: RowWalker, maxLineBytes: number): Promise<void> {
  let line = 1;
  try {
    for await (const block of wholeLines(text.blocks(), maxLineBytes)) {
      const scanner = new JsonScanner(block);
      const ends = new LineEnds(block);
      for (let start = 0; start < block.length; line++) {
        const end = ends.next(start);
        scanner.startLine(start, end);
        if (!scanner.atEnd()) walker.row(scanner);
        scanner.expectEnd();
        start = end + (block[end] === CR && block[end + 1] === LF ? 2 : 1);
      }
    }
  } catch (error) {
    throw error instanceof Refusal && error.code !== 'out_of_space' ? error.at({ line }) : error;
  }
}

/** Regroups the bytes into blocks that end where a line does, and never between CR and LF. */
async function* wholeLines(blocks: AsyncIterable<Buffer>, maxLineBytes: number): AsyncGenerator<Buffer> {
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  for await (const block of blocks) {
    const end = Math.max(block.lastIndexOf(LF), block.subarray(0, -1).lastIndexOf(CR)) + 1;
    if (end > 0) {
      yield Buffer.concat([...pending, block.subarray(0, end)]);
      pending = [];
      pendingBytes = 0;
    }
    pending.push(block.subarray(end));
    pendingBytes += block.length - end;
    if (pendingBytes > maxLineBytes) throw tooLarge('A line', 'jsonBytes', maxLineBytes);
  }
  yield Buffer.concat(pending);
}
