import type { Pair } from '../api.ts';
import { type Column, type Dataset, isNumeric, isText, type KeyColumn, keyOf } from '../dataset.ts';
import { button, div, el, field, select, textInput } from '../dom.ts';
import type { Rows } from '../rows.ts';
import type { Query, Route } from './query.ts';

const ROUTES: Record<Route, { readonly label: string; readonly help: string }> = {
  search: { label: 'Search', help: 'Where a key stands: its lower and upper bound.' },
  range: { label: 'Range', help: 'The rows with a key, between limits on the next sort column.' },
  asof: { label: 'As-of', help: 'The row in force at a point: the last value you give.' },
  shift: { label: 'Shift', help: 'Each row beside an earlier or later value of a column.' },
};

/** A part of the form. It is sent only while it is shown. */
interface Part {
  readonly element: HTMLElement;
  isShown(route: Route, next: KeyColumn | undefined): boolean;
  pairs(): Pair[];
}

const selects: Part['isShown'] = (route, next) => next !== undefined && (route === 'range' || route === 'shift');

/** A parameter that is left out while its control is as it began. */
function optional(
  name: string,
  label: string,
  control: HTMLInputElement | HTMLSelectElement,
  isShown: Part['isShown'],
): Part {
  const current = (): string => (control.type === 'checkbox' ? String(control.matches(':checked')) : control.value);
  const initial = current();
  return { element: field(label, control), isShown, pairs: () => (current() === initial ? [] : [[name, current()]]) };
}

/** A value whose parameter's name is chosen beside it. */
function chosen(label: string, caption: Node, name: HTMLSelectElement, input: HTMLInputElement): Omit<Part, 'isShown'> {
  name.ariaLabel = `${label} kind`;
  input.ariaLabel = label;
  return {
    element: div('field', el('span', {}, caption), div('joined', name, input)),
    pairs: () => (input.value === '' ? [] : [[name.value, input.value]]),
  };
}

function asofParts({ columns }: Dataset, key: readonly KeyColumn[]): Part[] {
  const isAsof: Part['isShown'] = (route) => route === 'asof';
  const ends = columns.filter((column) =>
    key.some((part) => part.name !== column.name && (part.type === column.type || (isText(part) && isText(column)))),
  );
  const endings = ends.flatMap(({ name }) => ['through', 'until'].map((kind): Pair => [kind, name]));
  const ending = select(['none', ...endings.map((pair) => pair.join(' '))]);
  return [
    optional('direction', 'Direction', select(['backward', 'forward', 'nearest']), isAsof),
    optional('tolerance', 'Tolerance', textInput({ placeholder: '5, or 15m', className: 'short' }), isAsof),
    {
      element: field('Interval ends', ending),
      isShown: (route) => route === 'asof' && endings.length > 0,
      pairs: () => (ending.selectedIndex === 0 ? [] : [endings[ending.selectedIndex - 1]]),
    },
    optional('exact', 'Equal counts', el('input', { type: 'checkbox', defaultChecked: true }), isAsof),
  ];
}

function shiftParts({ columns }: Dataset, key: readonly KeyColumn[]): Part[] {
  const isShown: Part['isShown'] = (route) => route === 'shift';
  const isValue = (column: Column): boolean => isNumeric(column) && !key.some(({ name }) => name === column.name);
  const column = select(columns.map(({ name }) => name));
  column.options[Math.max(0, columns.findIndex(isValue))].defaultSelected = true;
  const groups = [[], ...key.map((_, last) => key.slice(0, last + 1).map(({ name }) => name))];
  const group = select(groups.map((names) => names.join(', ') || 'nothing'));
  const distance = textInput({ defaultValue: '1', inputMode: 'numeric', className: 'short' });
  const columnPairs = (): Pair[] => {
    let suffix = '_shifted';
    while (columns.some(({ name }) => name === column.value + suffix)) suffix += '_';
    return [['column', column.value], ...(suffix === '_shifted' ? [] : [['suffix', suffix] as const])];
  };
  return [
    { element: field('Column', column), isShown, pairs: columnPairs },
    { ...chosen('Rows away', new Text('Rows away'), select(['lag', 'lead']), distance), isShown },
    {
      element: field('Group by', group),
      isShown,
      pairs: () => groups[group.selectedIndex].map((name) => ['groupBy', name]),
    },
    optional('edge', 'Edge', select(['window', 'dataset']), isShown),
    optional('default', 'Default', textInput({ placeholder: 'null', className: 'short' }), isShown),
    optional('ignoreNulls', 'Ignore nulls', el('input', { type: 'checkbox' }), isShown),
  ];
}

/** The form for a search, range, as-of or shift. The key stays as typed from one to another. */
export class QueryForm {
  readonly element: HTMLFormElement;
  readonly #key: readonly KeyColumn[];
  readonly #keyInputs: readonly HTMLInputElement[];
  readonly #parts: readonly Part[];
  readonly #captions = [new Text(), new Text()];
  readonly #help = el('span', { className: 'quiet' });
  #route: Route = 'search';

  /** `onQuery` gets null when the form is cleared. */
  constructor(dataset: Dataset, onQuery: (query: Query | null) => void) {
    this.#key = keyOf(dataset);
    this.#keyInputs = this.#key.map(() => textInput());
    const limit = (label: string, caption: Text, kinds: [string, string][]): Part => {
      return { ...chosen(label, caption, select(kinds), textInput()), isShown: selects };
    };
    const takesPrefix: Part['isShown'] = (route, next) => next !== undefined && isText(next) && selects(route, next);
    this.#parts = [
      limit('From', this.#captions[0], Object.entries({ gte: '≥', gt: '>' })),
      limit('To', this.#captions[1], Object.entries({ lt: '<', lte: '≤' })),
      optional('startsWith', 'Starts with', textInput({ className: 'short' }), takesPrefix),
      ...asofParts(dataset, this.#key),
      ...shiftParts(dataset, this.#key),
    ];
    const clear = button('Clear', () => {
      for (const radio of this.element.querySelectorAll<HTMLInputElement>('[type=radio]')) {
        radio.defaultChecked = radio.value === this.#route;
      }
      this.element.reset();
      this.#arrange();
      onQuery(null);
    });
    const fields = div(
      'fields',
      ...this.#key.map(({ name }, index) => field(name, this.#keyInputs[index])),
      ...this.#parts.map((part) => part.element),
      div('actions', el('button', { className: 'primary' }, 'Run'), clear),
    );
    this.element = el('form', { ariaLabel: 'Query' }, div('bar', this.#tabs(), this.#help), fields);
    this.element.oninput = () => this.#arrange();
    this.element.onsubmit = (event) => {
      event.preventDefault();
      const key = this.#keyValues.map((value): Pair => ['key', value]);
      const rest = this.#parts.flatMap((part) => (part.element.hidden ? [] : part.pairs()));
      onQuery({ route: this.#route, pairs: [...key, ...rest] });
    };
    this.#arrange();
  }

  focus(): void {
    this.#keyInputs[0].select();
  }

  /** Shows how each key value is spelled. */
  suggest(rows: Rows, position: number): void {
    for (const [index, input] of this.#keyInputs.entries()) {
      const example = rows.cell(this.#key[index], position);
      if (example) input.placeholder ||= `e.g. ${example.slice(0, 40)}`;
    }
  }

  /** Up to the last one given; a blank before that is empty text. */
  get #keyValues(): string[] {
    const values = this.#keyInputs.map((input) => input.value);
    return values.slice(0, values.findLastIndex((value) => value !== '') + 1);
  }

  #tabs(): HTMLElement {
    const tabs = (Object.keys(ROUTES) as Route[]).map((route) => {
      const radio = el('input', { type: 'radio', name: 'route', value: route, checked: route === this.#route });
      radio.oninput = () => {
        this.#route = route;
      };
      return el('label', {}, radio, ROUTES[route].label);
    });
    return el('div', { className: 'tabs', role: 'radiogroup', ariaLabel: 'Kind of query' }, ...tabs);
  }

  #arrange(): void {
    const next = this.#key.at(this.#keyValues.length);
    for (const part of this.#parts) part.element.hidden = !part.isShown(this.#route, next);
    this.#keyInputs[0].required = (this.#route === 'search' || this.#route === 'asof') && next === this.#key[0];
    this.#captions[0].data = `${next?.name} from`;
    this.#captions[1].data = `${next?.name} to`;
    this.#help.textContent = ROUTES[this.#route].help;
  }
}
