import type { Pair } from '../api.ts';
import { checkbox, datalist, div, el, field, select, textInput } from '../dom.ts';
import type { Format } from './sample.ts';

interface Hint {
  readonly label: string;
  readonly control: HTMLInputElement | HTMLSelectElement;
  /** All by default. */
  readonly formats?: readonly Format[];
  /** What stands between the items of a list. After a backslash it is part of one. */
  readonly separator?: string;
}

const DELIMITED: readonly Format[] = ['csv', 'tsv'];
const TEXT: readonly Format[] = [...DELIMITED, 'json', 'ndjson'];

const CHARSETS = {
  'utf-8': 'UTF-8',
  'utf-16le': 'UTF-16',
  'windows-1252': 'Western',
  'windows-1250': 'Central European',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  shift_jis: 'Japanese',
  gb18030: 'Chinese, simplified',
  big5: 'Chinese, traditional',
  'euc-kr': 'Korean',
};

function choices(labels: Record<string, string>, unset = 'Detect'): HTMLSelectElement {
  return select([['', unset], ...Object.entries(labels)]);
}

/** Not of the type `number`, whose faults would block the form while the panel is closed. */
function number(placeholder: string): HTMLInputElement {
  return textInput({ placeholder, className: 'short' });
}

function layoutHints(): Record<string, Hint> {
  const delimiters = { ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Bar' };
  return {
    delimiter: { label: 'Delimiter', control: choices(delimiters), formats: DELIMITED },
    headerRow: { label: 'Header line', control: number('Detect'), formats: DELIMITED },
    firstLine: { label: 'First line', control: number('As 3'), formats: [...DELIMITED, 'ndjson'] },
    lastLine: { label: 'Last line', control: number('As -1'), formats: [...DELIMITED, 'ndjson'] },
    charset: { label: 'Encoding', control: choices(CHARSETS), formats: TEXT },
    path: { label: 'Member with the rows', control: textInput({ placeholder: 'As result.items' }), formats: ['json'] },
    columns: {
      label: 'Column names',
      control: textInput({ placeholder: 'As day, price' }),
      formats: TEXT,
      separator: ',',
    },
    omit: { label: 'Columns to leave out', control: textInput({ placeholder: 'As note, id' }), separator: ',' },
  };
}

function valueHints(): Record<string, Hint> {
  const units = { s: 'Seconds', ms: 'Milliseconds', us: 'Microseconds', ns: 'Nanoseconds' };
  return {
    dateOrder: { label: 'Date order', control: choices({ dmy: 'Day first', mdy: 'Month first' }) },
    decimalMark: { label: 'Decimal mark', control: choices({ '.': 'Point: 1,234.5', ',': 'Comma: 1.234,5' }) },
    null: { label: 'Also means null', control: textInput({ placeholder: 'As -999, n.a.' }), separator: ',' },
    firstYear: { label: 'Two-digit years from', control: number('As 1950') },
    timeFormat: {
      label: 'Time formats',
      control: textInput({ placeholder: 'As a:%d.%m.%Y; b:excel' }),
      separator: ';',
    },
    timeZone: { label: 'Time zone', control: textInput({ placeholder: 'UTC' }) },
    ambiguousTime: { label: 'At a clock change', control: choices({ earlier: 'Earlier', later: 'Later' }, 'Ask') },
    epoch: { label: 'Times count from 1970 in', control: choices(units, '—') },
  };
}

function itemsOf({ control: { value }, separator }: Hint): string[] {
  // A tab is a value.
  if (separator === undefined) return value === '' ? [] : [value.trim() || value];
  const items = value.split(new RegExp(`(?<!\\\\)${separator}`));
  return items.map((item) => item.replaceAll(`\\${separator}`, separator).trim()).filter((item) => item !== '');
}

/** The settings that say how to read a file, where the file itself does not. */
export class FileHints {
  readonly lenientField: HTMLElement;
  readonly element: HTMLDetailsElement;
  readonly #lenient = checkbox({ checked: true });
  /** By the parameter that each sets. */
  #hints: ReadonlyMap<string, Hint> = new Map();
  readonly #groups = [layoutHints(), valueHints()].map((hints) => ({ hints, row: div('fields') }));
  #format: Format | null = null;
  readonly #onChange: () => void;

  constructor(format: Format, onChange: () => void) {
    this.showFor(format);
    this.#onChange = onChange;
    this.lenientField = field('Recognise amounts, dates and addresses', this.#lenient);
    const rows = this.#groups.map(({ row }) => row);
    this.element = el('details', {}, el('summary', {}, 'How to read the file'), ...rows);
    this.element.onchange = this.#lenient.onchange = () => this.#changed();
    this.element.onkeydown = (event) => {
      if (event.key !== 'Enter' || !(event.target instanceof HTMLInputElement)) return;
      // Here it tries the setting, and must not send the file.
      event.preventDefault();
      this.#changed();
    };
    this.#hints.get('timeZone')?.control.setAttribute('list', 'zones');
    this.element.append(datalist('zones', Intl.supportedValuesOf('timeZone')));
  }

  /** Offers the settings that suit a format. */
  showFor(format: Format): void {
    if (format === this.#format) return;
    this.#format = format;
    const shown = new Map<string, Hint>();
    for (const { hints, row } of this.#groups) {
      const suited = Object.entries(hints).filter(([, { formats }]) => formats?.includes(format) ?? true);
      row.replaceChildren(...suited.map(([, { label, control }]) => field(label, control)));
      for (const [name, hint] of suited) shown.set(name, hint);
    }
    this.#hints = shown;
  }

  get pairs(): Pair[] {
    const given = [...this.#hints].filter(([name]) => name !== 'charset');
    const pairs = given.flatMap(([name, hint]) => itemsOf(hint).map((item): Pair => [name, item]));
    return this.#lenient.checked ? [['lenient', 'true'], ...pairs] : pairs;
  }

  contentType(mediaType: string): string {
    const charset = this.#hints.get('charset')?.control.value;
    return charset ? `${mediaType}; charset=${charset}` : mediaType;
  }

  /** Whether a control here can take this value of a parameter. */
  takes(name: string, value: string): boolean {
    if (name === 'lenient') return value === 'true';
    // The names in a message are only examples.
    if (name === 'columns') return false;
    const control = this.#hints.get(name)?.control;
    if (control instanceof HTMLSelectElement) return Array.from(control.options).some((each) => each.value === value);
    return control !== undefined && value !== '' && value === value.trim();
  }

  /** Sets a control, or adds to its list. */
  set(name: string, ...values: string[]): void {
    const hint = this.#hints.get(name);
    if (hint === undefined) this.#lenient.checked = true;
    else if (hint.separator === undefined) hint.control.value = values[0];
    else {
      const { separator } = hint;
      const items = [...new Set([...itemsOf(hint), ...values])];
      hint.control.value = items.map((item) => item.replaceAll(separator, `\\${separator}`)).join(`${separator} `);
    }
    this.element.open ||= hint !== undefined;
    this.#changed();
  }

  /** Points to the settings that the service's answer asks for. */
  askFor(detail: string): void {
    const said = detail.replace(/"(?:[^"\\]|\\.)*"/g, '');
    // A name that is also a plain word counts only as a setting.
    const isNamed = (name: string): boolean =>
      said.includes(/^(null|columns|path|omit)$/.test(name) ? `${name}=` : name);
    const named = [...this.#hints].filter(([name]) => isNamed(name));
    this.element.open ||= named.length > 0;
    for (const [, { control }] of named) control.ariaInvalid = 'true';
    named.at(0)?.[1].control.focus();
  }

  #changed(): void {
    for (const { control } of this.#hints.values()) control.ariaInvalid = null;
    this.#onChange();
  }
}
