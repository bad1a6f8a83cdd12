import type { Pair } from '../api.ts';
import { div, el, field, select } from '../dom.ts';

function choices(labels: Record<string, string>): HTMLSelectElement {
  return select([['', 'Detect'], ...Object.entries(labels)]);
}

/** The settings that say how to read a delimited file, where the file itself does not. */
export class FileHints {
  readonly element: HTMLDetailsElement;
  /** By the word that an `ambiguous_input` answer names each with. */
  readonly #controls = {
    dateOrder: choices({ dmy: 'Day first', mdy: 'Month first' }),
    decimalMark: choices({ '.': 'Point: 1,234.5', ',': 'Comma: 1.234,5' }),
    delimiter: choices({ ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Bar' }),
    headerRow: el('input', { type: 'number', min: '1', placeholder: 'Detect', className: 'short' }),
    charset: choices({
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
    }),
  };

  constructor(onChange: () => void) {
    const labels = ['Date order', 'Decimal mark', 'Delimiter', 'Header line', 'Encoding'];
    const fields = Object.values(this.#controls).map((control, index) => field(labels[index], control));
    this.element = el('details', { hidden: true }, el('summary', {}, 'How to read the file'), div('fields', ...fields));
    this.element.onchange = () => {
      for (const control of Object.values(this.#controls)) control.ariaInvalid = null;
      onChange();
    };
  }

  get pairs(): Pair[] {
    const given = Object.entries(this.#controls).filter(([name, { value }]) => name !== 'charset' && value !== '');
    return given.map(([name, { value }]) => [name, value]);
  }

  contentType(mediaType: string): string {
    const charset = this.#controls.charset.value;
    return charset === '' ? mediaType : `${mediaType}; charset=${charset}`;
  }

  /** Points to the settings that the service's answer asks for. */
  askFor(detail: string): void {
    this.element.open = true;
    const named = Object.entries(this.#controls).filter(([name]) => detail.includes(name));
    for (const [, control] of named) control.ariaInvalid = 'true';
    named.at(0)?.[1].focus();
  }
}
