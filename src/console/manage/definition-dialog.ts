import { JSON_BODY, send } from '../api.ts';
import { columnsTable, KeyChoice, typeInput } from '../column-controls.ts';
import { type Column, type Dataset, keyOf } from '../dataset.ts';
import { button, checkbox, div, el, replaceIfChanged, textInput } from '../dom.ts';
import { ActionDialog } from './action-dialog.ts';
import { changeOf, type EditedColumn } from './definition-change.ts';

const HEADINGS = ['Column', 'Type', 'Nullable', 'Sort', 'Unique', 'Drop', 'Fill with'];

/** The controls for one column. */
class Line {
  readonly name: HTMLInputElement;
  readonly #stored: Column | null;
  readonly #label: string;
  readonly #type: HTMLInputElement;
  readonly #nullable: HTMLInputElement;
  readonly #drop: HTMLInputElement;
  readonly #fill: HTMLInputElement;

  constructor(stored: Column | null, label: string) {
    this.#stored = stored;
    this.#label = label;
    this.name = textInput({ ariaLabel: `Name of ${label}`, value: stored?.name ?? '' });
    this.#type = typeInput(label, '');
    this.#type.placeholder = stored?.type ?? 'string';
    this.#nullable = checkbox({
      ariaLabel: `${label} is nullable`,
      checked: stored === null || stored.nullable === true,
    });
    this.#drop = checkbox({ ariaLabel: `Drop ${label}`, className: 'drop' });
    this.#fill = textInput({
      ariaLabel: `Fill ${label} with`,
      placeholder: 'null',
      className: 'short',
      hidden: stored !== null,
    });
    this.#nullable.onchange = () => {
      this.#fill.placeholder = this.#nullable.checked ? 'null' : '';
    };
  }

  get edited(): EditedColumn {
    const stored = this.#stored;
    // A field cannot hold a line break, which is no reason to rename.
    const isKept = stored !== null && this.name.value === stored.name.replace(/[\r\n]/g, '');
    return {
      stored,
      name: isKept ? stored.name : this.name.value,
      type: this.#type.value.trim() || this.#type.placeholder,
      nullable: this.#nullable.checked,
      isDropped: this.#drop.checked || (stored === null && this.name.value === ''),
      fill: this.#fill.value,
    };
  }

  row(keys: KeyChoice<Line>): HTMLElement {
    const controls = [
      this.name,
      this.#type,
      this.#nullable,
      ...keys.controls(this, this.#label),
      this.#drop,
      this.#fill,
    ];
    return el('tr', {}, ...controls.map((control) => el('td', {}, control)));
  }
}

export function openDefinition(dataset: Dataset, onWritten: () => Promise<void>): void {
  const lines = dataset.columns.map((column) => new Line(column, column.name));
  const lineOf = (name: string): Line => lines[dataset.columns.findIndex((column) => column.name === name)];
  const sorted = keyOf(dataset).map(({ name, isDescending }) => [lineOf(name), isDescending] as const);
  const keys = new KeyChoice(sorted, (dataset.uniqueBy ?? []).map(lineOf));
  const body = el('tbody', {}, ...lines.map((line) => line.row(keys)));
  const add = (): void => {
    const line = new Line(null, `new column ${lines.length - dataset.columns.length + 1}`);
    lines.push(line);
    body.append(line.row(keys));
    line.name.focus();
  };
  const lost = (): string[] =>
    lines.flatMap(({ edited: { stored, isDropped } }) => (stored && isDropped ? [stored.name] : []));
  const warning = el('div', { ariaLive: 'polite' });
  body.onchange = () => {
    const text = `The values of ${lost().join(', ')} will be deleted for good.`;
    replaceIfChanged(warning, ...(lost().length > 0 ? [el('p', { className: 'notice error' }, text)] : []));
  };
  const help =
    'Sort columns count in the order in which you choose them. If a stored value does not fit, nothing changes.';
  new ActionDialog({
    title: `Definition of ${dataset.name}`,
    label: 'Apply changes',
    isWide: true,
    content: [
      div('columns definition', ...columnsTable(HEADINGS, body)),
      div('bar', button('Add a column', add), el('span', { className: 'quiet' }, help)),
      warning,
    ],
    isDangerous: () => lost().length > 0,
    call() {
      const chosen = keys.chosen(({ edited }) => (edited.isDropped ? null : edited.name));
      const change = changeOf(dataset, { columns: lines.map(({ edited }) => edited), ...chosen });
      return change === null ? null : { method: 'PATCH', path: `/${dataset.name}`, headers: JSON_BODY, body: change };
    },
    async perform(call, say) {
      say('Changing the rows…');
      await send(call);
      await onWritten();
      return [];
    },
  });
}
