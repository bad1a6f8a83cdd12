import { invalidRequest, quote, type Refusal } from '../../base/errors.ts';
import type { JsonScanner } from '../../base/json-scanner.ts';
import { MAX_LISTED_VALUES, MAX_TESTS } from '../../base/limits.ts';
import type { Reservation } from '../../base/reservation.ts';
import { type Steps, WORK_PER_STEP } from '../../base/steps.ts';
import { TEST_NAMES, type Test, type TestName } from '../../dataset/filter.ts';
import type { Literal } from '../../dataset/literal.ts';

const IN_QUERY = new RegExp(`:(${TEST_NAMES.join('|')}):`);
const KNOWN_TESTS = `The tests are ${TEST_NAMES.join(', ')}.`;

/** What V8 takes for a literal, which is many times what it took in the body. */
const BYTES_PER_LITERAL = 96;

const takesList = (name: TestName): boolean => name === 'in' || name === 'notIn';

/** Collects the tests that one parameter gives, in a query or in JSON. */
export class TestList {
  readonly tests: (Test & { readonly values: Literal[] })[] = [];
  readonly #parameter: string;
  #listedValues = 0;

  constructor(parameter: string) {
    this.#parameter = parameter;
  }

  /** Reads `column:test:value`. */
  addText(text: string): void {
    const match = IN_QUERY.exec(text);
    if (match === null) throw this.#malformed(text);
    const [column, name] = [text.slice(0, match.index), match[1] as TestName];
    const values = (takesList(name) && this.#find(column, name)?.values) || this.#begin(column, name);
    this.#addValue(values, name, { kind: 'text', text: text.slice(match.index + match[0].length) });
  }

  /** Reads an object that has for each column a value, or an object of tests. */
  *addJson(scanner: JsonScanner, readLiteral: () => Literal, reservation: Reservation): Steps {
    const parameter = this.#parameter;
    if (scanner.peek() !== 'object') {
      throw invalidRequest(
        `${parameter} is a JSON ${scanner.peek()}; it takes tests by column, such as {"size":{"gte":1000},"side":"buy"}.`,
      );
    }
    for (let more = scanner.enter(); more; more = scanner.nextMember()) {
      scanner.name();
      const column = scanner.decodeText();
      if (this.tests.some((test) => test.column === column))
        throw invalidRequest(`${parameter} names ${quote(column)} twice; give all its tests in one object.`, {
          column,
        });
      if (scanner.peek() !== 'object') {
        yield* this.#readValues(scanner, column, 'eq', readLiteral, reservation);
        continue;
      }
      if (!scanner.enter()) {
        const detail = `${parameter} has no test for ${quote(column)}; give one, such as {"gte":1000}, or leave the column out.`;
        throw invalidRequest(detail, { column });
      }
      do {
        scanner.name();
        const given = scanner.decodeText();
        const name = TEST_NAMES.find((known) => known === given);
        if (name === undefined) throw this.#unknown(column, given, '{"size":{"gte":1000}}');
        yield* this.#readValues(scanner, column, name, readLiteral, reservation);
      } while (scanner.nextMember());
    }
  }

  *#readValues(
    scanner: JsonScanner,
    column: string,
    name: TestName,
    readLiteral: () => Literal,
    reservation: Reservation,
  ): Steps {
    const values = this.#begin(column, name);
    const refusal = (fault: string): Refusal =>
      invalidRequest(`${this.#parameter} tests ${quote(column)} with ${name}, which takes ${fault}.`, { column });
    const kind = scanner.peek();
    if (kind === 'array' && !takesList(name) && /^\$?(or|and)$/i.test(column))
      throw invalidRequest(
        `${this.#parameter} has no ${quote(column)}: all its tests must pass, and in lists alternatives.`,
      );
    if (kind === 'array' && !takesList(name))
      throw refusal('one value; for a list, give {"in":[...]} or {"notIn":[...]}');
    if (kind === 'null' && takesList(name)) throw refusal('a list; for null itself, give [null]');
    let bytes = 0;
    for (let more = kind !== 'array' || scanner.enter(); more; more = kind === 'array' && scanner.nextElement()) {
      const value = readLiteral();
      this.#addValue(values, name, value);
      bytes += BYTES_PER_LITERAL + 2 * value.text.length;
      if (bytes < WORK_PER_STEP) continue;
      reservation.checkWanted();
      reservation.reserve(bytes);
      bytes = 0;
      yield;
    }
    reservation.reserve(bytes);
  }

  #find(column: string, name: TestName): { readonly values: Literal[] } | undefined {
    return this.tests.find((test) => test.column === column && test.name === name);
  }

  #begin(column: string, name: TestName): Literal[] {
    if (this.#find(column, name) !== undefined) {
      const advice =
        name === 'eq' ? ' For any of several values, use in.' : name === 'ne' ? ' For several, use notIn.' : '';
      throw invalidRequest(`${this.#parameter} tests ${quote(column)} with ${name} twice.${advice}`, { column });
    }
    const values: Literal[] = [];
    if (this.tests.push({ column, name, values }) <= MAX_TESTS) return values;
    throw invalidRequest(`${this.#parameter} has more than the limit of ${MAX_TESTS} tests.`);
  }

  #addValue(values: Literal[], name: TestName, value: Literal): void {
    if (takesList(name) && ++this.#listedValues > MAX_LISTED_VALUES) {
      throw invalidRequest(
        `The lists of ${this.#parameter} have more than the limit of ${MAX_LISTED_VALUES} values in all.`,
      );
    }
    values.push(value);
  }

  #malformed(text: string): Refusal {
    const example = `${this.#parameter}=size:gte:1000`;
    const [column, name, value] = text.split(':');
    if (value !== undefined) return this.#unknown(column, name, example);
    return invalidRequest(
      `${this.#parameter} is ${quote(text)}; it takes column:test:value, as in ${example}. ${KNOWN_TESTS}`,
    );
  }

  #unknown(column: string, name: string, example: string): Refusal {
    const detail = `${this.#parameter} tests ${quote(column)} with ${quote(name)}, which is not a test; write one as in ${example}. ${KNOWN_TESTS}`;
    return invalidRequest(detail, { column });
  }
}
