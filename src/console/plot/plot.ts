import type { PlotSettings } from '../address.ts';
import { button, div, el, select } from '../dom.ts';
import { grouped } from '../format.ts';
import { serially } from '../serially.ts';
import { isByGroup, plotInOrder } from './by-order.ts';
import { drawsTogether, ValuePlotter } from './by-value.ts';
import { Chart } from './chart.ts';
import { type Figure, type Look, MOST_LINES, STYLES, TOGETHER, titleOf } from './figure.ts';
import { Frame, type Placed } from './frame.ts';
import { EVERY_VALUE, lookOf, PLOTTED_MEASURES, plottable, ROW_COUNT } from './look.ts';
import type { Subject } from './subject.ts';

/** For a plot that has no size yet. */
const LEAST_PIXELS = 240;
const AXIS_PIXELS = 100;
const LONGEST_NAME = 80;
/** The choice of whichever group the table is at. A group's own choice is its name after a sign. */
const FOLLOWED = 'followed';

export interface PlotListener {
  onSettings(settings: PlotSettings): void;
  onPick(position: number): void;
  onError(error: unknown): void;
}

/** Leaves options that are the same, so that a refresh does not close the list. */
function offer(choice: HTMLSelectElement, options: readonly (readonly [string, string])[], value: string): void {
  const current = Array.from(choice.options, (option) => [option.value, option.textContent]);
  if (JSON.stringify(current) !== JSON.stringify(options)) choice.replaceChildren(...select(options).options);
  choice.value = value;
}

/** The selection against its sort column, with the controls for what is drawn. */
export class Plot {
  readonly element: HTMLElement;
  readonly #column = this.#choice('Plotted column', (column) => ({ column }));
  readonly #measure = this.#choice('Plotted measure', (measure) => ({ measure }));
  readonly #style = this.#choice('Draw as', (style) => ({ style }));
  readonly #group = this.#choice('Plotted group', (group) => ({
    group: group === FOLLOWED ? undefined : group.slice(1),
  }));
  readonly #zoomIn = Object.assign(
    button('+', () => this.#chart.zoom(1 / 3)),
    { ariaLabel: 'Zoom in' },
  );
  readonly #zoomOut = Object.assign(
    button('−', () => this.#chart.zoom(3)),
    { ariaLabel: 'Zoom out' },
  );
  readonly #showAll = button('Show all', () => this.#zoom(-Infinity, Infinity));
  readonly #legend = el('ul', { className: 'legend', ariaLabel: 'Legend' });
  readonly #caption = el('p', { className: 'quiet caption' });
  readonly #nothing = el('p', { className: 'quiet nothing', hidden: true }, 'The selection has nothing to plot.');
  readonly #chart = new Chart({
    onPoint: (point) => this.#describe(point),
    onPick: (point) => void this.#pick(point),
    onZoom: (left, right) => this.#zoom(left, right),
    onReset: () => this.#zoom(-Infinity, Infinity),
  });
  readonly #listener: PlotListener;
  #subject: Subject | null = null;
  #settings: PlotSettings = {};
  #frame: Frame | null = null;
  /** What the drawing is of, and from which state of the dataset. */
  #drawn = { request: '', state: '' };

  constructor(listener: PlotListener) {
    this.#listener = listener;
    const zoom = div('zoom', this.#zoomIn, this.#zoomOut, this.#showAll);
    const bar = div('bar', el('h2', {}, 'Plot'), this.#column, this.#measure, this.#style, this.#group);
    const parts = [bar, div('reading', this.#caption, zoom), this.#chart.element, this.#nothing, this.#legend];
    this.element = el('section', { className: 'card plot', hidden: true }, ...parts);
  }

  show(subject: Subject, settings: PlotSettings): void {
    this.#subject = subject;
    this.#settings = settings;
    const hasCounts = subject.depth >= 0 || isByGroup(subject);
    this.element.hidden = subject.dataset.count === 0 || (!hasCounts && plottable(subject).length === 0);
    this.element.ariaBusy = 'true';
    void this.#read();
  }

  dispose(): void {
    this.#chart.dispose();
  }

  #choice(ariaLabel: string, change: (value: string) => PlotSettings): HTMLSelectElement {
    const choice = el('select', { ariaLabel });
    choice.onchange = () => this.#listener.onSettings({ ...this.#settings, ...change(choice.value) });
    return choice;
  }

  readonly #read = serially(async () => {
    const [subject, settings] = [this.#subject, this.#settings];
    if (subject === null || this.element.hidden || !this.element.isConnected) return;
    const { dataset, ...rows } = subject;
    const wanted = { request: JSON.stringify([rows, settings]), state: `${dataset.version} ${dataset.count}` };
    const isNew = wanted.request !== this.#drawn.request;
    try {
      if (isNew || wanted.state !== this.#drawn.state) await this.#plot(subject, settings, isNew);
      this.#drawn = wanted;
    } catch (error) {
      this.#drawn = { request: '', state: '' };
      this.#listener.onError(error);
    }
    this.element.ariaBusy = String(subject !== this.#subject || settings !== this.#settings);
  });

  async #plot(subject: Subject, settings: PlotSettings, isNew: boolean): Promise<void> {
    const look = lookOf(subject, settings, Math.max(LEAST_PIXELS, this.element.clientWidth - AXIS_PIXELS));
    const draw = (figure: Figure | null): void => {
      if (this.element.isConnected) this.#draw(figure, look, drawsTogether(subject, look));
    };
    this.#showControls(subject, look);
    const isRuled = subject.depth >= 0 && !isByGroup(subject);
    const figure = await (isRuled ? new ValuePlotter(subject, look).read() : plotInOrder(subject, look));
    // The values need not wait for the added lines; but after a write, those would blink.
    if (isNew) draw(figure);
    const added = (await figure?.readAdded?.()) ?? [];
    if (!isNew || added.length > 0) draw(figure && { ...figure, traces: [...figure.traces, ...added] });
  }

  #showControls(subject: Subject, { column, measure, style }: Look): void {
    const paired = (names: readonly string[]): [string, string][] => names.map((name) => [name, name]);
    const columns = paired(plottable(subject).map(({ name }) => name));
    if (subject.depth >= 0 || isByGroup(subject)) columns.push([ROW_COUNT, 'count of rows']);
    offer(this.#column, columns, column?.name ?? ROW_COUNT);
    offer(this.#measure, paired([EVERY_VALUE, ...PLOTTED_MEASURES]), measure ?? EVERY_VALUE);
    offer(this.#style, paired(STYLES.filter((each) => each !== 'candles' || column !== null)), style);
    this.#measure.hidden = column === null || style === 'candles';
  }

  #draw(figure: Figure | null, look: Look, canShare: boolean): void {
    const frame = figure === null || figure.traces.length === 0 ? null : new Frame(figure, look.style);
    this.#frame = frame;
    this.#chart.element.hidden = frame === null;
    this.#nothing.hidden = frame !== null;
    // A disabled button would drop the focus.
    this.#zoomOut.ariaDisabled = this.#showAll.ariaDisabled = String(!frame?.isZoomed);
    this.#offerGroups(figure, look, canShare);
    const entries = (figure?.traces ?? []).map(({ name }, index) => {
      const entry = el('li', {}, name.slice(0, LONGEST_NAME));
      entry.style.setProperty('--colour', `var(--trace-${index})`);
      return entry;
    });
    this.#legend.replaceChildren(...(entries.length > 1 ? entries : []));
    this.#chart.element.ariaLabel = `${titleOf(look)} as ${look.style === 'line' ? 'a line' : look.style}: ${figure?.caption}`;
    if (frame !== null) this.#chart.show(frame);
    this.#describe(null);
  }

  #offerGroups(figure: Figure | null, look: Look, canShare: boolean): void {
    const { names = [], chosen = null, hasMore = false } = figure?.groups ?? {};
    const total = hasMore ? 'many' : grouped(names.length);
    const follows = this.#subject?.followed !== undefined;
    const options = names.map((name): [string, string] => [`=${name}`, name.slice(0, LONGEST_NAME)]);
    if (canShare)
      options.unshift([`=${TOGETHER}`, names.length > MOST_LINES ? `first ${MOST_LINES} of ${total}` : `all ${total}`]);
    if (follows) options.unshift([FOLLOWED, 'as in the table']);
    offer(
      this.#group,
      options,
      follows && look.group === undefined ? FOLLOWED : `=${chosen === null ? TOGETHER : names[chosen]}`,
    );
    this.#group.hidden = names.length < 2;
  }

  #describe(point: Placed | null): void {
    const figure = this.#frame?.figure;
    const isOneOfMany =
      point !== null && !point.trace.isAdded && figure?.groups?.chosen === null && figure.traces.length > 1;
    // Read aloud only for keys: a pointer passes too many.
    this.#caption.ariaLive = this.#chart.element.matches(':focus-visible') ? 'polite' : null;
    this.#caption.textContent = isOneOfMany
      ? `${point.trace.name}  ·  ${point.text}`
      : (point?.text ?? figure?.caption ?? '');
  }

  async #pick(point: Placed): Promise<void> {
    try {
      if (point.position !== undefined) this.#listener.onPick(await point.position());
    } catch (error) {
      this.#listener.onError(error);
    }
  }

  #zoom(left: number, right: number): void {
    const frame = this.#frame;
    if (frame === null) return;
    const part = Number.isFinite(left) ? frame.between(left, right) : null;
    const [from, to] = part === null ? [] : [part.from, part.to].map(frame.figure.ruler.write);
    const { names = [], chosen = null } = frame.figure.groups ?? {};
    // The address does not say where the table is, so a zoom names the group.
    const group = part !== null && chosen !== null && names.length > 1 ? names[chosen] : this.#settings.group;
    this.#listener.onSettings({ ...this.#settings, group, from, to });
  }
}
