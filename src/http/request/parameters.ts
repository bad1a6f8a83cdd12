import type { Static, TObject } from 'typebox';
import { invalidRequest, quote } from '../../base/errors.ts';
import { JsonScanner } from '../../base/json-scanner.ts';
import { type Limits, MAX_COLUMNS, tooLarge } from '../../base/limits.ts';
import { UNCOUNTED } from '../../base/reservation.ts';
import type { Steps } from '../../base/steps.ts';
import type { Literal } from '../../dataset/literal.ts';
import { JsonKeys } from '../../formats/json/read-keys.ts';
import { forEachPair } from './query-string.ts';
import { TestList } from './test-list.ts';

/** The JSON Schema that parameters are described in. A list of types stands for a value of a column. */
export interface ParameterSchema {
  readonly type?: string | readonly string[];
  readonly title?: string;
  readonly enum?: readonly string[];
  readonly minimum?: number;
  readonly items?: ParameterSchema;
}

export const KEYS_TITLE = 'Keys';
export const TESTS_TITLE = 'Tests';

interface Rule {
  readonly name: string;
  readonly shape: 'one' | 'list' | 'byColumn' | 'keys' | 'tests';
  readonly isValue: boolean;
  readonly convert: (literal: Literal) => unknown;
}

type Given = Record<string, unknown>;

/**
 * Reads a route's parameters from a query string and a JSON body, as its TypeBox schema describes them.
 * Ajv cannot serve: by the time it runs, numbers have been rounded, and its coercion changes values silently.
 */
export class Parameters<Schema extends TObject> {
  readonly #rules = new Map<string, Rule>();
  readonly #required: readonly string[];

  constructor(schema: Schema) {
    for (const [name, property] of Object.entries(schema.properties)) this.#rules.set(name, ruleOf(name, property));
    this.#required = schema.required ?? [];
  }

  fromQuery(query: string): Partial<Static<Schema>> {
    const given: Given = {};
    forEachPair(query, (name, text) => {
      const rule = this.#rule(name);
      if (rule.shape === 'keys' || rule.shape === 'byColumn') throw invalidRequest(`${name} goes in the JSON body.`);
      if (rule.shape === 'tests') {
        given[rule.name] ??= new TestList(name);
        return (given[rule.name] as TestList).addText(text);
      }
      const value = rule.convert({ kind: 'text', text });
      const earlier = given[rule.name];
      if (earlier === undefined) given[rule.name] = rule.shape === 'list' ? [value] : value;
      else if (rule.shape === 'list') append(name, earlier as unknown[], value);
      else throw givenTwice(name);
    });
    return given as Partial<Static<Schema>>;
  }

  /** Adds the members of a JSON object to what the query gave. */
  *addJson(fromQuery: Partial<Static<Schema>>, bytes: Uint8Array, limits: Limits, reservation = UNCOUNTED): Steps {
    const given = fromQuery as Given;
    const scanner = new JsonScanner(bytes);
    const kind = scanner.peek();
    if (kind !== 'object') throw invalidRequest(`The body is a JSON ${kind}; send an object of parameters.`);
    const seen = new Set(Object.keys(given));
    for (let more = scanner.enter(); more; more = scanner.nextMember()) {
      scanner.name();
      const rule = this.#rule(scanner.decodeText());
      if (seen.has(rule.name)) throw givenTwice(rule.name);
      seen.add(rule.name);
      // Null leaves a parameter out, unless it is one that holds values.
      if (!rule.isValue && scanner.peek() === 'null') scanner.value();
      else if (rule.shape === 'keys') given[rule.name] = yield* JsonKeys.scan(scanner, bytes, limits.batchKeys);
      else if (rule.shape === 'tests') {
        const list = new TestList(rule.name);
        yield* list.addJson(scanner, () => readLiteral(scanner, limits), reservation);
        if (list.tests.length > 0) given[rule.name] = list;
      } else given[rule.name] = readMember(scanner, rule, limits);
    }
    scanner.expectEnd();
  }

  complete(given: Partial<Static<Schema>>): Static<Schema> {
    for (const name of this.#required) {
      if ((given as Given)[name] === undefined) throw invalidRequest(`${name} is required.`);
    }
    const { epoch } = given as Pick<Literal, 'epoch'>;
    return (epoch === undefined ? given : this.#addEpoch({ ...given }, epoch)) as Static<Schema>;
  }

  /** Each value carries the request's `epoch` to wherever it meets its column. */
  #addEpoch(given: Given, epoch: Literal['epoch']): Given {
    const tagged = (literal: Literal): Literal => ({ ...literal, epoch });
    for (const [name, value] of Object.entries(given)) {
      const { shape, isValue } = this.#rule(name);
      if (shape === 'byColumn') given[name] = (value as [string, Literal][]).map(([key, one]) => [key, tagged(one)]);
      else if (isValue) given[name] = shape === 'list' ? (value as Literal[]).map(tagged) : tagged(value as Literal);
    }
    return given;
  }

  #rule(name: string): Rule {
    const rule = this.#rules.get(name);
    if (rule !== undefined) return rule;
    const known = this.#rules.size === 0 ? 'none' : [...this.#rules.keys()].join(', ');
    throw invalidRequest(`${quote(name)} is not a parameter of this route. It takes ${known}.`);
  }
}

function readMember(scanner: JsonScanner, rule: Rule, limits: Limits): unknown {
  const kind = scanner.peek();
  if (rule.shape === 'one') return rule.convert(readLiteral(scanner, limits));
  if (rule.shape === 'byColumn') {
    if (kind !== 'object')
      throw invalidRequest(`${rule.name} is a JSON ${kind}; it takes an object of values by column.`);
    const values: [string, Literal][] = [];
    for (let more = scanner.enter(); more; more = scanner.nextMember()) {
      scanner.name();
      append(rule.name, values, [scanner.decodeText(), readLiteral(scanner, limits)]);
    }
    return values;
  }
  const list: unknown[] = [];
  for (let more = kind !== 'array' || scanner.enter(); more; more = kind === 'array' && scanner.nextElement()) {
    append(rule.name, list, rule.convert(readLiteral(scanner, limits)));
  }
  return list;
}

function readLiteral(scanner: JsonScanner, { valueBytes }: Limits): Literal {
  const kind = scanner.peek();
  if (kind === 'array' || kind === 'object') scanner.json(valueBytes);
  else scanner.value();
  if (scanner.textEnd - scanner.textStart > valueBytes) throw tooLarge('A value', 'valueBytes', valueBytes);
  return { kind, text: scanner.decodeText() };
}

function append<Item>(name: string, list: Item[], item: Item): void {
  if (list.push(item) > MAX_COLUMNS) throw invalidRequest(`${name} has more than the limit of ${MAX_COLUMNS} entries.`);
}

function givenTwice(name: string): Error {
  return invalidRequest(`${name} is given twice; it takes one value.`);
}

function ruleOf(name: string, schema: ParameterSchema): Rule {
  const asIs = (literal: Literal): Literal => literal;
  if (schema.title === KEYS_TITLE) return { name, shape: 'keys', isValue: false, convert: asIs };
  if (schema.title === TESTS_TITLE) return { name, shape: 'tests', isValue: false, convert: asIs };
  if (schema.type === 'object') return { name, shape: 'byColumn', isValue: false, convert: asIs };
  const item = schema.items ?? schema;
  const isValue = Array.isArray(item.type);
  return { name, shape: item === schema ? 'one' : 'list', isValue, convert: isValue ? asIs : converterOf(name, item) };
}

function converterOf(name: string, { type, enum: choices, minimum }: ParameterSchema): Rule['convert'] {
  const refuse = ({ kind, text }: Literal, expected: string): never => {
    throw invalidRequest(
      `${name} is ${kind === 'text' ? '' : `the JSON ${kind} `}${quote(text)}; it takes ${expected}.`,
    );
  };
  const isKind = (literal: Literal, kind: Literal['kind']): boolean => literal.kind === 'text' || literal.kind === kind;
  if (type === 'boolean') {
    return (literal) => {
      const isValid = isKind(literal, 'bool') && (literal.text === 'true' || literal.text === 'false');
      return isValid ? literal.text === 'true' : refuse(literal, 'true or false');
    };
  }
  if (type === 'integer') {
    return (literal) => {
      const value =
        isKind(literal, 'number') && /^[ +-]?\d{1,30}(\.0+)?$/.test(literal.text) ? Number(literal.text) : Number.NaN;
      // No dataset is so large that anything past the safe integers could differ from them.
      if (value >= (minimum ?? -Infinity))
        return Math.max(-Number.MAX_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, value)) + 0;
      return refuse(literal, minimum === undefined ? 'a whole number' : `a whole number, ${minimum} or more`);
    };
  }
  return (literal) => {
    const isValid = isKind(literal, 'string') && (choices?.includes(literal.text) ?? true);
    return isValid ? literal.text : refuse(literal, choices?.map(quote).join(' or ') ?? 'a string');
  };
}
