import { curlBar } from '../curl.ts';
import { type Dataset, keyOf } from '../dataset.ts';
import { button, div, el, replaceIfChanged, showText, textInput } from '../dom.ts';
import { grouped, rowCount, size } from '../format.ts';
import { alertOf } from '../problem.ts';
import type { Rows, Span } from '../rows.ts';
import { serially } from '../serially.ts';
import { Grid } from './grid.ts';
import { Plot } from './plot.ts';
import { type Answer, ask, callOf, type Query } from './query.ts';
import { QueryForm } from './query-form.ts';

const MAX_COLUMNS_BESIDE_PLOT = 4;

function shapeOf({ name, columns, sortBy, uniqueBy }: Dataset): string {
  return JSON.stringify([name, columns, sortBy, uniqueBy]);
}

/** One dataset: its facts, a query with its answer, a plot and the rows. */
export class DatasetView {
  readonly element: HTMLElement;
  readonly #facts = el('p', { className: 'quiet facts' });
  readonly #result = div('result');
  readonly #status = el('div', { className: 'bar', role: 'status' });
  readonly #stale = el(
    'span',
    { className: 'stale', hidden: true },
    'Rows have changed since; the highlight may be off.',
  );
  readonly #trouble = div('trouble');
  readonly #empty = el('p', { className: 'quiet no-rows' }, 'This dataset has no rows yet.');
  readonly #position = textInput({ ariaLabel: 'Go to position', placeholder: 'Go to position', inputMode: 'numeric' });
  readonly #form: QueryForm;
  readonly #grid: Grid;
  readonly #plot: Plot;
  #dataset: Dataset;
  #query: Query | null = null;
  /** The query whose answer is shown. Asking it again, after a write, leaves the table where it is. */
  #answered: Query | null = null;
  #answer: Answer | null = null;
  #visible: Span = { start: 0, end: 0 };

  constructor(dataset: Dataset) {
    this.#dataset = dataset;
    const source = { dataset, mark: null, shift: null };
    const onError = (error: unknown): void => {
      this.#trouble.replaceChildren(alertOf(error, button('Try again', this.#refresh)));
    };
    this.#form = new QueryForm(dataset, (query) => {
      this.#query = query;
      void this.#refresh();
    });
    this.#plot = new Plot(source, { onPick: (position) => this.#grid.goTo(position), onError });
    this.#grid = new Grid(source, {
      onView: (visible) => {
        this.#visible = visible;
        this.#plot.follow(visible);
      },
      onRows: (rows) => this.#noteRows(rows),
      onError,
    });
    this.element = div(
      'dataset',
      div('title', el('h1', {}, dataset.name), this.#facts, this.#goToForm()),
      el('section', { className: 'card query' }, this.#form.element, this.#status, this.#result),
      this.#trouble,
      div(
        dataset.columns.length <= MAX_COLUMNS_BESIDE_PLOT ? 'panels beside' : 'panels',
        this.#plot.element,
        el('section', { className: 'card table' }, this.#grid.element, this.#empty),
      ),
    );
    this.#show();
  }

  fits(dataset: Dataset): boolean {
    return shapeOf(dataset) === shapeOf(this.#dataset);
  }

  update(dataset: Dataset): void {
    const isSame = dataset.version === this.#dataset.version && dataset.count === this.#dataset.count;
    if (isSame && !this.#trouble.hasChildNodes()) return;
    this.#dataset = dataset;
    void this.#refresh();
  }

  /** Returns whether the key is a shortcut. */
  press(key: string): boolean {
    if (key === '/') this.#form.focus();
    if (key === 'g') this.#position.select();
    return key === '/' || key === 'g';
  }

  dispose(): void {
    this.#grid.dispose();
    this.#plot.dispose();
  }

  readonly #refresh = serially(async () => {
    const query = this.#query;
    const outcome: HTMLElement[] = [];
    try {
      this.#answer = query === null ? null : await ask(this.#dataset, query);
    } catch (error) {
      this.#answer = null;
      outcome.push(alertOf(error));
    }
    if (query !== null) outcome.push(curlBar(callOf(this.#dataset, query)));
    replaceIfChanged(this.#result, ...outcome);
    this.#show();
    if (query !== this.#answered && this.#answer?.mark) this.#grid.goTo(this.#answer.mark.start);
    this.#answered = query;
  });

  #show(): void {
    const [dataset, answer] = [this.#dataset, this.#answer];
    const order = keyOf(dataset).map(({ name, isDescending }) => (isDescending ? `${name} (descending)` : name));
    const facts = [rowCount(dataset.count), size(dataset.memoryBytes), `version ${dataset.version}`];
    facts.push(`sorted by ${order.join(', ')}`);
    if (dataset.uniqueBy !== null) facts.push(`unique by ${dataset.uniqueBy.join(', ')}`);
    this.#facts.textContent = facts.join(' · ');
    this.#empty.hidden = dataset.count > 0;
    this.#stale.hidden = true;
    this.#trouble.replaceChildren();
    replaceIfChanged(this.#status, ...(answer === null ? [] : this.#summaryOf(answer)));
    const source = { dataset, mark: answer?.mark ?? null, shift: answer?.shift ?? null };
    this.#plot.show(source);
    this.#grid.show(source);
  }

  #summaryOf({ summary, places }: Answer): HTMLElement[] {
    const links = Object.entries(places).map(([name, position]) =>
      button(`${name} ${grouped(position)}`, () => this.#grid.goTo(position), 'chip'),
    );
    const raw = button('Show the answer', () => showText('Answer', el('pre', {}, this.#answer?.text ?? '')), 'link');
    return [el('b', {}, summary), ...links, raw, this.#stale];
  }

  #noteRows(rows: Rows): void {
    this.#form.suggest(rows, this.#visible.start);
    this.#stale.hidden = rows.version === this.#answer?.version;
  }

  #goToForm(): HTMLElement {
    Object.assign(this.#position, { required: true, pattern: '\\s*\\d[\\d,_ ]*', title: 'A position, from 0' });
    const form = el('form', {}, this.#position);
    form.onsubmit = (event) => {
      event.preventDefault();
      this.#grid.goTo(Number(this.#position.value.replace(/\D/g, '')));
      this.#grid.element.focus();
    };
    return form;
  }
}
