// What the dialogs for a new dataset and for a changed definition share.
import { sortEntry } from './dataset.ts';
import { checkbox, datalist, div, el, select, textInput } from './dom.ts';

const TYPES = [
  'bool int8 int16 int32 int64 uint8 uint16 uint32 uint64 float32 float64 decimal(18,2) string category date',
  'timestamp(s) timestamp(ms) timestamp(us) timestamp(ns) ip cidr json',
].flatMap((line) => line.split(' '));

export function typeInput(columnName: string, value: string): HTMLInputElement {
  const input = textInput({ ariaLabel: `Type of ${columnName}`, value });
  input.setAttribute('list', 'types');
  return input;
}

/** The table, and the list that its types are offered from. */
export function columnsTable(headings: readonly string[], body: HTMLElement): HTMLElement[] {
  const head = el('thead', {}, el('tr', {}, ...headings.map((text) => el('th', { scope: 'col' }, text))));
  return [el('table', {}, head, body), datalist('types', TYPES)];
}

/** Which columns rows are sorted and identified by, in the order in which they were chosen. */
export class KeyChoice<Column> {
  /** Whether each descends. */
  readonly #sorted: Map<Column, boolean>;
  readonly #unique: Set<Column>;
  readonly #places = new Map<Column, HTMLElement>();

  constructor(sorted: readonly (readonly [Column, boolean])[] = [], unique: readonly Column[] = []) {
    this.#sorted = new Map(sorted);
    this.#unique = new Set(unique);
  }

  /** Those that have no name are left out. */
  chosen(nameOf: (column: Column) => string | null): { sortBy: string[]; uniqueBy: string[] } {
    const sortBy = [...this.#sorted].flatMap(([column, isDescending]) => {
      const name = nameOf(column);
      return name === null ? [] : [sortEntry(name, isDescending)];
    });
    return { sortBy, uniqueBy: [...this.#unique].map(nameOf).filter((name) => name !== null) };
  }

  keep(isKept: (column: Column) => boolean): void {
    for (const choices of [this.#sorted, this.#unique, this.#places]) {
      for (const column of choices.keys()) if (!isKept(column)) choices.delete(column);
    }
  }

  /** For sorting by a column, and for making it part of the id. */
  controls(column: Column, label: string): HTMLElement[] {
    const sort = select([['', '—'], 'ascending', 'descending']);
    sort.ariaLabel = `Sort by ${label}`;
    if (this.#sorted.has(column)) sort.value = this.#sorted.get(column) ? 'descending' : 'ascending';
    sort.onchange = () => {
      if (sort.value === '') this.#sorted.delete(column);
      else this.#sorted.set(column, sort.value === 'descending');
      this.#showPlaces();
    };
    const unique = checkbox({ ariaLabel: `Unique by ${label}`, checked: this.#unique.has(column) });
    unique.onchange = () => (unique.checked ? this.#unique.add(column) : this.#unique.delete(column));
    const place = el('span', { className: 'place' });
    this.#places.set(column, place);
    this.#showPlaces();
    return [div('sorting', sort, place), unique];
  }

  #showPlaces(): void {
    const order = [...this.#sorted.keys()];
    for (const [column, place] of this.#places) place.textContent = String(order.indexOf(column) + 1 || '');
  }
}
