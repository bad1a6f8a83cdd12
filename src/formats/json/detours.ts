import { invalidRequest, quote, type Refusal } from '../../base/errors.ts';
import type { JsonScanner } from '../../base/json-scanner.ts';
import { type Steps, WORK, WORK_PER_STEP } from '../../base/steps.ts';
import { setting } from '../setting.ts';

// Ways through JSON that is not rows: past it, down to a member, and in search of the rows.

export const SCANNED_PER_STEP = WORK_PER_STEP / WORK.word;
/** How deep a wrapped body is searched for its rows. */
const SEARCHED_DEPTH = 4;

/** Steps over the next value, however large. */
export function* skipValue(scanner: JsonScanner): Steps {
  // For each open array or object, whether it is an object.
  const open: boolean[] = [];
  let pauseAt = scanner.position + SCANNED_PER_STEP;
  do {
    if (open.at(-1)) scanner.name();
    const kind = scanner.peek();
    if (kind === 'string') for (let isStarted = false; !scanner.skipString(isStarted); isStarted = true) yield;
    else if (kind !== 'array' && kind !== 'object') scanner.value();
    else if (scanner.enter()) {
      open.push(kind === 'object');
      continue;
    }
    while (open.length > 0 && !(open.at(-1) ? scanner.nextMember() : scanner.nextElement())) open.pop();
    if (scanner.position < pauseAt) continue;
    pauseAt = scanner.position + SCANNED_PER_STEP;
    yield;
  } while (open.length > 0);
}

/** Calls `visit` at each member or element of the next value, with its name or index. It must step over it. */
function* forEachChild(scanner: JsonScanner, visit: (name: string) => Steps): Steps {
  const isObject = scanner.peek() === 'object';
  let pauseAt = scanner.position + SCANNED_PER_STEP;
  for (let index = 0, more = scanner.enter(); more; more = isObject ? scanner.nextMember() : scanner.nextElement()) {
    if (isObject) scanner.name();
    yield* visit(isObject ? scanner.decodeText() : String(index++));
    if (scanner.position < pauseAt) continue;
    pauseAt = scanner.position + SCANNED_PER_STEP;
    yield;
  }
}

/** Steps over the next value, but has `read` take the first one at a dotted path in it. Returns whether there was one. */
export function* readAtPath(scanner: JsonScanner, path: string, read: () => Steps): Steps<boolean> {
  const kind = scanner.peek();
  let isFound = false;
  if (kind !== 'array' && kind !== 'object') yield* skipValue(scanner);
  else {
    yield* forEachChild(scanner, function* (name): Steps {
      if (isFound || !`${path}.`.startsWith(`${name}.`)) yield* skipValue(scanner);
      else if (name !== path) isFound = yield* readAtPath(scanner, path.slice(name.length + 1), read);
      else {
        isFound = true;
        yield* read();
      }
    });
  }
  return isFound;
}

interface Found {
  path: string | null;
  bytes: number;
}

/** Notes the largest list of rows, or object of lists, within the next value. */
function* search(scanner: JsonScanner, path: string | null, depth: number, found: Found): Steps<boolean> {
  const kind = scanner.peek();
  const start = scanner.position;
  let holdsRows = false;
  if (kind === 'array') holdsRows = scanner.startsWithContainer();
  if (kind !== 'object' || depth === SEARCHED_DEPTH) yield* skipValue(scanner);
  else {
    holdsRows = true;
    yield* forEachChild(scanner, function* (name): Steps {
      const isColumn = yield* search(scanner, path === null ? name : `${path}.${name}`, depth + 1, found);
      holdsRows &&= isColumn;
    });
  }
  const bytes = scanner.position - start;
  if (holdsRows && path !== null && bytes > Math.max(found.bytes, '{}'.length)) Object.assign(found, { path, bytes });
  return kind === 'array' && !holdsRows;
}

/** The refusal of a body whose rows are not where they were looked for. `scanner` is at its start. */
export function* misplacedRows(scanner: JsonScanner, fault: string): Steps<Refusal> {
  const found: Found = { path: null, bytes: 0 };
  yield* search(scanner, null, 0, found);
  if (!scanner.atEnd()) {
    return invalidRequest(`${fault} For one object on each line, send Content-Type: application/x-ndjson.`);
  }
  if (found.path !== null && found.path.length < 200) {
    return invalidRequest(
      `${fault} If its rows are in ${quote(found.path)}, add ${setting('path', found.path)} to read them.`,
    );
  }
  return invalidRequest(
    `${fault} Send [{...}], {"rows":[{...}]} or {"columns":{"name":[...]}}, or name the member that holds the rows, as path=data does.`,
  );
}
