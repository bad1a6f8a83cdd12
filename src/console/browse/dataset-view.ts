import { type Address, currentAddress, type PlotSettings, record } from '../address.ts';
import { curlBar } from '../curl.ts';
import { type Dataset, keyOf } from '../dataset.ts';
import { button, div, el, replaceIfChanged, showText, textInput } from '../dom.ts';
import { grouped, rowCount, size } from '../format.ts';
import { openAppend } from '../manage/append-dialog.ts';
import { openDefinition } from '../manage/definition-dialog.ts';
import { openDrop } from '../manage/drop-dialog.ts';
import { openExport } from '../manage/export-dialog.ts';
import { Plot } from '../plot/plot.ts';
import { type Subject, subjectAround, subjectFollowing, subjectOf } from '../plot/subject.ts';
import { alertOf, hasCode } from '../problem.ts';
import { callOf, type Query, valuesOf } from '../query/query.ts';
import { QueryForm } from '../query/query-form.ts';
import type { Rows } from '../rows.ts';
import { serially } from '../serially.ts';
import { type Answer, ask } from './answer.ts';
import { Grid } from './grid.ts';
import { wholeSheet } from './sheet.ts';

/** The most that a page of the API holds by default. */
const MOST_LISTED_ROWS = 100_000;

function shapeOf({ name, columns, sortBy, uniqueBy }: Dataset): string {
  return JSON.stringify([name, columns, sortBy, uniqueBy]);
}

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function factsOf(dataset: Dataset): string {
  const order = keyOf(dataset).map(({ name, isDescending }) => (isDescending ? `${name} (descending)` : name));
  const facts = [rowCount(dataset.count), size(dataset.memoryBytes), `version ${dataset.version}`];
  facts.push(`sorted by ${order.join(', ')}`);
  if (dataset.uniqueBy !== null) facts.push(`unique by ${dataset.uniqueBy.join(', ')}`);
  return facts.join(' · ');
}

/** One dataset: its facts, a query with its answer, a plot and the rows. */
export class DatasetView {
  readonly element: HTMLElement;
  readonly #facts = el('p', { className: 'quiet facts' });
  readonly #leftOut = el('p', { className: 'notice', role: 'note', hidden: true });
  readonly #result = div('result');
  readonly #status = el('div', { className: 'bar', role: 'status' });
  readonly #stale = el(
    'span',
    { className: 'stale', hidden: true },
    'Rows have changed since; the highlight may be off.',
  );
  readonly #trouble = div('trouble');
  readonly #empty = el('p', { className: 'quiet no-rows' });
  readonly #position = textInput({ ariaLabel: 'Go to position', placeholder: 'Go to position', inputMode: 'numeric' });
  readonly #form: QueryForm;
  readonly #grid: Grid;
  readonly #plot: Plot;
  #dataset: Dataset;
  #address: Address;
  #query: Query | null = null;
  /** The query whose answer is shown. Asking it again, after a write, leaves the table where it is. */
  #answered: Query | null | undefined;
  #answer: Answer | null = null;
  #subject: Subject | null = null;

  /** `onWritten` is called after the view has changed or dropped the dataset. */
  constructor(dataset: Dataset, address: Address, onWritten: () => Promise<void>) {
    this.#dataset = dataset;
    this.#address = address;
    const onError = (error: unknown): void => this.#complain(error);
    this.#form = new QueryForm(dataset, (query) => this.#run(query));
    this.#plot = new Plot({
      onSettings: (plot) => this.#replot(plot),
      onPick: (position) => (this.#answer?.sheet.isWhole ?? true) && this.#grid.goTo(position),
      onError,
    });
    const table = el('section', { className: 'card table' });
    this.#grid = new Grid(wholeSheet(dataset), keyOf(dataset), {
      onView: (rows, index) => this.#noteRows(rows, index),
      onWidth: (pixels) => table.style.setProperty('--wanted', `${pixels}px`),
      onError,
    });
    table.append(this.#grid.element, this.#empty);
    const tools = div(
      'tools',
      button('Export', () => openExport(this.#dataset, this.#answer?.selected)),
      button('Append', () => openAppend(this.#dataset, onWritten)),
      button('Definition', () => openDefinition(this.#dataset, onWritten)),
      button('Drop', () => openDrop(this.#dataset, onWritten)),
      this.#goToForm(),
    );
    this.element = div(
      'dataset',
      div('title', el('h1', {}, dataset.name), this.#facts, tools),
      el(
        'section',
        { className: 'card query' },
        this.#form.element,
        this.#leftOut,
        div('outcome', this.#status, this.#result),
      ),
      this.#trouble,
      div('panels', this.#plot.element, table),
    );
    this.#takeQuery();
    this.update(dataset, address);
    this.#show();
  }

  fits(dataset: Dataset): boolean {
    return shapeOf(dataset) === shapeOf(this.#dataset);
  }

  /** Follows writes, and the browser's Back and Forward. */
  update(dataset: Dataset, address: Address): void {
    const before = this.#address;
    const isCurrent = dataset.version === this.#dataset.version && dataset.count === this.#dataset.count;
    this.#dataset = dataset;
    this.#address = address;
    replaceIfChanged(this.#facts, el('span', {}, factsOf(dataset)));
    if (!isSame([address.route, address.pairs], [before.route, before.pairs])) this.#takeQuery();
    else if (!isCurrent || this.#trouble.hasChildNodes()) void this.#refresh();
    else if (!isSame(address.plot, before.plot)) this.#showPlot();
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

  #takeQuery(): void {
    const { query, leftOut } = this.#form.fill(this.#address.route, this.#address.pairs);
    this.#leftOut.hidden = leftOut.length === 0;
    this.#leftOut.textContent = `This part of the address does not fit the dataset or the form, and is left out: ${leftOut.join(', ')}`;
    this.#query = query;
    void this.#refresh();
  }

  #goTo(address: Address): void {
    record(address);
    this.#address = currentAddress();
  }

  /** A zoom or a group belongs to one selection, and a style to one kind of query. */
  #run(query: Query | null): void {
    const { name, route, plot } = this.#address;
    const { column, measure, style } = plot;
    const kept = query?.route !== 'aggregate' && (query?.route ?? '') === route ? { column, measure, style } : {};
    const isRepeated = query !== null && isSame(query, this.#query);
    this.#goTo({ name, route: query?.route ?? '', pairs: query?.pairs ?? [], plot: isRepeated ? plot : kept });
    this.#leftOut.hidden = true;
    this.#query = query;
    void this.#refresh();
  }

  #replot(plot: PlotSettings): void {
    this.#goTo({ ...this.#address, plot });
    this.#showPlot();
  }

  #showPlot(): void {
    if (this.#subject !== null && this.#answered === this.#query) this.#plot.show(this.#subject, this.#address.plot);
  }

  readonly #refresh = serially(async () => {
    const [dataset, query] = [this.#dataset, this.#query];
    const outcome: HTMLElement[] = [];
    let answer: Answer | null = null;
    let failure: unknown;
    try {
      if (query !== null) answer = await ask(dataset, query);
    } catch (error) {
      failure = error;
      if (!hasCode(error, 'unreachable')) outcome.push(alertOf(error));
    }
    if (query !== this.#query) return;
    if (query !== null) outcome.push(curlBar(callOf(dataset, query)));
    replaceIfChanged(this.#result, ...outcome);
    const isNew = query !== this.#answered;
    this.#answer = answer;
    this.#answered = query;
    this.#subject = answer && (answer.row ? subjectAround(dataset, answer.row, 0) : subjectOf(dataset, answer.query));
    this.#show();
    this.#showPlot();
    if (hasCode(failure, 'unreachable')) this.#complain(failure);
    const sheet = answer?.sheet;
    if (isNew && sheet !== undefined && (sheet.mark || !sheet.isWhole))
      this.#grid.goTo(sheet.found ?? sheet.mark?.start ?? 0);
  });

  #complain(error: unknown): void {
    this.#trouble.replaceChildren(alertOf(error, button('Try again', this.#refresh)));
  }

  #show(): void {
    const [dataset, answer] = [this.#dataset, this.#answer];
    const sheet = answer?.sheet ?? wholeSheet(dataset);
    this.#empty.hidden = sheet.count > 0;
    this.#empty.textContent = dataset.count === 0 ? 'This dataset has no rows yet.' : 'No row matches.';
    if (dataset.count === 0) this.#plot.element.hidden = true;
    this.#position.disabled = !sheet.isWhole;
    this.#stale.hidden = true;
    this.#trouble.replaceChildren();
    replaceIfChanged(this.#status, ...(answer === null ? [] : this.#summaryOf(answer)));
    this.#grid.show(sheet);
  }

  #summaryOf({ summary, places = {}, hasMore, sheet }: Answer): HTMLElement[] {
    const links = Object.entries(places).map(([name, position]) =>
      button(`${name} ${grouped(position)}`, () => this.#grid.goTo(position), 'chip'),
    );
    if (hasMore && sheet.count < MOST_LISTED_ROWS) links.push(button('List more', () => this.#listMore(), 'link'));
    const raw = button('Show the answer', () => showText('Answer', el('pre', {}, this.#answer?.text ?? '')), 'link');
    return [el('b', {}, summary), ...links, raw, this.#stale];
  }

  #listMore(): void {
    if (this.#query === null) return;
    const limit = Math.min(MOST_LISTED_ROWS, 10 * Number(valuesOf(this.#query, 'limit')[0]));
    const pairs = this.#query.pairs.map(([name, value]) => [name, name === 'limit' ? String(limit) : value] as const);
    this.#goTo({ ...this.#address, pairs });
    this.#query = this.#answered = { ...this.#query, pairs };
    void this.#refresh();
  }

  #noteRows(rows: Rows, index: number): void {
    const answer = this.#answer;
    if (answer?.sheet.isWhole ?? true) this.#form.suggest(rows, index);
    this.#stale.hidden = answer === null || rows.version === answer.version;
    if (answer !== null || this.#dataset.count === 0) return;
    const subject = subjectFollowing(this.#dataset, rows, index);
    if (isSame(subject.followed, this.#subject?.followed)) return;
    this.#subject = subject;
    this.#showPlot();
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
