import { invalidRequest, quoteList } from '../../base/errors.ts';
import type { JsonScanner } from '../../base/json-scanner.ts';
import { MAX_COLUMNS, tooLarge } from '../../base/limits.ts';
import { entryBytes } from '../../columns/text-heap.ts';
import { Definition } from '../../dataset/definition.ts';
import { definitionFor, givenType } from '../creation.ts';
import type { Sizes } from '../sized-columns.ts';
import type { SpellingRules } from '../spellings/rules.ts';
import { settle } from '../spellings/settle.ts';
import type { Reading } from '../spellings/spelling.ts';
import { ValueSurvey } from '../spellings/value-survey.ts';
import type { Creation } from '../upload.ts';
import type { CellTarget, RowSink } from './row-walker.ts';

/** Every choice about JSON rows, made before the first is stored. */
export interface JsonPlan {
  readonly definition: Definition;
  /** Whether the definition was made from these same rows. */
  readonly isInferred: boolean;
  readonly sizes: Sizes;
  /** By column; 0 for one that is left out. */
  readonly readings?: ReadonlyMap<string, Reading>;
  readonly warnings: readonly string[];
}

/** Objects have paths but make no columns. */
const MAX_PATHS = MAX_COLUMNS * 2;

class SurveyedPath implements CellTarget {
  readonly takesObjects: boolean;
  readonly survey: ValueSurvey;
  isOnlyNested = true;
  /** Nulls too. */
  hasValues = false;
  hasJson = false;
  hasStrings = false;
  hasOtherScalars = false;
  heapBytes = 0;

  constructor(survey: ValueSurvey) {
    this.takesObjects = survey.givenType?.family === 'json';
    this.survey = survey;
  }
}

/** Measures JSON values, settles how they are read, and infers a definition from them if there is none. */
export class SurveySink implements RowSink<SurveyedPath> {
  readonly #target: Definition | Creation;
  readonly #rules: SpellingRules;
  readonly #maxValueBytes: number;
  readonly #paths = new Map<string, SurveyedPath>();

  constructor(target: Definition | Creation, rules: SpellingRules, maxValueBytes: number) {
    this.#target = target;
    this.#rules = rules;
    this.#maxValueBytes = maxValueBytes;
  }

  target(path: string, isNested: boolean): SurveyedPath {
    const surveyed =
      this.#paths.get(path) ?? new SurveyedPath(new ValueSurvey(path, givenType(this.#target, path), this.#rules));
    surveyed.isOnlyNested &&= isNested;
    if (this.#paths.set(path, surveyed).size <= MAX_PATHS) return surveyed;
    throw invalidRequest(`The rows have more than the limit of ${MAX_COLUMNS} columns.`);
  }

  read(path: SurveyedPath, scanner: JsonScanner, row: number): void {
    path.hasValues = true;
    const kind = scanner.peek();
    const isJson = kind === 'array' || kind === 'object';
    if (isJson || path.takesObjects) scanner.json(this.#maxValueBytes);
    else scanner.value();
    if (kind === 'null') return;
    const { text, textStart, textEnd, line } = scanner;
    if (textEnd - textStart > this.#maxValueBytes) throw tooLarge('A value', 'valueBytes', this.#maxValueBytes);
    path.heapBytes += entryBytes(textEnd - textStart);
    if (isJson) path.hasJson = true;
    else if (kind === 'string') {
      path.hasStrings = true;
      path.survey.addText(text, textStart, textEnd, row, line);
    } else {
      path.hasOtherScalars = true;
      if (kind === 'number') path.survey.addNumber(text, textStart, textEnd, row, line);
      else path.survey.addBool(text, textStart, textEnd, row, line);
    }
  }

  endRow(): void {}

  plan(rows: number): JsonPlan {
    const target = this.#target;
    const paths = this.#columnPaths();
    const scalars = paths.filter(({ hasJson }) => !hasJson);
    const { columns, guesses, textWarnings } = settle(
      scalars.map(({ survey }) => survey),
      this.#rules,
      rows,
    );
    const types = new Map(columns.map(({ name, type }) => [name, type]));
    const found = paths.map(({ survey: { name } }) => ({ name, type: types.get(name) ?? 'json' }));
    const mixed = scalars.flatMap(({ survey, hasStrings, hasOtherScalars }) => {
      const isUnexplained = survey.isOpen && types.get(survey.name) === 'string' && !survey.tally.isMostlyValues;
      return isUnexplained && hasStrings && hasOtherScalars ? [survey.name] : [];
    });
    const warnings = [...guesses, ...textWarnings];
    if (mixed.length > 0) {
      warnings.push(`Strings stand beside other values in ${quoteList(mixed)}, so all were kept as text.`);
    }
    return {
      definition: target instanceof Definition ? target : definitionFor(target, found),
      isInferred: !(target instanceof Definition),
      sizes: { rows, heapBytes: (column) => this.#paths.get(column.name)?.heapBytes ?? 0 },
      readings: new Map(columns.map(({ name, reading }) => [name, reading])),
      warnings,
    };
  }

  #columnPaths(): SurveyedPath[] {
    const paths = [...this.#paths];
    const jsonPrefixes = paths.filter(([, { hasJson }]) => hasJson).map(([path]) => `${path}.`);
    const columns = paths.filter(([path, { survey, heapBytes, hasValues, isOnlyNested }]) => {
      if (survey.givenType === null && this.#target instanceof Definition) return false;
      if (isOnlyNested && jsonPrefixes.some((prefix) => path.startsWith(prefix))) return false;
      if (heapBytes > 0 || survey.givenType !== null) return true;
      // Null where other rows have an object stands for that object's columns.
      return hasValues && !paths.some(([other, found]) => found.isOnlyNested && other.startsWith(`${path}.`));
    });
    return columns.map(([, surveyed]) => surveyed);
  }
}
