import { ByteWriter } from '../../base/byte-writer.ts';
import { Refusal } from '../../base/errors.ts';
import { sharedCursor } from '../../base/memory.ts';
import { type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import type { ColumnType } from '../../types/column-type.ts';
import type { SpellingRules } from '../spellings/rules.ts';
import { ValueSurvey } from '../spellings/value-survey.ts';
import { type ArrowArray, emptyExtent } from './arrow-array.ts';
import { isNumber } from './conversion.ts';
import { namedNullTest, type ValueTest } from './named-nulls.ts';
import { type Field, valuesOf } from './schema.ts';
import { spellScalar } from './spelling.ts';

/** Each value counts as this many more bytes of text. */
const VALUE_WORK = 32;

const extent = sharedCursor(emptyExtent());
const spelled = new ByteWriter();

/** Shows a field's values to the survey that settles its type and the way to read it. */
export class FieldSurvey {
  readonly survey: ValueSurvey;
  readonly #isNamedNull: ValueTest | null;

  private constructor(survey: ValueSurvey, isNamedNull: ValueTest | null) {
    this.survey = survey;
    this.#isNamedNull = isNamedNull;
  }

  /** Null where the values have nothing to settle: Arrow's types speak for all but text. */
  static of(field: Field, given: ColumnType | null, rules: SpellingRules, rows: number): FieldSurvey | null {
    const { type } = valuesOf(field);
    const hasFormat = rules.timeFormats.has(field.path);
    // Text with no rows says that it is text, and nothing speaks against that.
    const isText = type.kind === 'null' || (type.kind === 'text' && (rows > 0 || hasFormat));
    if (!isText && !(isNumber(type) && (hasFormat || given?.family === 'ip'))) return null;
    const survey = new ValueSurvey(field.path, given, rules);
    return survey.isSettled ? null : new FieldSurvey(survey, type.kind === 'text' ? null : namedNullTest(type, rules));
  }

  /** `count` is told the size of each text that is looked at. */
  *add(array: ArrowArray, length: number, firstRow: number, count?: (bytes: number) => void): Steps {
    const { dictionary } = array;
    const { tally, name } = this.survey;
    let work = 0;
    let index = 0;
    try {
      for (; index < length; index++) {
        work += VALUE_WORK;
        if (tally.skips > 0 && array.masks.length === 0) {
          // Plain text is only sampled, so most of it need not be found at all.
          const skipped = Math.min(tally.skips, length - index);
          tally.skips -= skipped;
          index += skipped - 1;
        } else if (array.isNull(index)) work++;
        else if (tally.skips > 0) tally.skips--;
        else {
          const values = dictionary === null ? array : dictionary.find(array.units(index));
          work += this.#addValue(values, dictionary === null ? index : dictionary.index, firstRow + index, count);
        }
        if (work * 2 * WORK.word < WORK_PER_STEP) continue;
        work = 0;
        yield;
      }
    } catch (error) {
      throw error instanceof Refusal ? error.at({ row: firstRow + index, column: name }) : error;
    }
  }

  /** Returns the size of the value's text. */
  #addValue(values: ArrowArray, index: number, row: number, count?: (bytes: number) => void): number {
    if (values.isNull(index) || this.#isNamedNull?.(values, index)) return 0;
    if (values.type.kind !== 'text') {
      spelled.length = 0;
      spellScalar(values, index, spelled);
      this.survey.addNumber(spelled.buffer, 0, spelled.length, row);
      return spelled.length;
    }
    values.text(index, extent);
    const { bytes, start, end } = extent;
    count?.(end - start);
    this.survey.addText(bytes, start, end, row);
    return end - start;
  }
}
