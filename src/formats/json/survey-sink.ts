import { invalidRequest, quoteList } from '../../base/errors.ts';
import type { JsonScanner } from '../../base/json-scanner.ts';
import { MAX_COLUMNS, tooLarge } from '../../base/limits.ts';
import type { Definition } from '../../dataset/definition.ts';
import { definitionFor } from '../creation.ts';
import { heapEntryBytes, type Sizes } from '../sized-columns.ts';
import { TypeSurvey } from '../type-survey.ts';
import type { Creation } from '../upload.ts';
import type { CellTarget, RowSink } from './row-walker.ts';

/** Objects have paths but make no columns. */
const MAX_PATHS = MAX_COLUMNS * 2;

class SurveyedPath implements CellTarget {
  readonly takesObjects: boolean;
  readonly survey = new TypeSurvey();
  isOnlyNested = true;
  hasValues = false;
  hasStrings = false;
  hasOtherScalars = false;
  heapBytes = 0;
  readonly #hasType: boolean;
  readonly #maxValueBytes: number;

  constructor(givenType: string | undefined, maxValueBytes: number) {
    this.takesObjects = givenType === 'json';
    this.#hasType = givenType !== undefined;
    this.#maxValueBytes = maxValueBytes;
  }

  read(scanner: JsonScanner): void {
    this.hasValues = true;
    const kind = scanner.peek();
    const isJson = kind === 'array' || kind === 'object';
    if (isJson || this.takesObjects) scanner.json(this.#maxValueBytes);
    else scanner.value();
    if (kind === 'null') return;
    const { text, textStart, textEnd } = scanner;
    if (textEnd - textStart > this.#maxValueBytes) throw tooLarge('A value', 'valueBytes', this.#maxValueBytes);
    this.heapBytes += heapEntryBytes(textEnd - textStart);
    if (isJson) this.survey.addJson();
    if (isJson || this.#hasType) return;
    if (kind === 'string') this.hasStrings = true;
    else this.hasOtherScalars = true;
    if (kind === 'number') this.survey.addNumber(text, textStart, textEnd);
    else if (kind === 'string') this.survey.addText(text, textStart, textEnd);
    else this.survey.addBool();
  }
}

/** Measures JSON values, and infers a definition from them. */
export class SurveySink implements RowSink {
  readonly #creation: Creation;
  readonly #maxValueBytes: number;
  readonly #paths = new Map<string, SurveyedPath>();

  constructor(creation: Creation, maxValueBytes: number) {
    this.#creation = creation;
    this.#maxValueBytes = maxValueBytes;
  }

  target(path: string, isNested: boolean): CellTarget {
    const surveyed = this.#paths.get(path) ?? new SurveyedPath(this.#creation.types.get(path), this.#maxValueBytes);
    surveyed.isOnlyNested &&= isNested;
    if (this.#paths.set(path, surveyed).size <= MAX_PATHS) return surveyed;
    throw invalidRequest(`The rows have more than the limit of ${MAX_COLUMNS} columns.`);
  }

  endRow(): void {}

  sizes(rows: number): Sizes {
    return { rows, heapBytes: (column) => this.#paths.get(column.name)?.heapBytes ?? 0 };
  }

  warnings(definition: Definition): string[] {
    const mixed = definition.columns.filter(({ name, type }) => {
      const path = this.#paths.get(name);
      return type.family === 'text' && path?.hasStrings && path.hasOtherScalars;
    });
    if (mixed.length === 0) return [];
    return [
      `Strings stand beside other values in ${quoteList(mixed.map(({ name }) => name))}, so all were kept as text.`,
    ];
  }

  definition(): Definition {
    const paths = [...this.#paths];
    const jsonPrefixes = paths.filter(([, { survey }]) => survey.typeName === 'json').map(([path]) => `${path}.`);
    const columns = paths.filter(([path, { survey, hasValues, isOnlyNested }]) => {
      if (isOnlyNested && jsonPrefixes.some((prefix) => path.startsWith(prefix))) return false;
      if (!survey.isEmpty || this.#creation.types.has(path)) return true;
      // Null where other rows have an object stands for that object's columns.
      return hasValues && !paths.some(([other, found]) => found.isOnlyNested && other.startsWith(`${path}.`));
    });
    return definitionFor(
      this.#creation,
      columns.map(([name, { survey }]) => ({ name, type: survey.typeName })),
    );
  }
}
