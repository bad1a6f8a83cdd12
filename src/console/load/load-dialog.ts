import { type Call, listDatasets, type Pair, send } from '../api.ts';
import { curlBar } from '../curl.ts';
import { button, type Child, div, el, field, openDialog, replaceIfChanged, textInput } from '../dom.ts';
import { rowCount, size } from '../format.ts';
import { hasCode, Problem } from '../problem.ts';
import { serially } from '../serially.ts';
import { type Settings, warningsOf, withButtons } from './advice.ts';
import { ColumnTable } from './column-table.ts';
import { FileHints } from './file-hints.ts';
import { valueAsName } from './header-guess.ts';
import { type Preview, preview, SCRATCH } from './preview.ts';
import { formatOf, type Sample, sampleOf } from './sample.ts';
import { refusalOf, uploadCall } from './upload.ts';

/** Faults of the file or the settings, which trying again cannot mend. */
const LASTING_FAULTS = ['ambiguous_input', 'invalid_request', 'invalid_value', 'too_large', 'no_sample'];

function nameFor({ name }: File): string {
  const stem = name.replace(/(\.\w+)?(\.gz)?$/i, '').normalize('NFKD');
  const plain = stem.replace(/\p{M}/gu, '').replace(/[^\w.-]+/g, '-');
  return plain.replace(/^[_.-]+|-+$/g, '').slice(0, 64) || 'dataset';
}

/** Takes a file from a preview of its types to a new dataset. */
export class LoadDialog {
  readonly #name = textInput({ required: true, pattern: '[A-Za-z0-9][\\w.\\-]{0,63}' });
  readonly #status = el('p', { className: 'quiet', role: 'status' });
  readonly #notices = div('stack notices');
  readonly #hints: FileHints;
  readonly #columns = new ColumnTable(() => this.#preview());
  readonly #settings: Settings = {
    takes: (name, value) => (name === 'type' ? this.#columns.canRetype(value) : this.#hints.takes(name, value)),
    set: (name, value) => (name === 'type' ? this.#columns.retype(value) : this.#hints.set(name, value)),
  };
  /** Stands in for the table of columns when there is no preview. */
  readonly #typedSort = textInput({ placeholder: 'symbol, -time' });
  readonly #typedSortField = field('Sort columns', this.#typedSort);
  readonly #curl = div('');
  readonly #progress = el('progress', { hidden: true, ariaLabel: 'Upload' });
  readonly #create = el('button', { className: 'primary', disabled: true }, 'Create dataset');
  readonly #controls = el('fieldset', { className: 'stack' });
  readonly #form = el('form', { className: 'stack' });
  readonly #closing = new AbortController();
  readonly #dialog: HTMLDialogElement;
  readonly #file: File;
  readonly #onCreated: (name: string) => Promise<void>;
  #sample: Sample | null = null;
  #isRefused = false;
  #previewing: Promise<void> = Promise.resolve();

  constructor(file: File, onCreated: (name: string) => Promise<void>) {
    this.#file = file;
    this.#onCreated = onCreated;
    this.#hints = new FileHints(formatOf(file), this.#preview);
    this.#name.value = nameFor(file);
    this.#name.title = 'Up to 64 letters, digits, "_", "." and "-", starting with a letter or digit';
    this.#typedSortField.hidden = true;
    const naming = div('fields', field('Dataset name', this.#name), this.#typedSortField, this.#hints.lenientField);
    this.#controls.append(naming, this.#notices, this.#hints.element, this.#columns.element);
    const cancel = button('Cancel', () => this.#dialog.close());
    const actions = div('actions', this.#progress, cancel, this.#create);
    this.#form.append(this.#controls, this.#status, this.#curl, actions);
    this.#form.oninput = this.#form.onchange = () => this.#showCall();
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      void this.#upload();
    };
    this.#dialog = openDialog(`Load ${file.name} (${size(file.size)})`, this.#form);
    this.#dialog.classList.add('wide');
    this.#dialog.addEventListener('close', () => this.#closing.abort());
    this.#preview();
  }

  readonly #preview = (): void => {
    this.#previewing = this.#readSample();
  };

  readonly #readSample = serially(async () => {
    if (this.#closing.signal.aborted) return;
    this.#say('Reading the file…');
    try {
      this.#sample ??= await sampleOf(this.#file);
      const { body, format, mediaType, isWhole } = this.#sample;
      this.#hints.showFor(format);
      if (body === null) throw new Problem('no_sample', 'This file cannot be previewed without sending all of it.');
      const headers = { 'Content-Type': this.#hints.contentType(mediaType) };
      const query = [...this.#hints.pairs, ...this.#columns.typePairs];
      const named = query.find(([name]) => name === 'columns')?.[1].toString();
      const found = await preview({ body, headers, likelyColumn: named ?? this.#sample.likelyColumn }, query);
      this.#isRefused = false;
      this.#columns.show(found);
      this.#typedSortField.hidden = true;
      // Nothing has been created yet.
      const warnings = found.warnings.map((warning) =>
        warning.replaceAll('drop the dataset and load again', 'load it'),
      );
      const doubts = this.#sample.isDelimited && named === undefined ? this.#headerDoubts(found) : [];
      const advice = warnings.map((warning) => withButtons(warning, this.#settings));
      this.#notices.replaceChildren(...warningsOf([...doubts, ...advice]));
      const basis = isWhole
        ? ''
        : ' Types are from the start of the file; the whole file decides those you leave alone.';
      this.#say(`Choose the sort columns, most significant first.${basis}`);
    } catch (error) {
      this.#isRefused = true;
      const hasNoColumns = this.#sample !== null && !this.#columns.element.hasChildNodes();
      this.#typedSortField.hidden = !hasNoColumns || hasCode(error, 'ambiguous_input');
      this.#fail(error, ...(hasCode(error, ...LASTING_FAULTS) ? [] : [button('Try again', this.#preview)]));
      if (!this.#typedSortField.hidden) this.#say('You can still name the sort columns and send the whole file.');
    }
    this.#showCall();
  });

  /** The service would refuse a file with no header, were it not sorted here by a name taken from its first line. */
  #headerDoubts({ columns }: Preview): Child[][] {
    const value = valueAsName(columns);
    if (value === undefined) return [];
    const names = columns.map((_, index) => `column${index + 1}`);
    const keep = button('load that line as a row', () => this.#hints.set('columns', ...names), 'link setting');
    return [[`The name “${value}” looks like a value. If the file has no header, `, keep, ' and name the columns.']];
  }

  /** Null until there is a column to sort by, and while the preview shows that the file would be refused. */
  get #call(): Call | null {
    const typed = this.#typedSort.value.split(',').map((entry): Pair => ['sortBy', entry.trim()]);
    const keys = this.#typedSortField.hidden ? this.#columns.keyPairs : typed.filter(([, entry]) => entry !== '');
    if (this.#isRefused && this.#typedSortField.hidden) return null;
    if (this.#sample === null || keys[0]?.[0] !== 'sortBy') return null;
    return uploadCall(this.#name.value, this.#file, this.#sample, this.#hints, [...keys, ...this.#columns.typePairs]);
  }

  #showCall(): void {
    const call = this.#call;
    this.#create.disabled = call === null || this.#controls.disabled;
    replaceIfChanged(this.#curl, ...(call === null ? [] : [curlBar(call)]));
  }

  async #upload(): Promise<void> {
    this.#setSending(true);
    await this.#previewing;
    const [call, name] = [this.#call, this.#name.value];
    if (call === null) return this.#setSending(false);
    try {
      // The same request would add the rows to a dataset that exists.
      const isTaken = name === SCRATCH || (await listDatasets()).some((dataset) => dataset.name === name);
      if (isTaken) throw new Error(`There is already a dataset “${name}”. Choose another name.`);
      const onProgress = (share: number): void => {
        this.#progress.value = share;
        this.#say(share < 1 ? 'Sending the file…' : 'Sorting the rows…');
      };
      const { inserted, warnings = [] } = JSON.parse(await send(call, { signal: this.#closing.signal, onProgress }));
      await this.#onCreated(name);
      if (warnings.length === 0) return this.#dialog.close();
      const done = button('Done', () => this.#dialog.close(), 'primary');
      const outcome = el('p', {}, `Created “${name}” with ${rowCount(inserted)}.`);
      this.#form.replaceChildren(
        outcome,
        ...warningsOf(warnings.map((warning: string) => [warning])),
        div('actions', done),
      );
      done.focus();
    } catch (error) {
      this.#setSending(false);
      this.#name.focus();
      this.#fail(error);
    }
  }

  #setSending(isSending: boolean): void {
    this.#controls.disabled = isSending;
    this.#showCall();
    this.#progress.hidden = !isSending;
    this.#progress.value = 0;
  }

  #say(text: string): void {
    if (this.#status.textContent !== text) this.#status.textContent = text;
  }

  #fail(error: unknown, ...actions: HTMLElement[]): void {
    this.#say('');
    this.#notices.replaceChildren(refusalOf(error, this.#settings, this.#hints, ...actions));
  }
}
