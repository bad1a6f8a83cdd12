import { invalidRequest, invalidValue, quote, quoteList, type Refusal } from '../../base/errors.ts';
import { MAX_COLUMNS } from '../../base/limits.ts';
import { Definition, sortColumnName } from '../../dataset/definition.ts';
import { surplusColumn, unknownColumn } from '../creation.ts';
import { setting } from '../setting.ts';
import type { Creation } from '../upload.ts';
import type { SampledRecord } from './sample.ts';

/** The column names that a header is known by: a definition's, or those that the parameters of a creation mention. */
export class KnownNames {
  readonly names: ReadonlySet<string>;
  readonly #definition: Definition | null;
  readonly #omitted: ReadonlySet<string>;
  /** Null where two names fold alike, so that neither is matched loosely. */
  readonly #byFolded = new Map<string, string | null>();

  constructor(target: Definition | Creation, omit: readonly string[] = []) {
    this.#omitted = new Set(omit);
    this.#definition = target instanceof Definition ? target : null;
    const wanted =
      target instanceof Definition
        ? target.columns.map((column) => column.name)
        : [...target.sortBy.map(sortColumnName), ...(target.uniqueBy ?? []), ...target.types.keys()];
    this.names = new Set([...wanted, ...omit.filter((name) => name !== '')]);
    for (const name of this.names) this.#byFolded.set(fold(name), this.#byFolded.has(fold(name)) ? null : name);
  }

  /** For each cell the known name that it spells, exactly or else but for case and outer spaces. */
  match(cells: readonly string[]): (string | null)[] {
    const spelled = new Set(cells.map((cell) => (this.names.has(cell) ? cell : cell.trim())));
    return cells.map((cell) => {
      if (this.names.has(cell)) return cell;
      if (this.names.has(cell.trim())) return cell.trim();
      const name = this.#byFolded.get(fold(cell)) ?? null;
      // A new dataset may have both `ID` and `id`.
      return name !== null && this.#definition === null && spelled.has(name) ? null : name;
    });
  }

  count(cells: readonly string[]): number {
    return new Set(this.match(cells).filter((name) => name !== null)).size;
  }

  /** By cell, up to the last that has a name: its column, or null if it has none; and whether it is left out. */
  columnsOf({ cells, line }: SampledRecord): { names: (string | null)[]; omitted: boolean[]; leftOut: string[] } {
    const spelled = this.match(cells).map((name, cell) => name ?? (cells[cell].trim() || null));
    const omitted = spelled.map((name, cell) => this.#omitted.has(name ?? madeName(cell)));
    while (spelled.at(-1) === null && !omitted[spelled.length - 1]) spelled.pop();
    const names = spelled.map((name, cell) => (omitted[cell] ? null : name));
    // Names that the request gives are on no line.
    const place = line > 0 ? { line } : {};
    if (names.length > MAX_COLUMNS) {
      throw invalidRequest(`The header has more than the limit of ${MAX_COLUMNS} columns.`, place);
    }
    const seen = new Set<string>();
    for (const name of names) {
      if (name === null) continue;
      if (this.#definition !== null && !this.names.has(name)) throw surplusColumn(this.#definition, name).at(place);
      if (seen.has(name)) {
        const subject = line > 0 ? `The header on line ${line}` : 'columns';
        const advice = line > 0 ? ` To name the columns anew, add headerRow=${line} and columns for each.` : '';
        throw invalidRequest(`${subject} has ${quote(name)} twice.${advice}`, { ...place, column: name });
      }
      seen.add(name);
    }
    return {
      names,
      omitted,
      leftOut: spelled.flatMap((name, cell) => (omitted[cell] ? [name ?? madeName(cell)] : [])),
    };
  }

  /** The refusal of a file in which no line has a known name, so that `header` may well be a row. */
  missingHeader(header: SampledRecord): Refusal | null {
    const { cells, line } = header;
    const names = cells.map((cell) => cell.trim()).filter((name) => name !== '');
    const definition = this.#definition;
    const advice = definition === null ? '' : "add headerRow=0 if its cells are in the dataset's order, or ";
    const cause =
      this.#otherFormat(cells) ??
      `If the file has no header, ${advice}name each column in order, as columns=a columns=b do.`;
    if (definition !== null) {
      const { message, place } = unknownColumn(definition, names.at(0) ?? '');
      return invalidValue(`${message} ${cause}`, { ...place, line });
    }
    const absent = [...this.names].find((name) => !MADE_NAME.test(name) && !this.#omitted.has(name));
    if (absent === undefined) return null;
    const detail = `${quote(absent)} is not in the header on line ${line}. The columns are ${quoteList(names)}. ${cause}`;
    return invalidRequest(detail, { column: absent, line });
  }

  /** The advice for a first line that is JSON, or has a known name beside a separator that is not looked for. */
  #otherFormat(cells: readonly string[]): string | null {
    const [first = ''] = cells;
    if (/^\s*(?:\[\s*(?:[[{]|$)|\{\s*(?:"|$))/.test(first)) {
      return (
        'The body looks like JSON. For a list of rows, send Content-Type: application/json.' +
        ' For one object on each line, send Content-Type: application/x-ndjson.'
      );
    }
    const separator =
      cells.length === 1 ? RARE_SEPARATORS.find((mark) => this.count(first.split(mark, MAX_COLUMNS)) > 0) : undefined;
    if (separator === undefined) return null;
    return `If one ${quote(separator)} stands between cells, add ${setting('delimiter', separator)} to say so.`;
  }
}

const RARE_SEPARATORS = [' ', ':', '~', '^'];
const MADE_NAME = /^column\d+_*$/;

/** What a column is called for which the header has no name. */
export function madeName(cell: number): string {
  return `column${cell + 1}`;
}

function fold(name: string): string {
  return name.trim().normalize().toLowerCase();
}
