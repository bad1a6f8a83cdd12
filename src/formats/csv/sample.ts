import { decodeUtf8 } from '../../base/byte-writer.ts';
import { Refusal } from '../../base/errors.ts';
import { type Limits, MAX_COLUMN_NAME_BYTES } from '../../base/limits.ts';
import { pace } from '../../base/pace.ts';
import type { Steps } from '../../base/steps.ts';
import type { TextFile } from '../text/text-file.ts';
import { CsvScanner } from './scanner.ts';

/** A record near the top of a file, as strings. */
export interface SampledRecord {
  readonly line: number;
  readonly cells: readonly string[];
  readonly quoted: readonly boolean[];
}

/** The first records of a file, as one separator splits them. Blank ones are left out. */
export interface Sample {
  readonly delimiter: string;
  readonly records: readonly SampledRecord[];
  /** Why a line could not be split, for the first that could not. */
  readonly fault: Refusal | null;
}

/** Room for a header of the longest names. */
const MAX_SAMPLE_BYTES = 4 * 1024 * 1024;
const MAX_SAMPLE_CELLS = 16_384;
const MAX_FAULTS = 8;

/** A title may hold a stray quote, so sampling goes on after a line that cannot be split. */
export async function sampleOf(
  text: TextFile,
  delimiter: string,
  limits: Limits,
  firstLine: number,
  maxRecords: number,
): Promise<Sample> {
  const records: SampledRecord[] = [];
  let fault: Refusal | null = null;
  for (let line = firstLine, faults = 0; faults < MAX_FAULTS; faults++) {
    try {
      await collect(text, new CsvScanner(delimiter, limits, line), records, maxRecords, faults > 0);
      break;
    } catch (error) {
      if (!(error instanceof Refusal) || error.place.line === undefined) throw error;
      fault ??= error;
      if (maxRecords === 1 || error.code === 'too_large' || error.place.line < line) break;
      line = Math.max(error.place.line, records.at(-1)?.line ?? 0) + 1;
    }
  }
  return { delimiter, records, fault };
}

async function collect(
  text: TextFile,
  scanner: CsvScanner,
  records: SampledRecord[],
  maxRecords: number,
  isRetry: boolean,
): Promise<void> {
  let bytes = 0;
  let cells = 0;
  function* takeRecords(): Steps<boolean> {
    while (records.length < maxRecords && cells < MAX_SAMPLE_CELLS) {
      if (!scanner.next()) return true;
      if (yield* scanner.isBlankInSteps(false)) continue;
      records.push(recordOf(scanner));
      cells += scanner.count;
    }
    return false;
  }
  for await (const piece of text.pieces()) {
    scanner.feed(piece);
    if (records.length > 0 || isRetry) bytes += piece.length;
    if (!(await pace(takeRecords())) || bytes > MAX_SAMPLE_BYTES) return;
  }
  scanner.finish();
  await pace(takeRecords());
}

function recordOf({ bytes, starts, ends, quoted, count, line }: CsvScanner): SampledRecord {
  const cells = Array.from({ length: count }, (_, cell) => {
    return decodeUtf8(bytes, starts[cell], Math.min(ends[cell], starts[cell] + MAX_COLUMN_NAME_BYTES * 2));
  });
  return { line, cells, quoted: cells.map((_, cell) => quoted[cell] === 1) };
}

export function filledCells(record: SampledRecord): number {
  return record.cells.filter((cell) => cell.trim() !== '').length;
}
