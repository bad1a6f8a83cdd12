import type { Pair } from '../api.ts';
import { type Dataset, type KeyColumn, keyOf } from '../dataset.ts';
import { button, div, el } from '../dom.ts';
import type { Rows } from '../rows.ts';
import { KeyFields } from './key-fields.ts';
import { isNetwork, type Kind, kindsFor } from './kinds.ts';
import { asofParts, overlapsParts, rankParts } from './lookup-parts.ts';
import type { Part, Scope } from './part.ts';
import { type Query, takesSelection } from './query.ts';
import { OnPart, selectionParts } from './selection-parts.ts';
import { limitPart, rollingParts, shiftParts, totalsParts } from './summary-parts.ts';

/** The form for every kind of query. The key and the limits stay as typed from one kind to another. */
export class QueryForm {
  readonly element: HTMLFormElement;
  readonly #key: readonly KeyColumn[];
  readonly #kinds: readonly Kind[];
  readonly #radios: readonly HTMLInputElement[];
  readonly #keyFields: KeyFields;
  readonly #on: OnPart;
  readonly #parts: readonly Part[];
  readonly #help = el('span', { className: 'quiet' });
  #kind: Kind;
  #hadDistance = false;

  /** `onQuery` gets null when the form is cleared. */
  constructor(dataset: Dataset, onQuery: (query: Query | null) => void) {
    this.#key = keyOf(dataset);
    this.#kinds = kindsFor(dataset);
    this.#kind = this.#kinds.find(({ route }) => route === 'asof' && isNetwork(this.#key.at(-1))) ?? this.#kinds[0];
    this.#keyFields = new KeyFields(dataset);
    this.#on = new OnPart(this.#key);
    const limit = limitPart();
    const makers = [asofParts, overlapsParts, rankParts, totalsParts, rollingParts, shiftParts];
    this.#parts = [this.#on, ...selectionParts(), ...makers.flatMap((make) => make(dataset)), limit];
    const clear = button('Clear', () => {
      this.#reset();
      onQuery(null);
    });
    const fields = div(
      'fields',
      ...this.#keyFields.elements,
      ...this.#parts.map((part) => part.element),
      div('actions', el('button', { className: 'primary' }, 'Run'), clear),
    );
    this.#radios = this.#kinds.map((kind) => {
      const oninput = (): void => {
        this.#kind = kind;
      };
      return el('input', { type: 'radio', name: 'route', value: kind.route, oninput });
    });
    const labels = this.#kinds.map(({ label }, index) => el('label', {}, this.#radios[index], label));
    const tabs = el('div', { className: 'tabs', role: 'radiogroup', ariaLabel: 'Kind of query' }, ...labels);
    this.element = el('form', { ariaLabel: 'Query' }, div('bar', tabs, this.#help), fields);
    this.element.oninput = () => {
      if (this.#hasDistance && !this.#hadDistance) this.#on.seekDistances(this.#scope);
      this.#arrange();
    };
    this.element.onsubmit = (event) => {
      event.preventDefault();
      limit.reset?.();
      onQuery(this.#query);
    };
    this.#arrange();
  }

  /** Shows a query from the page's address. Returns it as the form would send it, and what has no field here. */
  fill(route: string, pairs: readonly Pair[]): { query: Query | null; leftOut: string[] } {
    const kind = this.#kinds.find((each) => each.route === route);
    this.#kind = kind ?? this.#kind;
    this.#reset();
    const given = new URLSearchParams(pairs.map(([name, value]) => [name, String(value)]));
    if (kind !== undefined) {
      this.#keyFields.take(given, kind.route);
      for (const part of this.#parts) {
        // A request may name the column that limits would apply to anyway.
        const takesOn = part === this.#on && takesSelection(kind.route);
        if (takesOn || part.isShown(this.#scope)) part.take(given, this.#scope);
      }
      this.#arrange();
    }
    const leftOut = [...given].map((pair) => pair.join('='));
    if (kind !== undefined) return { query: this.#query, leftOut };
    return { query: null, leftOut: route === '' ? leftOut : [`/${route}`] };
  }

  focus(): void {
    this.#keyFields.focus(this.#kind.route);
  }

  suggest(rows: Rows, position: number): void {
    this.#keyFields.suggest(rows, position);
  }

  get #scope(): Scope {
    const { keyLength } = this.#keyFields;
    const depth = Math.max(keyLength, this.#on.wantedDepth);
    return { route: this.#kind.route, keyLength, depth, on: this.#key.at(depth) };
  }

  get #query(): Query {
    const scope = this.#scope;
    const rest = this.#parts.flatMap((part) => (part.isShown(scope) ? part.pairs(scope) : []));
    return { route: scope.route, pairs: [...this.#keyFields.pairs(scope.route), ...rest] };
  }

  get #hasDistance(): boolean {
    return this.#parts.some((part) => part.isShown(this.#scope) && part.hasDistance?.());
  }

  #reset(): void {
    this.element.reset();
    for (const part of this.#parts) part.reset?.();
    this.#arrange();
  }

  #arrange(): void {
    const scope = this.#scope;
    this.#radios[this.#kinds.indexOf(this.#kind)].checked = true;
    this.#keyFields.arrange(scope.route);
    for (const part of this.#parts) {
      part.element.hidden = !part.isShown(scope);
      part.arrange?.(scope);
    }
    this.#hadDistance = this.#hasDistance;
    this.#help.textContent = this.#kind.help;
  }
}
