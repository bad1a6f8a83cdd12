import type { Call } from '../api.ts';
import { curlBar } from '../curl.ts';
import { button, type Child, div, el, openDialog, replaceIfChanged } from '../dom.ts';
import { alertOf } from '../problem.ts';

/** One request, made up in a dialog. */
export interface Action {
  readonly title: string;
  readonly content: readonly Child[];
  /** Of the button that sends it. */
  readonly label: string;
  readonly isWide?: boolean;
  /** Null while there is nothing to send. */
  call(): Call | null;
  /** Whether it destroys data. */
  isDangerous?(): boolean;
  /** The file that its answer goes to. */
  savedAs?(): string;
  /** Resolves to what there is to tell afterwards. With nothing, the dialog closes. */
  perform(call: Call, say: (progress: string) => void, signal: AbortSignal): Promise<readonly Child[]>;
  alertOf?(error: unknown): HTMLElement;
}

/** Shows the request as a command while it is made up, and stays open with the reason if it is refused. */
export class ActionDialog {
  readonly #action: Action;
  readonly #controls: HTMLFieldSetElement;
  readonly #submit: HTMLButtonElement;
  readonly #notices = div('stack notices');
  readonly #status = el('p', { className: 'quiet', role: 'status' });
  readonly #curl = div('');
  readonly #form = el('form', { className: 'stack action' });
  readonly #closing = new AbortController();
  readonly #dialog: HTMLDialogElement;

  constructor(action: Action) {
    this.#action = action;
    this.#controls = el('fieldset', { className: 'stack' }, ...action.content);
    this.#submit = el('button', {}, action.label);
    const cancel = button('Cancel', () => this.#dialog.close());
    this.#form.append(this.#controls, this.#notices, this.#status, this.#curl, div('actions', cancel, this.#submit));
    this.#form.oninput = this.#form.onchange = () => this.refresh();
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      void this.#perform();
    };
    this.#dialog = openDialog(action.title, this.#form);
    this.#dialog.classList.toggle('wide', action.isWide === true);
    this.#dialog.addEventListener('close', () => this.#closing.abort());
    this.refresh();
  }

  refresh(): void {
    const action = this.#action;
    const call = action.call();
    this.#submit.disabled = call === null || this.#controls.disabled;
    this.#submit.className = action.isDangerous?.() ? 'primary danger' : 'primary';
    replaceIfChanged(this.#curl, ...(call === null ? [] : [curlBar(call, action.savedAs?.())]));
  }

  fail(error: unknown): void {
    this.#notices.replaceChildren(this.#action.alertOf?.(error) ?? alertOf(error));
  }

  async #perform(): Promise<void> {
    const call = this.#action.call();
    if (call === null) return;
    const say = (progress: string): void => this.#status.replaceChildren(progress);
    this.#notices.replaceChildren();
    this.#setBusy(true);
    try {
      const outcome = await this.#action.perform(call, say, this.#closing.signal);
      if (outcome.length === 0) return this.#dialog.close();
      const done = button('Done', () => this.#dialog.close(), 'primary');
      this.#form.replaceChildren(...outcome, div('actions', done));
      done.focus();
    } catch (error) {
      this.#setBusy(false);
      this.#submit.focus();
      this.fail(error);
    }
  }

  #setBusy(isBusy: boolean): void {
    this.#controls.disabled = isBusy;
    this.#status.replaceChildren();
    this.refresh();
  }
}
