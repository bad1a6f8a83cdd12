import type { Pair } from '../api.ts';
import { type Column, type Dataset, isNumeric, likelyValue } from '../dataset.ts';
import { button, checkbox, div, el, select } from '../dom.ts';
import type { Part, Shown } from './part.ts';
import { MEASURES, type Measure } from './query.ts';

interface Line {
  readonly choice: HTMLSelectElement;
  readonly boxes: ReadonlyMap<Measure, HTMLInputElement>;
}

function allows(column: Column, measure: Measure): boolean {
  if (measure === 'sum' || measure === 'mean') return isNumeric(column);
  return column.type !== 'json' || (measure !== 'min' && measure !== 'max');
}

/** A line for each measured column, with a box for each measure. */
export class MeasuresPart implements Part {
  readonly element = div('measures');
  readonly isShown: Shown;
  readonly #dataset: Dataset;
  readonly #initial: readonly Measure[];
  readonly #add = button('Add a column', () => this.#addUnused(), 'link');
  #lines: Line[] = [];

  constructor(dataset: Dataset, initial: readonly Measure[], isShown: Shown) {
    this.#dataset = dataset;
    this.#initial = initial;
    this.isShown = isShown;
    this.reset();
  }

  pairs(): Pair[] {
    return MEASURES.flatMap((measure) => {
      const lines = this.#lines.filter(({ boxes }) => boxes.get(measure)?.matches(':checked:enabled'));
      return [...new Set(lines.map(({ choice }) => choice.value))].map((name): Pair => [measure, name]);
    });
  }

  take(given: URLSearchParams): void {
    const asked = new Map<Column, Measure[]>();
    for (const measure of MEASURES) {
      const names = given.getAll(measure);
      given.delete(measure);
      for (const name of names) {
        const column = this.#dataset.columns.find((each) => each.name === name && allows(each, measure));
        if (column === undefined) given.append(measure, name);
        else asked.set(column, [...(asked.get(column) ?? []), measure]);
      }
    }
    this.#show(asked.size > 0 ? [...asked] : [[this.#likely, []]]);
  }

  arrange(): void {
    for (const { choice, boxes } of this.#lines) {
      for (const [measure, box] of boxes) box.disabled = !allows(this.#dataset.columns[choice.selectedIndex], measure);
    }
  }

  reset(): void {
    this.#show([[this.#likely, this.#initial]]);
  }

  get #likely(): Column {
    return likelyValue(this.#dataset) ?? this.#dataset.columns[0];
  }

  #show(lines: readonly (readonly [Column, readonly Measure[]])[]): void {
    this.#lines = [];
    this.element.replaceChildren(this.#add);
    for (const [column, measures] of lines) this.#addLine(column, measures);
  }

  #addUnused(): void {
    const unused = this.#dataset.columns.filter(({ name }) => !this.#lines.some(({ choice }) => choice.value === name));
    this.#addLine(unused.find(isNumeric) ?? unused.at(0) ?? this.#likely, []).choice.focus();
  }

  #addLine(column: Column, measures: readonly Measure[]): Line {
    const number = this.#lines.length === 0 ? '' : ` ${this.#lines.length + 1}`;
    const choice = select(this.#dataset.columns.map(({ name }) => name));
    choice.value = column.name;
    choice.ariaLabel = `Measured column${number}`;
    const boxes = new Map(MEASURES.map((measure) => [measure, checkbox({ checked: measures.includes(measure) })]));
    const toggles = div('toggles', ...[...boxes].map(([measure, box]) => el('label', {}, box, measure)));
    const caption = `Measures${number}`;
    const element = el(
      'div',
      { className: 'field', role: 'group', ariaLabel: caption },
      el('span', {}, caption),
      div('bar', choice, toggles),
    );
    const line = { choice, boxes };
    this.#lines.push(line);
    this.#add.before(element);
    this.arrange();
    return line;
  }
}
