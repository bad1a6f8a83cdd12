// JSON.parse rounds long numbers, and JSON.stringify refuses bigint and changes -0, NaN and the infinities.

const NUMBER = /^-?(0|[1-9]\d*)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;

/** A number in a `json` column that a JavaScript number would change, such as 12345678901234567890 or 1e400. */
export class JsonNumber {
  readonly text: string;

  constructor(text: string) {
    if (!NUMBER.test(text)) throw new TypeError(`${JSON.stringify(text)} is not a JSON number.`);
    this.text = text;
  }

  toString(): string {
    return this.text;
  }
}

/** A short random text that nobody else will choose. `crypto.randomUUID` is missing on pages served without TLS. */
export function uniqueText(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) => word.toString(36).padStart(7, '0')).join('');
}

/** One spelling for each magnitude, so that 1.50 and 15e-1 compare equal. */
function magnitudeOf(text: string): string {
  const [, whole = '', fraction = '', exponent = '0'] = NUMBER.exec(text) ?? [];
  const digits = (whole + fraction).replace(/^0+/, '');
  let length = digits.length;
  while (digits[length - 1] === '0') length--;
  return length === 0 ? '0' : `${digits.slice(0, length)}e${Number(exponent) - fraction.length + digits.length}`;
}

function survivesAsNumber(text: string): boolean {
  const reprinted = String(Number(text));
  return reprinted === text || magnitudeOf(reprinted) === magnitudeOf(text);
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** As JSON.parse, with a JsonNumber for each number that it would change. */
export function parseExactly(text: string): unknown {
  let mark = '';
  const marked = text.replace(STRING_OR_NUMBER, (token) => {
    if (token.startsWith('"') || survivesAsNumber(token)) return token;
    mark ||= uniqueText();
    return `"${mark}${token}"`;
  });
  if (mark === '') return JSON.parse(text);
  return JSON.parse(marked, (_name, value: unknown) =>
    typeof value === 'string' && value.startsWith(mark) ? new JsonNumber(value.slice(mark.length)) : value,
  );
}

/** `Object` for a plain object or an instance of a user's class; otherwise such as `Map`, `Promise` or `Number`. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** As JSON.stringify, but it throws a TypeError where that would send something else than it was given. */
export function stringify(value: unknown): string {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return JSON.stringify(value);
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) return `"${value}"`;
    return Object.is(value, -0) ? '-0' : String(value);
  }
  if (value instanceof JsonNumber) return value.text;
  if (Array.isArray(value)) return `[${Array.from(value, stringify).join(',')}]`;
  if (value instanceof Date && Number.isNaN(value.getTime())) throw new TypeError('An invalid Date cannot be sent.');
  const { toJSON } = Object(value);
  if (typeof toJSON === 'function') return stringify(toJSON.call(value));
  const kind = kindOf(value);
  if (kind !== 'Object') throw new TypeError(`A value of type ${kind} cannot be sent as JSON.`);
  let members = '';
  for (const [name, member] of Object.entries(value as object)) {
    if (member !== undefined) members += `${members && ','}${JSON.stringify(name)}:${stringify(member)}`;
  }
  return `{${members}}`;
}
