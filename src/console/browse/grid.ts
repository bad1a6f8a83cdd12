import { type Column, isNumeric, keyOf } from '../dataset.ts';
import { div, el, showText } from '../dom.ts';
import { grouped } from '../format.ts';
import { cellElement, type Rows, type Span } from '../rows.ts';
import { serially } from '../serially.ts';
import { columnsOf, readSpan, type Source } from './source.ts';
import { TallScroll } from './tall-scroll.ts';

// The style sheet has the same two heights.
const ROW_PX = 28;
const HEADER_PX = 44;
const READ_AHEAD_ROWS = 60;
const MAX_COLUMN_CHARACTERS = 44;

export interface GridListener {
  onView(visible: Span): void;
  onRows(rows: Rows): void;
  onError(error: unknown): void;
}

/** The whole dataset as a table, of which only the rows in view are read and drawn. */
export class Grid {
  readonly element = el('div', { className: 'grid', role: 'grid', ariaLabel: 'Rows', tabIndex: 0 });
  readonly #header = el('div', { className: 'row head', role: 'row', ariaRowIndex: '1' });
  readonly #body = el('div', { className: 'body', role: 'rowgroup' });
  readonly #pane = div('pane', this.#header, this.#body);
  readonly #sheet = div('sheet', this.#pane);
  readonly #scroll = new TallScroll(this.element, this.#sheet, () => this.#draw());
  readonly #resizing = new ResizeObserver(() => this.#layOut());
  /** In characters, by column. They only grow, so columns hold still while rows pass. */
  readonly #widths = new Map<string, number>();
  readonly #listener: GridListener;
  #source: Source;
  #held: { readonly source: Source; readonly span: Span; readonly rows: Rows } | null = null;
  #drawn: Span | null = null;
  #cursor = 0;

  constructor(source: Source, listener: GridListener) {
    this.#source = source;
    this.#listener = listener;
    this.element.append(this.#sheet);
    this.element.onkeydown = (event) => this.#press(event);
    this.#resizing.observe(this.element);
    this.show(source);
  }

  show(source: Source): void {
    const added = source.shift?.added;
    const isNewlyShifted = added !== undefined && added.name !== this.#source.shift?.added.name;
    this.#source = source;
    const key = keyOf(source.dataset);
    const headings = columnsOf(source).map((column) => {
      const sorted = key.find(({ name }) => name === column.name);
      const arrow = sorted === undefined ? '' : ` ${sorted.isDescending ? '↓' : '↑'}`;
      const className = isNumeric(column) ? 'number' : '';
      const labels = [el('b', {}, column.name), el('small', {}, column.type + arrow)];
      return el('span', { className, role: 'columnheader', title: column.name }, ...labels);
    });
    const position = el('span', { className: 'position', role: 'columnheader', ariaLabel: 'Position' }, '#');
    this.#header.replaceChildren(position, ...headings);
    this.element.ariaRowCount = String(source.dataset.count + 1);
    this.#cursor = this.#clamp(this.#cursor);
    this.#layOut();
    if (!isNewlyShifted) return;
    const { offsetLeft, offsetWidth } = headings[columnsOf(source).indexOf(added)];
    this.element.scrollLeft = offsetLeft + offsetWidth - this.element.clientWidth;
  }

  /** Brings a row into view, with a few of those before it. */
  goTo(position: number): void {
    this.#cursor = this.#clamp(position);
    this.#scroll.moveTo((this.#cursor - Math.floor(this.#pageRows / 3)) * ROW_PX);
    this.#draw();
  }

  dispose(): void {
    this.#resizing.disconnect();
  }

  get #pageRows(): number {
    return Math.max(1, Math.floor((this.element.clientHeight - HEADER_PX) / ROW_PX));
  }

  get #visible(): Span {
    const start = Math.floor(this.#scroll.offset / ROW_PX);
    return { start, end: Math.min(this.#source.dataset.count, start + this.#pageRows + 2) };
  }

  #clamp(position: number): number {
    return Math.max(0, Math.min(this.#source.dataset.count - 1, position));
  }

  /** Whether the rows in view are at hand, with `margin` more on each side. */
  #holds(margin: number): boolean {
    if (this.#held?.source !== this.#source) return false;
    const { start, end } = this.#visible;
    return this.#held.span.start <= Math.max(0, start - margin) && this.#held.span.end >= end + margin;
  }

  readonly #read = serially(async () => {
    if (!this.element.isConnected || this.#holds(READ_AHEAD_ROWS / 3)) return;
    const source = this.#source;
    const { start, end } = this.#visible;
    const span = { start: Math.max(0, start - READ_AHEAD_ROWS), end: end + READ_AHEAD_ROWS };
    try {
      this.#held = { source, span, rows: await readSpan(source, span) };
    } catch (error) {
      return this.#listener.onError(error);
    }
    this.#listener.onRows(this.#held.rows);
    this.#drawn = null;
    this.#draw();
  });

  #layOut(): void {
    const contentPx = HEADER_PX + this.#source.dataset.count * ROW_PX;
    this.#pane.style.height = `${Math.min(contentPx, this.element.clientHeight)}px`;
    this.#scroll.resize(contentPx);
    this.#drawn = null;
    this.#draw();
  }

  #draw(): void {
    const visible = this.#visible;
    const { start, end } = visible;
    if (this.#drawn?.start !== start || this.#drawn.end !== end) {
      this.#drawn = visible;
      const columns = columnsOf(this.#source);
      this.#body.replaceChildren(...Array.from({ length: end - start }, (_, row) => this.#row(columns, start + row)));
      const widths = [grouped(this.#source.dataset.count).length, ...columns.map((column) => this.#widthOf(column))];
      this.#pane.style.setProperty('--columns', widths.map((width) => `calc(${width}ch + 28px)`).join(' '));
      this.element.ariaBusy = String(!this.#holds(0));
      this.#listener.onView(visible);
      void this.#read();
    }
    this.#body.style.marginTop = `${start * ROW_PX - this.#scroll.offset}px`;
    const cursorId = `row-${this.#cursor}`;
    for (const row of this.#body.children) row.ariaSelected = String(row.id === cursorId);
    this.element.setAttribute('aria-activedescendant', cursorId);
  }

  #widthOf({ name, type }: Column): number {
    return Math.min(MAX_COLUMN_CHARACTERS, Math.max(name.length, type.length + 1, this.#widths.get(name) ?? 0));
  }

  #row(columns: readonly Column[], position: number): HTMLElement {
    const cells = columns.map((column) => {
      const cell = cellElement(column, this.#held?.rows.cell(column, position));
      cell.role = 'gridcell';
      // Characters of East Asian scripts take about two places.
      const width = cell.textContent.replace(/[\u2e80-\ud7ff]/g, '  ').length;
      this.#widths.set(column.name, Math.max(width, this.#widths.get(column.name) ?? 0));
      return cell;
    });
    const number = el('span', { className: 'position', role: 'rowheader' }, grouped(position));
    const row = el('div', { className: 'row', role: 'row', id: `row-${position}` }, number, ...cells);
    row.ariaRowIndex = String(position + 2);
    const { mark, dataset } = this.#source;
    if (mark !== null) {
      row.classList.toggle('marked', position >= mark.start && position < mark.end);
      row.classList.toggle('bound-above', position === mark.start || position === mark.end);
      row.classList.toggle('bound-below', position === dataset.count - 1 && mark.end === dataset.count);
    }
    row.onclick = () => {
      this.#cursor = position;
      this.#draw();
    };
    row.ondblclick = () => void this.#open(position);
    return row;
  }

  #press(event: KeyboardEvent): void {
    const page = this.#pageRows;
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity };
    if (event.key !== 'Enter' && !(event.key in steps)) return;
    event.preventDefault();
    const { start, end } = this.#visible;
    if (this.#cursor < start || this.#cursor >= end) this.#cursor = start;
    if (event.key === 'Enter') return void this.#open(this.#cursor);
    this.#cursor = this.#clamp(this.#cursor + steps[event.key as keyof typeof steps]);
    const top = this.#cursor * ROW_PX;
    const lowest = top + ROW_PX + HEADER_PX - this.element.clientHeight;
    this.#scroll.moveTo(Math.min(top, Math.max(lowest, this.#scroll.offset)));
    this.#draw();
  }

  /** Shows a row's values whole. */
  async #open(position: number): Promise<void> {
    await this.#read();
    if (position >= this.#source.dataset.count) return;
    const entries = columnsOf(this.#source).flatMap((column) => {
      const cell = this.#held?.rows.cell(column, position);
      if (cell === undefined) return [];
      return [el('dt', {}, column.name), el('dd', { className: cell === null ? 'null' : '' }, cell ?? 'null')];
    });
    showText(`Row ${grouped(position)}`, el('dl', {}, ...entries));
  }
}
