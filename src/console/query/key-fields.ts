import type { Pair } from '../api.ts';
import { type Column, type Dataset, isTime, keyOf } from '../dataset.ts';
import { el, field, textInput } from '../dom.ts';
import type { Rows } from '../rows.ts';
import { intervalDepth, isNetwork } from './kinds.ts';
import { fitWidth, takeInto, takeOne } from './part.ts';
import type { Route } from './query.ts';

interface ValueField {
  readonly column: Column;
  readonly input: HTMLInputElement;
  readonly caption: HTMLElement;
  readonly element: HTMLElement;
}

function valueField(column: Column): ValueField {
  const [input, caption] = [textInput(), el('span')];
  return { column, input, caption, element: field(caption, input) };
}

/** A field for each sort column, and for Rank one for each column of the id. They keep their text from kind to kind. */
export class KeyFields {
  readonly elements: readonly HTMLElement[];
  readonly #key: readonly ValueField[];
  readonly #id: readonly ValueField[];
  /** For /overlaps, this sort column's field holds the point. */
  readonly #intervalDepth: number;

  constructor(dataset: Dataset) {
    const idColumns = (dataset.uniqueBy ?? []).flatMap((id) => dataset.columns.filter(({ name }) => name === id));
    this.#key = keyOf(dataset).map(valueField);
    this.#id = idColumns.map(valueField);
    this.#intervalDepth = intervalDepth(dataset);
    this.elements = [...this.#key, ...this.#id].map(({ element }) => element);
  }

  /** Up to the last one given; a blank before that is empty text. */
  get keyLength(): number {
    return this.#key.findLastIndex(({ input }) => input.value !== '') + 1;
  }

  pairs(route: Route): Pair[] {
    const pairsOf = (name: string, fields: readonly ValueField[]): Pair[] =>
      fields.map(({ input }) => [name, input.value]);
    if (route === 'rank') return pairsOf('id', this.#id);
    if (route !== 'overlaps') return pairsOf('key', this.#key.slice(0, this.keyLength));
    const point = this.#key[this.#intervalDepth];
    return [
      ...pairsOf('key', this.#key.slice(0, this.#intervalDepth)),
      ...pairsOf('at', point.input.value ? [point] : []),
    ];
  }

  take(given: URLSearchParams, route: Route): void {
    const name = route === 'rank' ? 'id' : 'key';
    const fields = this.#shown(route);
    const values = given.getAll(name);
    const length = route === 'overlaps' ? this.#intervalDepth : values.findLastIndex((value) => value !== '') + 1;
    for (const { input } of fields.slice(0, length)) input.value = takeOne(given, name) ?? '';
    if (route === 'overlaps') takeInto(fields[length].input, given, 'at');
  }

  arrange(route: Route): void {
    const shown = this.#shown(route);
    const looksUp = route === 'asof' || route === 'overlaps';
    const isBlank = shown.every(({ input }) => input.value === '');
    for (const each of [...this.#key, ...this.#id]) {
      const { column, input, caption, element } = each;
      const isLast = each === shown.at(-1);
      const isAddress = looksUp && isLast && isNetwork(column);
      element.hidden = !shown.includes(each);
      caption.textContent = isAddress ? 'Address' : route === 'overlaps' && isLast ? 'At' : column.name;
      const needsKey = route === 'search' || route === 'asof' || route === 'rank';
      input.required = isAddress || (needsKey && isBlank && each === shown[0]);
      fitWidth(input, column);
    }
  }

  focus(route: Route): void {
    this.#shown(route)[0].input.select();
  }

  /** Shows how each value is spelled. */
  suggest(rows: Rows, position: number): void {
    for (const { column, input } of [...this.#key, ...this.#id]) {
      const example = rows.cell(column, position);
      if (example) input.placeholder ||= `e.g. ${example.slice(0, isTime(column) ? 30 : 24)}`;
      fitWidth(input, column);
    }
  }

  #shown(route: Route): readonly ValueField[] {
    if (route === 'rank') return this.#id;
    return route === 'overlaps' ? this.#key.slice(0, this.#intervalDepth + 1) : this.#key;
  }
}
