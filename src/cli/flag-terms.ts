import { visible } from '../base/visible.ts';

/** The HTTP parameters that are flags, and whose names are no words of a sentence. */
const NAMES = [
  'sortBy uniqueBy keepKeys onConflict decimalMark dateOrder headerRow',
  'firstLine lastLine firstYear timeFormat timeZone ambiguousTime lenient omit epoch ifGreater ifLess',
].flatMap((line) => line.split(' '));
/** The others are parameters before `=`, and in these phrases. */
const PHRASES = [
  '(?<=[Ss]end |send another )delimiter|delimiter(?= can name)|type(?= given must)',
  '(?<=^|\\. )(?:type|columns|path)(?= (?:names|is|gives) )',
  '(?<=^|^Both |^Both add and )(?:add|set)(?= names? | and set | works )|(?<=; use )set(?=\\.$)',
  '^where(?= (?:is|has|names|tests) )|(?<=as in )where(?==)',
  // It is also a test of --where.
  '(?<!lte, |" with )startsWith',
  '^rename(?= names )|^(?:on|order)(?= is )',
  '(?<=each with |request has )columns|columns(?= for each| has ")',
];
/** Their values are the user's text, which runs to the next space and is percent-encoded. */
const FREE_TEXT = ['type', 'null', 'columns', 'path', 'omit', 'timeFormat', 'delimiter'];
const LISTS_OF_COLUMNS = ['columns', 'omit', 'nullable'];

const TERM = new RegExp(
  [
    '"(?:[^"\\\\]|\\\\.)*"',
    `\\b(${FREE_TEXT.join('|')})=(\\S*)`,
    '\\blenient=true\\b',
    `\\b(?:${NAMES.join('|')}|${PHRASES.join('|')})\\b`,
  ].join('|'),
  'g',
);

function flagOf(parameter: string): string {
  return `--${parameter.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** A value as it is typed in a POSIX shell. */
function argumentOf(parameter: string, encoded: string): string {
  let value = encoded.replace(/(?:%[0-9A-F]{2})+/g, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
  if (LISTS_OF_COLUMNS.includes(parameter)) value = value.replaceAll(',', '\\,');
  if (parameter === 'delimiter' && value === '\t') value = '\\t';
  return /^[\w.,:/@%+-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`;
}

/** The request with which the server ends its advice to change a column. */
const CHANGE_REQUEST =
  /PATCH \/v1\/datasets\/([\w.-]+) \{"change":\[\{"name":("(?:[^"\\]|\\.)*"),(?:"type":"([\w(),]+)"|"nullable":true)\}\]\}$/;

function alterCommand([, dataset, quotedColumn, type]: RegExpExecArray): string {
  const column: string = JSON.parse(quotedColumn);
  const [flag, value] = type === undefined ? ['nullable', column] : ['type', `${column}:${type}`];
  return visible(`rankline alter ${dataset} --${flag}=${argumentOf(flag, value.replaceAll('%', '%25'))}`);
}

/** What the server said, with flags in place of its parameters. What is in quotes is the user's own text. */
export function inFlagTerms(text: string): string {
  const request = CHANGE_REQUEST.exec(text);
  if (request !== null) return inFlagTerms(text.slice(0, request.index)) + alterCommand(request);
  const reworded = text.replace(TERM, (term, parameter?: string, value?: string) => {
    if (parameter !== undefined) return `${flagOf(parameter)}=${argumentOf(parameter, value ?? '')}`;
    return term.startsWith('"') ? term : flagOf(term.replace('=true', ''));
  });
  return visible(
    reworded
      .replace(/^drop(?= takes | names )/, '--drop-column')
      .replace(/^change(?= names )/, 'The change')
      .replace('PATCH its definition with orders to add one', 'rankline alter --add-order adds one')
      .replace('remove another with null', 'remove another with --drop-order')
      .replace(/^If-Match(?= asks )/, '--if-version')
      .replace('=a&--sort-by=', '=a --sort-by=')
      .replace(' In a URL, write each % as %25.', '')
      .replace('Content-Type: text/csv; charset=', '--charset=')
      .replace('rows, send Content-Type: application/json', 'rows, add --format json')
      .replace('line, send Content-Type: application/x-ndjson', 'line, add --format ndjson')
      .replace(/a charset in Content-Type|Content-Type(?= with one)/, '--charset'),
  );
}
