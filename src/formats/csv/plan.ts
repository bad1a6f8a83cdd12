import { quoteList } from '../../base/errors.ts';
import type { Limits } from '../../base/limits.ts';
import { entryBytes } from '../../columns/text-heap.ts';
import { Definition } from '../../dataset/definition.ts';
import { typeNamed } from '../../types/registry.ts';
import { definitionFor, givenType } from '../creation.ts';
import type { Sizes } from '../sized-columns.ts';
import type { PointTrust } from '../spellings/readings.ts';
import type { SpellingRules } from '../spellings/rules.ts';
import { settle } from '../spellings/settle.ts';
import type { Reading } from '../spellings/spelling.ts';
import { ValueSurvey } from '../spellings/value-survey.ts';
import type { TextFile } from '../text/text-file.ts';
import type { Creation, FileHints } from '../upload.ts';
import { madeName } from './header.ts';
import type { Layout } from './layout.ts';
import { RowPass, type RowVisitor } from './rows.ts';
import type { CsvScanner } from './scanner.ts';

/** Few files have longer cells on average. */
const LONG_CELL_BYTES = 64;

/** Every choice about a file's cells, made before the first is stored. */
export interface Plan {
  readonly definition: Definition;
  /** By cell, its column. Null where it has none, and must be blank or left out. */
  readonly names: readonly (string | null)[];
  /** By cell. Null until the file has been surveyed. */
  readonly readings: readonly Reading[] | null;
  /** Whether a space follows every separator, and is no part of the text. */
  readonly isSpaced: boolean;
  readonly sizes: Sizes;
  readonly warnings: readonly string[];
}

/** The plan for a file whose values are all in the contract's spelling, or null if it does not start like one. */
export function plainPlan(
  text: TextFile,
  layout: Layout,
  definition: Definition,
  hints: FileHints,
  fileBytes: number,
): Plan | null {
  if (pointTrust(text, layout) !== 'plain' || hints.decimalMark === ',' || hasSpacedHeader(layout)) return null;
  // Too few, as a rule: the columns then grow early, to what the rows so far suggest.
  const sizes = { rows: Math.ceil(fileBytes / (LONG_CELL_BYTES * layout.header.cells.length)), heapBytes: () => 0 };
  return { definition, names: layout.names, readings: null, isSpaced: false, sizes, warnings: [] };
}

/** Reads the whole file to make its plan. */
export async function surveyedPlan(
  text: TextFile,
  layout: Layout,
  target: Definition | Creation,
  rules: SpellingRules,
  limits: Limits,
): Promise<Plan> {
  const surveyor = new Surveyor(layout, target, rules);
  const { rows } = await new RowPass(layout, limits, surveyor).run(text);
  const warnings = surveyor.isSpaced ? ['The space after each separator was dropped.'] : [];
  // A column with values but no name, such as the index that pandas writes, is named for its place.
  const isMade = (cell: number): boolean => !(target instanceof Definition) && surveyor.hasContent[cell];
  const byCell = surveyor.surveys.map((survey, cell) => (layout.names[cell] !== null || isMade(cell) ? survey : null));
  const made = byCell.flatMap((survey, cell) => (survey && layout.names[cell] === null ? [survey.name] : []));
  if (made.length > 0) warnings.push(`Where the header has no name, one was made: ${quoteList(made)}.`);
  const surveys = byCell.filter((survey) => survey !== null);
  const traits = { trust: pointTrust(text, layout), hasDottedCodes: layout.delimiter === ',' };
  const { columns, guesses, textWarnings } = settle(surveys, rules, rows, traits);
  const names = byCell.map((survey) => survey?.name ?? null);
  return {
    definition: target instanceof Definition ? target : definitionFor(target, columns),
    names,
    readings: byCell.map((survey) => (survey === null ? 0 : columns[surveys.indexOf(survey)].reading)),
    isSpaced: surveyor.isSpaced,
    sizes: { rows, heapBytes: (column) => surveyor.heapBytes[names.indexOf(column.name)] ?? 0 },
    warnings: [...warnings, ...guesses, ...textWarnings],
  };
}

class Surveyor implements RowVisitor {
  // By cell.
  readonly surveys: readonly ValueSurvey[];
  readonly heapBytes: Float64Array;
  /** Only for cells without a name. */
  readonly hasContent: boolean[];
  isSpaced: boolean;
  readonly #unnamed: readonly number[];

  constructor(layout: Layout, target: Definition | Creation, rules: SpellingRules) {
    const { names, omitted } = layout;
    this.surveys = names.map((given, cell) => {
      let name = given ?? madeName(cell);
      while (given === null && names.includes(name)) name += '_';
      return new ValueSurvey(name, omitted[cell] ? typeNamed('string') : givenType(target, name), rules);
    });
    this.heapBytes = new Float64Array(names.length);
    this.hasContent = names.map(() => false);
    this.isSpaced = hasSpacedHeader(layout);
    this.#unnamed = names.flatMap((name, cell) => (name === null && !omitted[cell] ? [cell] : []));
  }

  visit(record: CsvScanner, row: number, from: number, to: number): void {
    const { surveys, heapBytes } = this;
    const { bytes, starts, ends, quoted, line } = record;
    for (let cell = from; cell < to; cell++) {
      const start = starts[cell];
      const end = ends[cell];
      const isBare = quoted[cell] === 0;
      if (start === end && isBare) continue;
      heapBytes[cell] += entryBytes(end - start);
      surveys[cell].addText(bytes, start, end, row, line, isBare);
    }
    for (const cell of this.#unnamed)
      if (cell >= from && cell < to) this.hasContent[cell] ||= !record.isBlankCell(cell);
    for (let cell = Math.max(1, from); this.isSpaced && cell < to; cell++) {
      this.isSpaced = quoted[cell] === 1 || starts[cell] === ends[cell] || bytes[starts[cell]] === 0x20;
    }
  }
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
