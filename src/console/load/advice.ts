import { button, type Child, el } from '../dom.ts';

/** The controls that a message's advice can be applied to. */
export interface Settings {
  takes(name: string, value: string): boolean;
  set(name: string, value: string): void;
}

/** What is in quotes is the file's own text. A setting's value runs to the next space, and is percent-encoded. */
const QUOTED_OR_SETTING = /"(?:[^"\\]|\\.)*"|\b([a-zA-Z]+)=(\S+)/g;

function decoded(value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    return value;
  }
}

/** A message from the service, with a button in place of each `name=value` that the dialog can set. */
export function withButtons(message: string, settings: Settings): Child[] {
  const children: Child[] = [];
  let done = 0;
  for (const { 1: name, 2: given, index } of message.matchAll(QUOTED_OR_SETTING)) {
    // One in brackets reports what was done.
    if (name === undefined || message[index - 1] === '(' || !settings.takes(name, decoded(given))) continue;
    const value = decoded(given);
    const apply = button(`${name}=${value}`, () => settings.set(name, value), 'link setting');
    children.push(message.slice(done, index), apply);
    done = index + `${name}=${given}`.length;
  }
  return [...children, message.slice(done)];
}

export function warningsOf(warnings: readonly Child[][]): HTMLElement[] {
  if (warnings.length === 0) return [];
  const items = warnings.map((warning) => el('li', {}, ...warning));
  return [el('ul', { className: 'notice warning', ariaLabel: 'Warnings' }, ...items)];
}
