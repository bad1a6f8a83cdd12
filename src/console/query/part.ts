import type { Pair } from '../api.ts';
import { type Column, isTime, type KeyColumn } from '../dataset.ts';
import { div, el, field, select } from '../dom.ts';
import { naming } from '../rows.ts';
import type { Route } from './query.ts';

/** What the form's first fields settle for the others. */
export interface Scope {
  readonly route: Route;
  /** How many sort columns have a value. */
  readonly keyLength: number;
  /** Of the sort column that limits apply to. */
  readonly depth: number;
  readonly on: KeyColumn | undefined;
}

/** A part of the query form. It is sent only while it is shown. */
export interface Part {
  readonly element: HTMLElement;
  isShown(scope: Scope): boolean;
  pairs(scope: Scope): Pair[];
  /** Shows the parameters that it can, and removes them from `given`. */
  take(given: URLSearchParams, scope: Scope): void;
  /** Fits labels and choices to the scope. */
  arrange?(scope: Scope): void;
  /** For what resetting the form does not put back. */
  reset?(): void;
  /** Whether it holds a distance along the `on` column, which must then be a time or a number. */
  hasDistance?(): boolean;
}

export type Shown = Part['isShown'];

/** Removes the first value of a parameter. */
export function takeOne(given: URLSearchParams, name: string): string | null {
  const [first = null, ...rest] = given.getAll(name);
  given.delete(name);
  for (const value of rest) given.append(name, value);
  return first;
}

/** Returns false if the control cannot hold the value. */
function put(control: HTMLInputElement | HTMLSelectElement, value: string): boolean {
  if (control instanceof HTMLInputElement && control.type === 'checkbox') {
    control.checked = value === 'true';
    return value === 'true' || value === 'false';
  }
  const isChoice = control instanceof HTMLSelectElement;
  if (isChoice && !Array.from(control.options).some((option) => option.value === value)) return false;
  control.value = value;
  return isChoice || (value !== '' && control.value === value);
}

export function takeInto(control: HTMLInputElement | HTMLSelectElement, given: URLSearchParams, name: string): boolean {
  const value = given.get(name);
  return value !== null && put(control, value) && takeOne(given, name) !== null;
}

/** A parameter that is left out while its control is as it began. */
export function optional(
  name: string,
  label: string,
  control: HTMLInputElement | HTMLSelectElement,
  isShown: Shown,
): Part {
  const current = (): string => (control.type === 'checkbox' ? String(control.matches(':checked')) : control.value);
  const unset = control instanceof HTMLInputElement && control.type !== 'checkbox' ? '' : current();
  return {
    element: field(label, control),
    isShown,
    pairs: () => (current() === unset ? [] : [[name, current()]]),
    take(given): void {
      if (!takeInto(control, given, name) && unset === '') control.value = '';
    },
  };
}

/** A value whose parameter is chosen beside it, from `kinds`: names with their labels. */
export function chosen(
  label: string,
  kinds: Record<string, string>,
  input: HTMLInputElement,
  isShown: Shown,
): Part & { readonly caption: HTMLElement; readonly kind: HTMLSelectElement } {
  const kind = select(Object.entries(kinds));
  const caption = el('span', {}, label);
  kind.ariaLabel = `${label} kind`;
  input.ariaLabel = label;
  return {
    element: div('field', caption, div('joined', kind, input)),
    caption,
    kind,
    isShown,
    pairs: () => (input.value === '' ? [] : [[kind.value, input.value]]),
    take(given): void {
      const name = Object.keys(kinds).find((each) => takeInto(input, given, each));
      if (name !== undefined) kind.value = name;
      else input.value = '';
    },
  };
}

/** Some leading sort columns, at first `length` of them. */
export function grouping(
  key: readonly Column[],
  length: number,
  isShown: Shown,
): Part & { readonly choice: HTMLSelectElement } {
  const groups = Array.from({ length: key.length + 1 }, (_, count) => key.slice(0, count));
  const choice = select(groups.map((columns) => columns.map(({ name }) => name).join(', ') || 'nothing'));
  choice.options[length].defaultSelected = true;
  return {
    element: field('Group by', choice),
    choice,
    isShown,
    pairs: () => naming('groupBy', groups[choice.selectedIndex]),
    take(given): void {
      const names = given.getAll('groupBy');
      const isLeading = names.every((name, depth) => name === key.at(depth)?.name);
      choice.selectedIndex = isLeading ? names.length : 0;
      if (isLeading) given.delete('groupBy');
    },
  };
}

const TIME_CHARACTERS: Record<string, number> = {
  date: 10,
  'timestamp(s)': 20,
  'timestamp(ms)': 24,
  'timestamp(ns)': 30,
};

/** Makes a field wide enough for a time of the column, for its placeholder, and for what it holds. */
export function fitWidth(input: HTMLInputElement, column: Column | undefined): void {
  const longest = column !== undefined && isTime(column) ? (TIME_CHARACTERS[column.type] ?? 27) : 0;
  const characters = Math.max(12, longest, input.placeholder.length, Math.min(48, input.value.length));
  input.style.setProperty('--characters', String(characters));
  input.classList.add('value');
}
