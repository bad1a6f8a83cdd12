import { Refusal } from '../../base/errors.ts';
import { JsonScanner } from '../../base/json-scanner.ts';
import { tooLarge } from '../../base/limits.ts';
import { Pacer, pace } from '../../base/pace.ts';
import { Definition } from '../../dataset/definition.ts';
import type { Creation, ReadContext, ReadRows, RowReader, Upload } from '../upload.ts';
import { checkUtf8, wholeUtf8 } from '../utf8-text.ts';
import { BatchSink } from './batch-sink.ts';
import { RowWalker } from './row-walker.ts';
import { SurveySink } from './survey-sink.ts';

export const readJsonRows: RowReader = async (upload, target, context) => {
  const bytes = await wholeUtf8(upload);
  return readRows(target, context, (walker) => pace(walker.document(new JsonScanner(bytes))));
};

export const readNdjsonRows: RowReader = (upload, target, context) =>
  readRows(target, context, (walker) => walkLines(upload, walker, context));

/** Walks once to fill a known definition, and twice when it must be inferred first. */
async function readRows(
  target: Definition | Creation,
  context: ReadContext,
  walk: (walker: RowWalker) => void | Promise<void>,
): Promise<ReadRows> {
  let definition: Definition;
  let surveyedRows: number | undefined;
  if (target instanceof Definition) {
    definition = target;
  } else {
    const survey = new SurveySink(target, context.limits.valueBytes);
    const surveyor = new RowWalker(survey);
    await walk(surveyor);
    definition = survey.definition();
    surveyedRows = surveyor.count;
  }
  const sink = new BatchSink(definition, context, surveyedRows);
  const walker = new RowWalker(sink);
  await walk(walker);
  return { definition, rows: sink.finish(walker.count), warnings: [] };
}

const NEWLINE = 0x0a;

async function walkLines(upload: Upload, walker: RowWalker, context: ReadContext): Promise<void> {
  const pacer = new Pacer();
  let line = 0;
  for await (const block of wholeLines(upload.chunks(), context.limits.jsonBytes)) {
    const scanner = new JsonScanner(checkUtf8(block));
    for (let start = 0; start < block.length; ) {
      const newline = block.indexOf(NEWLINE, start);
      const end = newline < 0 ? block.length : newline;
      line++;
      scanner.reset(start, end);
      try {
        if (!scanner.atEnd()) walker.row(scanner);
        scanner.expectEnd();
      } catch (error) {
        throw error instanceof Refusal ? error.at({ line }) : error;
      }
      start = end + 1;
      if (line % 256 === 0 && pacer.due) await pacer.rest();
    }
    context.allowance.checkWanted();
    if (pacer.due) await pacer.rest();
  }
}

/** Regroups the bytes into blocks that end where a line does. */
async function* wholeLines(chunks: AsyncIterable<Uint8Array>, maxLineBytes: number): AsyncGenerator<Buffer> {
  let pending: Uint8Array[] = [];
  let pendingBytes = 0;
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    if (end > 0) {
      yield Buffer.concat([...pending, chunk.subarray(0, end)]);
      pending = [];
      pendingBytes = 0;
    }
    pending.push(chunk.subarray(end));
    pendingBytes += chunk.length - end;
    if (pendingBytes > maxLineBytes) throw tooLarge('A line', 'jsonBytes', maxLineBytes);
  }
  yield Buffer.concat(pending);
}
