export type Child = Node | string;

/** Strings become text nodes: nothing in the console is ever parsed as HTML. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function div(className: string, ...children: Child[]): HTMLDivElement {
  return el('div', { className }, ...children);
}

export function find<Found extends HTMLElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (found === null) throw new Error(`The page has no ${selector}.`);
  return found;
}

/** Leaves content that reads the same, so that a refresh neither takes the focus nor is announced again. */
export function replaceIfChanged(parent: HTMLElement, ...children: HTMLElement[]): void {
  if (children.map((child) => child.textContent).join('') !== parent.textContent) parent.replaceChildren(...children);
}

export function button(label: string, onclick: () => void, className = ''): HTMLButtonElement {
  return el('button', { type: 'button', className, onclick }, label);
}

export function textInput(properties: Partial<HTMLInputElement> = {}): HTMLInputElement {
  return el('input', { autocomplete: 'off', autocapitalize: 'off', spellcheck: false, ...properties });
}

export function checkbox(properties: Partial<HTMLInputElement> = {}): HTMLInputElement {
  return el('input', { type: 'checkbox', ...properties });
}

/** Each option is a value, or a value and its label. */
export function select(options: readonly (string | readonly [string, string])[]): HTMLSelectElement {
  const pairs = options.map((option) => (typeof option === 'string' ? [option, option] : option));
  return el('select', {}, ...pairs.map(([value, label]) => el('option', { value }, label)));
}

/** Suggestions for the inputs whose `list` is this id. */
export function datalist(id: string, values: readonly string[]): HTMLDataListElement {
  return el('datalist', { id }, ...values.map((value) => el('option', { value })));
}

export function field(label: Child, control: HTMLInputElement | HTMLSelectElement): HTMLLabelElement {
  const className = control.type === 'checkbox' ? 'field check' : 'field';
  return el('label', { className }, el('span', {}, label), control);
}

/** Shows a modal dialog, which leaves the page when it closes. */
export function openDialog(title: string, ...children: Child[]): HTMLDialogElement {
  const dialog = el('dialog', { ariaLabel: title }, el('h2', {}, title), ...children);
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** A dialog with nothing to do but read. */
export function showText(title: string, content: HTMLElement): void {
  const close = button('Close', () => dialog.close());
  const dialog = openDialog(title, content, div('actions', close));
}
