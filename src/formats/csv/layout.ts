import { invalidRequest, quote, Refusal } from '../../base/errors.ts';
import { Pacer } from '../../base/pace.ts';
import { Definition } from '../../dataset/definition.ts';
import { headerlessNames } from '../creation.ts';
import type { TextFile } from '../text/text-file.ts';
import type { Creation, FileHints, ReadContext } from '../upload.ts';
import { KnownNames } from './header.ts';
import { layOutNames } from './named-layout.ts';
import { filledCells, type Sample, type SampledRecord, sampleOf } from './sample.ts';
import { skipTitles } from './titles.ts';

/** Where a file's table is, and how its lines split. Every row is later held to it. */
export interface Layout {
  readonly delimiter: string;
  /** Its line is 0 if the file has none. */
  readonly header: SampledRecord;
  /** Whether the request gave the header's cells. */
  readonly isNamed: boolean;
  /** Where to start reading rows. The header is passed over if it is among them. */
  readonly firstLine: number;
  /** By cell, up to the last with a name. Null for one without, or one that is left out. */
  readonly names: readonly (string | null)[];
  readonly omitted: readonly boolean[];
  /** The names of those, as `omit` has them. */
  readonly leftOut: readonly string[];
  /** Whether every row near the top has one cell more than the header. */
  readonly isHeaderShort: boolean;
  /** Whether the header is one name, so that nothing in the file shows its separator. */
  readonly isDelimiterAssumed: boolean;
  readonly warnings: readonly string[];
}

const DELIMITERS = [',', ';', '\t', '|'];
/** A byte that UTF-8 never has. */
const NO_DELIMITER = '\xff';
const SAMPLED_RECORDS = 200;
const SEPARATOR_LINE = /^("?)sep=([^"])\1[,;\t ]*$/i;

interface Candidate {
  readonly sample: Sample;
  readonly index: number;
  readonly matches: number;
  readonly width: number;
}

/** The header is the line that has the most of the names the request knows, and its separator is the file's. */
export async function findLayout(
  text: TextFile,
  target: Definition | Creation,
  { hints, limits }: ReadContext,
  usualDelimiter: string,
): Promise<Layout> {
  const known = new KnownNames(target, hints.omit);
  const given = hints.delimiter === undefined ? undefined : checkDelimiter(hints.delimiter);
  const top = await sampleOf(text, NO_DELIMITER, limits, 1, 1);
  const first = top.records.at(0);
  const declared = first && !known.names.has(first.cells[0]) ? SEPARATOR_LINE.exec(first.cells[0])?.[2] : undefined;
  const stated = given ?? (declared === undefined ? undefined : checkDelimiter(declared));
  const givenNames = headerlessNames(target, hints);
  const topLine = first && declared !== undefined ? first.line + 1 : 1;
  const sampledLine = givenNames ? (hints.firstLine ?? (hints.headerRow || topLine)) : (hints.headerRow ?? topLine);

  const candidates: Candidate[] = [];
  const samples: Sample[] = [];
  const pacer = new Pacer();
  for (const delimiter of stated === undefined ? new Set([usualDelimiter, ...DELIMITERS]) : [stated]) {
    const sample = await sampleOf(text, delimiter, limits, sampledLine, SAMPLED_RECORDS);
    samples.push(sample);
    const candidate = givenNames ? null : bestHeader(sample, known, hints.headerRow);
    if (candidate !== null) candidates.push(candidate);
    if (target instanceof Definition && candidate?.index === 0 && candidate.matches === known.names.size) break;
    if (pacer.due) await pacer.rest();
  }
  const warnings: string[] = [];
  const [sample, header] = givenNames
    ? layOutNames(givenNames, samples, known, hints)
    : chooseHeader(candidates, samples, known, hints, warnings);
  if (stated === undefined && !givenNames && !(target instanceof Definition)) checkNotJoinedNames(header);
  const columns = known.columnsOf(header);
  if (stated === undefined && sample.delimiter !== usualDelimiter) {
    warnings.unshift(`The separator was taken to be ${quote(sample.delimiter)}; delimiter can name another.`);
  }
  const isDelimiterAssumed = stated === undefined && header.cells.length === 1;
  const column = target instanceof Definition ? target.find(columns.names[0] ?? '') : undefined;
  // A lone column of fractions needs no quotes around its decimal commas.
  const hasFractions =
    hints.decimalMark === ',' || column?.type.family === 'float' || column?.type.family === 'decimal';
  const delimiter = isDelimiterAssumed && hasFractions ? NO_DELIMITER : sample.delimiter;
  const firstLine = hints.firstLine ?? (header.line || topLine);
  const rows = sample.records.filter(({ line }) => line > header.line && line >= firstLine);
  // One unquoted row may as well have a separator in a value.
  const isTelling = !givenNames && rows.length > (header.quoted[0] ? 0 : 1);
  const isHeaderShort = isTelling && rows.every(({ cells }) => cells.length === header.cells.length + 1);
  const isNamed = givenNames !== undefined;
  return { delimiter, header, isNamed, firstLine, ...columns, isHeaderShort, isDelimiterAssumed, warnings };
}

function chooseHeader(
  candidates: readonly Candidate[],
  samples: readonly Sample[],
  known: KnownNames,
  { headerRow, firstLine, lastLine }: FileHints,
  warnings: string[],
): [Sample, SampledRecord] {
  const chosen = choose(candidates);
  if (chosen === undefined && lastLine !== undefined && samples[0].fault === null && headerRow === undefined) {
    throw invalidRequest(`The file has no header in the lines that lastLine=${lastLine} keeps.`);
  }
  if (chosen === undefined || chosen.matches === 0) refuseFault(samples, chosen, headerRow);
  const { sample, index, matches } = chosen as Candidate;
  const header = sample.records[index];
  const refusal = matches === 0 ? known.missingHeader(header) : null;
  if (refusal !== null) throw refusal;
  if (firstLine !== undefined && firstLine <= header.line) {
    const detail = `firstLine is ${firstLine}, but the rows start below the header, which is on line ${header.line}.`;
    throw invalidRequest(`${detail} To say where the header is, use headerRow=${header.line} instead.`, {
      line: header.line,
    });
  }
  if (headerRow === undefined && matches > 0) warnings.push(...skipTitles(sample, index));
  return [sample, header];
}

function checkDelimiter(delimiter: string): string {
  if (/^[\t !#-~]$/.test(delimiter)) return delimiter;
  throw invalidRequest(
    `The separator ${quote(delimiter)} cannot be used; it must be one ASCII character, not a quote.`,
  );
}

function bestHeader(sample: Sample, known: KnownNames, headerRow: number | undefined): Candidate | null {
  let best: Candidate | null = null;
  for (const [index, record] of sample.records.entries()) {
    if (headerRow !== undefined && record.line !== headerRow) break;
    const candidate = { sample, index, matches: known.count(record.cells), width: filledCells(record) };
    if (best === null || candidate.matches > best.matches) best = candidate;
    // A title may be just the sort column's name.
    else if (candidate.matches === best.matches && candidate.width > best.width && !fitsRows(best)) best = candidate;
  }
  return best?.matches === 0 && headerRow === undefined ? likeliestHeader(sample) : best;
}

/** With no known name to go by, as after a typing error: the first line that is as wide as most. */
function likeliestHeader(sample: Sample): Candidate {
  const widths = sample.records.map(filledCells);
  const linesOf = (width: number): number => widths.filter((other) => other === width).length;
  const usual = Math.max(
    widths[0],
    widths.reduce((best, width) => (linesOf(width) > linesOf(best) ? width : best)),
  );
  const index = widths.findIndex((width) => width >= usual);
  return { sample, index, matches: 0, width: widths[index] };
}

/** `sortBy=a,b` names the whole of the header `a,b` if another separator is assumed, and would load lines as text. */
function checkNotJoinedNames({ cells, quoted, line }: SampledRecord): void {
  if (cells.length > 1 || quoted[0] || !cells[0].includes(',')) return;
  const detail =
    `A parameter names ${quote(cells[0])}, which is the whole header. For several columns repeat it, as in ` +
    'sortBy=a&sortBy=b. If the file has just this one column, send delimiter.';
  throw new Refusal('ambiguous_input', detail, { line });
}

/** Whether the sampled rows below have a cell for each name, and nothing beyond. */
function fitsRows({ sample, index }: Candidate): boolean {
  const end = (record: SampledRecord): number => record.cells.findLastIndex((cell) => cell.trim() !== '') + 1;
  const width = end(sample.records[index]);
  return sample.records.every((record, at) => at <= index || (record.cells.length >= width && end(record) <= width));
}

function choose(candidates: readonly Candidate[]): Candidate | undefined {
  const headerOf = ({ sample, index }: Candidate): SampledRecord => sample.records[index];
  const ranked = candidates.toSorted((a, b) => {
    const byLine = a.matches === 0 ? headerOf(a).line - headerOf(b).line : 0;
    return b.matches - a.matches || b.width - a.width || byLine || headerOf(b).cells.length - headerOf(a).cells.length;
  });
  const rivals = ranked.filter(({ matches, width }) => matches > 0 && matches === ranked[0].matches && width > 1);
  const fitting = rivals.filter(fitsRows);
  if (fitting.length < 2) return fitting.at(0) ?? ranked.at(0);
  const [one, other] = fitting.map(({ sample }) => quote(sample.delimiter));
  const detail = `The file can be split at ${one} or at ${other}. Send delimiter to say which.`;
  throw new Refusal('ambiguous_input', detail, { line: headerOf(fitting[0]).line });
}

/** No line has a known name. Throws unless the names of the likeliest header make the better message. */
function refuseFault(samples: readonly Sample[], chosen: Candidate | undefined, headerRow: number | undefined): void {
  const { fault } = chosen !== undefined && chosen.width > 1 ? chosen.sample : samples[0];
  const headerLine = chosen?.sample.records[chosen.index].line ?? Number.POSITIVE_INFINITY;
  if (fault !== null && (fault.place.line ?? 0) <= headerLine) throw fault;
  if (chosen !== undefined) return;
  if (headerRow === undefined) throw invalidRequest('The file is empty; it needs at least a header of column names.');
  throw invalidRequest(`headerRow is ${headerRow}, but that line is blank or past the end.`, { line: headerRow });
}
