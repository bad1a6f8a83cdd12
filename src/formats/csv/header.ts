import { invalidRequest, quote } from '../../base/errors.ts';
import { MAX_COLUMNS } from '../../base/limits.ts';
import { Definition, sortColumnName } from '../../dataset/definition.ts';
import { unknownColumn } from '../creation.ts';
import type { Creation } from '../upload.ts';
import type { SampledRecord } from './sample.ts';

/** The column names that a header is known by: a definition's, or those that the parameters of a creation mention. */
export class KnownNames {
  readonly names: ReadonlySet<string>;
  readonly #definition: Definition | null;
  /** Null where two names fold alike, so that neither is matched loosely. */
  readonly #byFolded = new Map<string, string | null>();

  constructor(target: Definition | Creation) {
    this.#definition = target instanceof Definition ? target : null;
    this.names = new Set(
      target instanceof Definition
        ? target.columns.map((column) => column.name)
        : [...target.sortBy.map(sortColumnName), ...(target.uniqueBy ?? []), ...target.types.keys()],
    );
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

  /** The column of each cell up to the last that has a name. Null stands for a cell without one. */
  columnsOf({ cells, line }: SampledRecord): (string | null)[] {
    const names = this.match(cells).map((name, cell) => name ?? (cells[cell].trim() || null));
    while (names.at(-1) === null) names.pop();
    if (names.length > MAX_COLUMNS) {
      throw invalidRequest(`The header has more than the limit of ${MAX_COLUMNS} columns.`, { line });
    }
    const seen = new Set<string>();
    for (const name of names) {
      if (name === null) continue;
      if (this.#definition !== null && !this.names.has(name)) throw unknownColumn(this.#definition, name).at({ line });
      if (seen.has(name)) {
        throw invalidRequest(`The header on line ${line} has ${quote(name)} twice.`, { line, column: name });
      }
      seen.add(name);
    }
    return names;
  }
}

function fold(name: string): string {
  return name.trim().normalize().toLowerCase();
}
