// An option in the wrong place would be lost, and a lost `ifVersion` makes a write unconditional. So it is refused.
import { RanklineError } from './error.ts';
import { kindOf } from './json.ts';
import { DEFINITION, type Method, OPTION_NAMES } from './option-names.ts';

const METHODS = Object.keys(OPTION_NAMES) as Method[];
/** What someone might hope to set once, for all calls. */
const SETTINGS = [...OPTION_NAMES['new Client'], ...OPTION_NAMES.drop, ...OPTION_NAMES.describe];

/** The arguments before a method's options. */
const LEADING: Partial<Record<Method, string>> = {
  insert: 'rows',
  replace: 'rows',
  load: 'file',
  patch: 'id',
  search: 'key',
  searchMany: 'keys',
  asof: 'key',
  asofMany: 'keys',
  rank: 'id',
  rankMany: 'ids',
};

const namesOf = (method: Method): readonly string[] => OPTION_NAMES[method];
/** `if_version` is as `ifVersion`, and `timeout` as `timeoutMs`. */
const plainly = (name: string): string => name.toLowerCase().replace(/[-_ ]|ms$/g, '');
const meantName = (name: string, known: readonly string[]): string | undefined =>
  known.find((other) => plainly(other) === plainly(name));
const example = (method: Method, options: string): string =>
  `${method}(${method in LEADING ? `${LEADING[method]}, ` : ''}{ ${options} })`;

/** With the code that the server gives a parameter that it does not know. */
const refusal = (message: string): RanklineError => new RanklineError('invalid_request', message);

/** The names that have a value, inherited ones too. */
function givenNames(options: unknown): string[] {
  if (kindOf(options) !== 'Object') return [];
  const names = [];
  for (const name in options as object) if (Reflect.get(options as object, name) !== undefined) names.push(name);
  return names;
}

/** Says which of `known` was meant, or else which methods take the name. */
function whereItBelongs(name: string, known: readonly string[]): string | undefined {
  const meant = meantName(name, known);
  if (meant !== undefined && meant !== name) return `Write it as ${meant}.`;
  const takers = METHODS.filter((method) => namesOf(method).includes(name));
  if (takers.length === 0) return undefined;
  return `It belongs in the options of ${takers.map((method) => `${method}()`).join(', ')}.`;
}

function unknownOption(method: Method, name: string): RanklineError {
  const known = namesOf(method);
  if (method === 'update' && name === 'id')
    return refusal('update() changes a selection. For one row, call patch(id, { set, add }).');
  const advice =
    name === LEADING[method]
      ? `It is the first argument: ${example(method, '...')}.`
      : (whereItBelongs(name, known) ?? `It takes ${known.join(', ')}.`);
  return refusal(`${JSON.stringify(name)} is not a parameter of ${method}(). ${advice}`);
}

/** The first argument that says something. */
function firstSaid(surplus: readonly unknown[]): unknown {
  return surplus.find((each) => each != null && (kindOf(each) !== 'Object' || givenNames(each).length > 0));
}

function checkNoSurplus(method: Method, surplus: readonly unknown[]): void {
  const said = firstSaid(surplus);
  if (said === undefined) return;
  const [name] = givenNames(said);
  if (name !== undefined && !namesOf(method).includes(name)) throw unknownOption(method, name);
  const fault = name === undefined ? 'There is one argument too many' : `"${name}" is in an argument too many`;
  throw refusal(`${fault}. All options go in one object: ${example(method, name ? `..., ${name}` : '...')}.`);
}

/** A plain copy of a method's options. `surplus` is the arguments that followed them. */
export function checkedOptions<Options extends object>(
  method: Method,
  options: Options,
  surplus: readonly unknown[],
): Options {
  if (options != null && kindOf(options) !== 'Object') {
    throw refusal(`The options are of type ${kindOf(options)}, but go in an object: ${example(method, '...')}.`);
  }
  const known = namesOf(method);
  const given = givenNames(options);
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined) throw unknownOption(method, unknown);
  checkNoSurplus(method, surplus);
  // A class's getters are not listed, so each known name is asked for too.
  const entries = [...new Set([...given, ...known])].map((name) => [name, Reflect.get(options ?? {}, name)]);
  const copy = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  checkWhere(copy.where);
  return copy;
}

/** Whether it has members by way of a prototype or a class's getters, and does not say itself how it is sent. */
function inheritsMembers(object: unknown): boolean {
  if (kindOf(object) !== 'Object' || 'toJSON' in (object as object)) return false;
  const prototype = Object.getPrototypeOf(object);
  const members = Object.entries(Object.getOwnPropertyDescriptors(prototype ?? {}));
  return (
    members.some(([name, { get, enumerable }]) => name !== '__proto__' && (get || enumerable)) ||
    inheritsMembers(prototype)
  );
}

/** JSON would leave an undefined or inherited test out, and the call would then be for more rows than were meant. */
function checkWhere(where: object | undefined): void {
  if (where == null) return;
  if ([where, ...Object.values(where)].some(inheritsMembers))
    throw new TypeError('where has inherited members, which would not be sent; give plain objects.');
  for (const [column, tests] of Object.entries(where)) {
    const values = kindOf(tests) === 'Object' ? Object.values(tests) : [tests];
    if (!values.some((value) => value === undefined || (Array.isArray(value) && value.includes(undefined)))) continue;
    throw new TypeError(
      `where has undefined for ${JSON.stringify(column)}; give a value or null, or leave the test out.`,
    );
  }
}

/**
 * Settings and definitions are often part of something larger, such as a program's configuration or a description.
 * So only a name that is plainly meant for the client is refused: a misspelt one, or a setting out of place.
 */
function strayName(object: unknown, known: readonly string[]): string | undefined {
  return givenNames(object).find((name) => !known.includes(name) && meantName(name, [...known, ...SETTINGS]));
}

export function checkClientArguments(settings: unknown, surplus: readonly unknown[]): void {
  if (typeof settings === 'string') throw new TypeError('The address goes in an object: new Client({ url }).');
  const name = strayName(settings, OPTION_NAMES['new Client']);
  if (name !== undefined) throw unknownOption('new Client', name);
  checkNoSurplus('new Client', surplus);
}

export function checkHandleArguments(definition: unknown, surplus: readonly unknown[]): void {
  const call = 'dataset(name, { columns, sortBy, uniqueBy })';
  const said = firstSaid(surplus);
  const name = strayName(definition, DEFINITION) ?? givenNames(said).at(0);
  if (name !== undefined) {
    const advice = whereItBelongs(name, DEFINITION) ?? 'Each call takes its own options.';
    throw refusal(`${JSON.stringify(name)} is not a parameter of ${call}. ${advice}`);
  }
  if (said !== undefined) throw refusal(`There is one argument too many for ${call}.`);
}

/** JSON would leave an undefined value out, and with it that part of the condition. */
export function checkCondition(condition: object | undefined): void {
  const name = Object.entries(condition ?? {}).find(([, value]) => value === undefined)?.[0];
  if (name === undefined) return;
  throw new TypeError(`if has undefined for ${JSON.stringify(name)}; give the value that is expected, or null.`);
}

export function checkRows(rows: unknown, { add, set }: { add?: unknown; set?: unknown }): void {
  if (kindOf(rows) === 'Object') throw new TypeError('The rows go in a list, even if there is only one: [row].');
  if (kindOf(add) !== 'Object' && kindOf(set) !== 'Object') return;
  throw refusal('Here add and set name columns, such as add: ["score"]; the values are those of the rows.');
}
