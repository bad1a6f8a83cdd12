import { isNumeric, type KeyColumn } from '../dataset.ts';
import { div, el, showText } from '../dom.ts';
import { grouped } from '../format.ts';
import { cellElement, type Rows, type Span } from '../rows.ts';
import { serially } from '../serially.ts';
import { ColumnWidths, fitted, sum } from './column-widths.ts';
import type { Sheet } from './sheet.ts';
import { TallScroll } from './tall-scroll.ts';

// The style sheet has the same two heights.
const ROW_PX = 28;
const HEADER_PX = 44;
const READ_AHEAD_ROWS = 60;
const SCROLL_BAR_PX = 20;

export interface GridListener {
  /** The row that the user is most likely looking at, once it has been read. */
  onView(rows: Rows, index: number): void;
  /** How wide the table would like to be. */
  onWidth(pixels: number): void;
  onError(error: unknown): void;
}

/** A sheet as a table, of which only the rows in view are read and drawn. */
export class Grid {
  readonly element = el('div', { className: 'grid', role: 'grid', ariaLabel: 'Rows', tabIndex: 0 });
  readonly #header = el('div', { className: 'row head', role: 'row', ariaRowIndex: '1' });
  readonly #body = el('div', { className: 'body', role: 'rowgroup' });
  readonly #pane = div('pane', this.#header, this.#body);
  readonly #content = div('sheet', this.#pane);
  readonly #scroll = new TallScroll(this.element, this.#content, () => this.#draw());
  readonly #resizing = new ResizeObserver(() => this.#layOut());
  readonly #widths = new ColumnWidths();
  readonly #key: readonly KeyColumn[];
  readonly #listener: GridListener;
  #sheet: Sheet;
  #held: { readonly sheet: Sheet; readonly span: Span; readonly rows: Rows } | null = null;
  #drawn: Span | null = null;
  #cursor = 0;

  constructor(sheet: Sheet, key: readonly KeyColumn[], listener: GridListener) {
    this.#sheet = sheet;
    this.#key = key;
    this.#listener = listener;
    this.element.append(this.#content);
    this.element.onkeydown = (event) => this.#press(event);
    this.#resizing.observe(this.element);
    this.show(sheet);
  }

  show(sheet: Sheet): void {
    const added = sheet.added.at(-1);
    const isNewlyAdded = added !== undefined && added.name !== this.#sheet.added.at(-1)?.name;
    // Rows stay until they are read again, so that a refresh does not flicker; but not under other numbers.
    if (sheet.isWhole !== this.#sheet.isWhole) this.#held = null;
    this.#sheet = sheet;
    const headings = sheet.columns.map((column) => {
      const sorted = this.#key.find(({ name }) => name === column.name);
      const arrow = sorted === undefined ? '' : ` ${sorted.isDescending ? '↓' : '↑'}`;
      const className = isNumeric(column) ? 'number' : '';
      const labels = [el('b', {}, column.name), el('small', {}, column.type + arrow)];
      return el('span', { className, role: 'columnheader', title: column.name }, ...labels);
    });
    const [ariaLabel, sign] = sheet.isWhole || sheet.positions ? ['Position', '#'] : ['Row of the answer', 'Row'];
    const numbers = el('span', { className: 'position', role: 'columnheader', ariaLabel }, el('span', {}, sign));
    this.#header.replaceChildren(numbers, ...headings);
    this.element.ariaRowCount = String(sheet.count + 1);
    this.#cursor = this.#clamp(this.#cursor);
    this.#layOut();
    if (!isNewlyAdded) return;
    const { offsetLeft, offsetWidth } = headings[sheet.columns.indexOf(added)];
    this.element.scrollLeft = offsetLeft + offsetWidth - this.element.clientWidth;
  }

  /** Brings a row into view, with a few of those before it; one that was found among neighbours, to the middle. */
  goTo(position: number): void {
    this.#cursor = this.#clamp(position);
    this.#scroll.moveTo(
      (this.#cursor - Math.floor(this.#pageRows / (position === this.#sheet.found ? 2 : 3))) * ROW_PX,
    );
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
    return { start, end: Math.min(this.#sheet.count, start + this.#pageRows + 2) };
  }

  #clamp(position: number): number {
    return Math.max(0, Math.min(this.#sheet.count - 1, position));
  }

  /** Whether the rows in view are at hand, with `margin` more on each side. */
  #holds(margin: number): boolean {
    if (this.#held?.sheet !== this.#sheet) return false;
    const { start, end } = this.#visible;
    return this.#held.span.start <= Math.max(0, start - margin) && this.#held.span.end >= end + margin;
  }

  readonly #read = serially(async () => {
    if (!this.element.isConnected || this.#holds(READ_AHEAD_ROWS / 3)) return;
    const sheet = this.#sheet;
    const { start, end } = this.#visible;
    const span = { start: Math.max(0, start - READ_AHEAD_ROWS), end: end + READ_AHEAD_ROWS };
    try {
      const rows = await sheet.read(span);
      if (sheet !== this.#sheet) return;
      this.#held = { sheet, span, rows };
    } catch (error) {
      return this.#listener.onError(error);
    }
    this.#drawn = null;
    this.#draw();
  });

  #layOut(): void {
    const contentPx = HEADER_PX + this.#sheet.count * ROW_PX;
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
      const rows = Array.from({ length: Math.max(0, end - start) }, (_, row) => this.#row(start + row));
      this.#body.replaceChildren(...rows);
      this.#fitColumns(rows);
      this.element.ariaBusy = String(!this.#holds(0));
      void this.#read();
    }
    this.#body.style.marginTop = `${start * ROW_PX - this.#scroll.offset}px`;
    const cursorId = `row-${this.#cursor}`;
    for (const row of this.#body.children) row.ariaSelected = String(row.id === cursorId);
    this.element.setAttribute('aria-activedescendant', cursorId);
    const isCursorInView = this.#cursor >= start && this.#cursor < end;
    if (this.#held !== null && this.#holds(0) && start < end)
      this.#listener.onView(this.#held.rows, isCursorInView ? this.#cursor : (start + end - 1) >> 1);
  }

  #fitColumns(rows: readonly HTMLElement[]): void {
    if (!this.element.isConnected) return;
    const needed = ['', ...this.#sheet.columns.map(({ name }) => name)].map((name, index) => {
      const cells = rows.map((row) => row.children[index]);
      return this.#widths.measure(name, this.#header.children[index], cells);
    });
    const widths = fitted(needed, this.element.clientWidth);
    this.#pane.style.setProperty('--columns', widths.map((width) => `${width}px`).join(' '));
    this.#listener.onWidth(sum(needed) + SCROLL_BAR_PX);
  }

  /** A position, or else a number from 1. */
  #numberOf(index: number): string {
    const { isWhole, positions } = this.#sheet;
    return grouped(isWhole ? index : (positions?.[index] ?? index + 1));
  }

  #row(position: number): HTMLElement {
    const { columns, count, mark, found } = this.#sheet;
    const cells = columns.map((column) => {
      return Object.assign(cellElement(column, this.#held?.rows.cell(column, position)), { role: 'gridcell' });
    });
    const number = el('span', { className: 'position', role: 'rowheader' }, this.#numberOf(position));
    const row = el('div', { className: 'row', role: 'row', id: `row-${position}` }, number, ...cells);
    row.ariaRowIndex = String(position + 2);
    row.classList.toggle('found', position === found);
    if (mark !== undefined) {
      row.classList.toggle('marked', position >= mark.start && position < mark.end);
      row.classList.toggle('bound-above', position === mark.start || position === mark.end);
      row.classList.toggle('bound-below', position === count - 1 && mark.end === count);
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
    if (position >= this.#sheet.count) return;
    const entries = this.#sheet.columns.flatMap((column) => {
      const cell = this.#held?.rows.cell(column, position);
      if (cell === undefined) return [];
      return [el('dt', {}, column.name), el('dd', { className: cell === null ? 'null' : '' }, cell ?? 'null')];
    });
    showText(`Row ${this.#numberOf(position)}`, el('dl', {}, ...entries));
  }
}
