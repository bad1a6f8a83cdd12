import type { Pair } from '../api.ts';
import { columnsTable, KeyChoice, typeInput } from '../column-controls.ts';
import type { Column } from '../dataset.ts';
import { div, el } from '../dom.ts';
import { cellElement } from '../rows.ts';
import { PREVIEW_ROWS, type Preview } from './preview.ts';

/** A file's columns with their types, and the choice of which to sort and identify rows by. */
export class ColumnTable {
  readonly element = div('columns');
  readonly #keys = new KeyChoice<string>();
  readonly #types = new Map<string, string>();
  readonly #lines = new Map<string, { type: HTMLInputElement; values: HTMLElement }>();
  readonly #onRetype: () => void;

  constructor(onRetype: () => void) {
    this.#onRetype = onRetype;
  }

  get keyPairs(): Pair[] {
    const { sortBy, uniqueBy } = this.#keys.chosen((name) => name);
    return [...sortBy.map((entry): Pair => ['sortBy', entry]), ...uniqueBy.map((name): Pair => ['uniqueBy', name])];
  }

  /** Only the types that were typed in: the others are inferred from the whole file. */
  get typePairs(): Pair[] {
    return [...this.#types].map(([name, type]) => ['type', `${name}:${type}`]);
  }

  /** Takes the value of a `type` parameter. */
  canRetype(entry: string): boolean {
    return this.#lines.has(entry.slice(0, entry.lastIndexOf(':')));
  }

  retype(entry: string): void {
    const colon = entry.lastIndexOf(':');
    const input = this.#lines.get(entry.slice(0, colon))?.type;
    if (input === undefined) return;
    input.value = entry.slice(colon + 1);
    input.dispatchEvent(new Event('change'));
  }

  show({ columns, rows }: Preview): void {
    const names = columns.map(({ name }) => name);
    // With the same columns the controls stay, and so does the focus.
    if (JSON.stringify(names) !== JSON.stringify([...this.#lines.keys()])) this.#build(columns);
    for (const column of columns) {
      const line = this.#lines.get(column.name);
      if (line === undefined) continue;
      if (!this.#types.has(column.name)) line.type.placeholder = column.type;
      const cells = Array.from({ length: PREVIEW_ROWS }, (_, row) => rows.cell(column, row));
      line.values.replaceChildren(...cells.flatMap((cell) => (cell === undefined ? [] : [cellElement(column, cell)])));
    }
  }

  #build(columns: readonly Column[]): void {
    this.#lines.clear();
    const isKept = (name: string): boolean => columns.some((column) => column.name === name);
    this.#keys.keep(isKept);
    for (const name of this.#types.keys()) if (!isKept(name)) this.#types.delete(name);
    const body = el('tbody', {}, ...columns.map(this.#line));
    this.element.replaceChildren(...columnsTable(['Column', 'Type', 'Sort', 'Unique', 'Values'], body));
  }

  readonly #line = ({ name }: Column): HTMLElement => {
    const type = typeInput(name, this.#types.get(name) ?? '');
    const retype = (): void => {
      if (type.value.trim() === (this.#types.get(name) ?? '')) return;
      if (type.value.trim() === '') this.#types.delete(name);
      else this.#types.set(name, type.value.trim());
      this.#onRetype();
    };
    type.onchange = retype;
    type.onkeydown = (event) => {
      if (event.key !== 'Enter') return;
      // Here it tries the type, and must not send the file.
      event.preventDefault();
      retype();
    };
    const line = { type, values: div('values') };
    this.#lines.set(name, line);
    const cells = [type, ...this.#keys.controls(name, name), line.values].map((child) => el('td', {}, child));
    return el('tr', {}, el('th', { scope: 'row', title: name }, name), ...cells);
  };
}
