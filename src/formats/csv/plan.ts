import { quote, quoteList } from '../../base/errors.ts';
import { Definition } from '../../dataset/definition.ts';
import type { ColumnType } from '../../types/column-type.ts';
import { typeNamed } from '../../types/registry.ts';
import { definitionFor } from '../creation.ts';
import type { Sizes } from '../sized-columns.ts';
import { countLineFeeds } from '../text/line-ends.ts';
import type { TextFile } from '../text/text-file.ts';
import { preferredType } from '../type-survey.ts';
import type { Creation, ReadContext } from '../upload.ts';
import { ColumnSurvey } from './column-survey.ts';
import type { Example } from './evidence.ts';
import type { Layout } from './layout.ts';
import { type PointTrust, type SurveyedColumn, settleReadings } from './readings.ts';
import type { Reading } from './respell.ts';
import { RowPass, type RowVisitor } from './rows.ts';
import type { CsvScanner } from './scanner.ts';

/** Every choice about a file's cells, made before the first is stored. */
export interface Plan {
  readonly definition: Definition;
  /** By cell, its column. Null where it has none, and must be blank. */
  readonly names: readonly (string | null)[];
  /** By cell. Null until the file has been surveyed. */
  readonly readings: readonly Reading[] | null;
  /** Whether a space follows every separator, and is no part of the text. */
  readonly isSpaced: boolean;
  readonly sizes: Sizes;
  readonly warnings: readonly string[];
}

const MAX_TEXT_WARNINGS = 10;

/** The plan for a file whose values are all in the contract's spelling, or null if it does not start like one. */
export async function plainPlan(
  text: TextFile,
  layout: Layout,
  definition: Definition,
  { hints }: ReadContext,
): Promise<Plan | null> {
  if (pointTrust(text, layout) !== 'plain' || hints.decimalMark === ',' || hasSpacedHeader(layout)) return null;
  let lines = 0;
  let bytes = 0;
  for await (const block of text.blocks()) {
    lines += countLineFeeds(block);
    bytes += block.length;
  }
  // Counting lines costs less than growing the columns. Blank lines and cells of many lines make it too many.
  const sizes = { rows: Math.min(lines, Math.ceil(bytes / layout.header.cells.length)), heapBytes: () => 0 };
  return { definition, names: layout.names, readings: null, isSpaced: false, sizes, warnings: [] };
}

/** Reads the whole file to make its plan. */
export async function surveyedPlan(
  text: TextFile,
  layout: Layout,
  target: Definition | Creation,
  context: ReadContext,
): Promise<Plan> {
  const surveyor = new Surveyor(layout, target);
  const { rows } = await new RowPass(layout, context.limits, surveyor).run(text);
  const warnings = surveyor.isSpaced ? ['The space after each separator was dropped.'] : [];
  const names = target instanceof Definition ? layout.names : nameUnnamed(layout.names, surveyor.surveys, warnings);
  const byCell = names.map((name, cell) => (name === null ? null : { name, survey: surveyor.surveys[cell] }));
  const columns = byCell.filter((column) => column !== null);
  const isCode = (column: SurveyedColumn): boolean => {
    // Between commas, 555.123.456 is a code rather than a number with points between its thousands.
    const { evidence, hasDecimalComma } = column.survey;
    const isGuessed = givenType(target, column.name) === null && context.hints.decimalMark === undefined;
    return (
      isGuessed && layout.delimiter === ',' && !hasDecimalComma && /^\d+\.\d{3}\./.test(evidence.only[1]?.text ?? '')
    );
  };
  const typed = columns.filter((column) => !isCode(column));
  const readings = settleReadings(typed, context.hints, pointTrust(text, layout), warnings);
  const typeOf = (column: SurveyedColumn): string => {
    return isCode(column) ? 'string' : preferredType(column.survey.types(readings.get(column) ?? 0));
  };
  let definition: Definition;
  if (target instanceof Definition) definition = target;
  else {
    const found = columns.map((column) => ({ ...column, type: typeOf(column) }));
    definition = definitionFor(target, found);
    const inferred = found.filter(({ name }) => !target.types.has(name));
    warnings.push(...inferenceWarnings(inferred, (context.hints.decimalMark ?? context.hints.dateOrder) !== undefined));
  }
  const heapBytes = new Map(columns.map(({ name, survey }) => [name, survey.heapBytes]));
  return {
    definition,
    names,
    readings: byCell.map((column) => (column === null ? 0 : (readings.get(column) ?? 0))),
    isSpaced: surveyor.isSpaced,
    sizes: { rows, heapBytes: (column) => heapBytes.get(column.name) ?? 0 },
    warnings,
  };
}

class Surveyor implements RowVisitor {
  readonly surveys: readonly ColumnSurvey[];
  isSpaced: boolean;

  constructor(layout: Layout, target: Definition | Creation) {
    this.surveys = layout.names.map((name) => new ColumnSurvey(name === null ? null : givenType(target, name)));
    this.isSpaced = hasSpacedHeader(layout);
  }

  visit(record: CsvScanner, row: number): void {
    const { surveys } = this;
    for (let cell = 0; cell < surveys.length; cell++) surveys[cell].add(record, cell, row);
    for (let cell = 1; this.isSpaced && cell < surveys.length; cell++) {
      const start = record.starts[cell];
      this.isSpaced = record.quoted[cell] === 1 || start === record.ends[cell] || record.bytes[start] === 0x20;
    }
  }
}

function givenType(target: Definition | Creation, name: string): ColumnType | null {
  if (target instanceof Definition) return target.find(name)?.type ?? null;
  const typeName = target.types.get(name);
  return typeName === undefined ? null : typeNamed(typeName);
}

function hasSpacedHeader({ header, names }: Layout): boolean {
  const spaced = names.map((name, cell) => header.cells[cell].startsWith(' ') && header.cells[cell] !== name);
  return spaced.includes(true, 1) && spaced.every((isSpaced, cell) => cell === 0 || isSpaced || header.quoted[cell]);
}

/** Semicolons are what spreadsheets use where the comma is the decimal mark; their tab-separated text is not UTF-8. */
function pointTrust({ encoding }: TextFile, { delimiter }: Layout): PointTrust {
  if (delimiter === ';') return 'none';
  return delimiter === ',' || encoding.name === 'utf-8' ? 'plain' : 'likely';
}

/** A column with values but no name, such as the index that pandas writes, is named for its place. */
function nameUnnamed(names: Layout['names'], surveys: readonly ColumnSurvey[], warnings: string[]): (string | null)[] {
  const made: string[] = [];
  const named = names.map((name, cell) => {
    if (name !== null || !surveys[cell].hasContent) return name;
    let unused = `column${cell + 1}`;
    while (names.includes(unused)) unused += '_';
    made.push(unused);
    return unused;
  });
  if (made.length > 0) warnings.push(`Where the header has no name, one was made: ${quoteList(made)}.`);
  return named;
}

function inferenceWarnings(
  columns: readonly (SurveyedColumn & { readonly type: string })[],
  hasHints: boolean,
): string[] {
  const shown = ({ text, line }: Example): string => `${quote(text)} on line ${line}`;
  const warnings = columns.flatMap(({ name, survey, type }) => {
    if (type !== 'string') return [];
    const [one, other] = survey.evidence.only;
    const start = `Column ${quote(name)} was kept as text`;
    if (survey.stray !== null) return [`${start} because of ${shown(survey.stray)}; most of its values are not.`];
    if (survey.hasStrays) return [];
    if (one === null || other === null) {
      const against = survey.types(one === null ? 1 : 0) !== 0 && hasHints ? (one ?? other) : null;
      return against === null ? [] : [`${start} because ${shown(against)} goes against decimalMark or dateOrder.`];
    }
    return [`${start} because ${shown(one)} and ${shown(other)} cannot be read in the same way.`];
  });
  warnings.splice(MAX_TEXT_WARNINGS);
  const answers = columns.filter(({ survey, type }) => type === 'bool' && survey.hasYesOrNo).map(({ name }) => name);
  if (answers.length > 0) warnings.push(`Yes and no were read as true and false in ${quoteList(answers)}.`);
  return warnings;
}
