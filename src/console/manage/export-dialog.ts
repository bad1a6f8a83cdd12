import { type Pair, receiveFile, urlOf } from '../api.ts';
import type { Selected } from '../browse/answer.ts';
import type { Dataset } from '../dataset.ts';
import { checkbox, div, el, field, select } from '../dom.ts';
import { rowCount, size } from '../format.ts';
import { measureSelection } from '../rows.ts';
import { currentToken } from '../token.ts';
import { ActionDialog } from './action-dialog.ts';

const FORMATS = { csv: 'CSV', ndjson: 'NDJSON', arrow: 'Arrow' };
/** Long enough for the browser to have opened the file. */
const KEEP_FILE_MS = 60_000;

export function openExport(dataset: Dataset, selected: Selected | undefined): void {
  const whole = { pairs: [], count: dataset.count, label: 'The whole dataset' };
  const scopes = selected === undefined ? [whole] : [{ ...selected, label: 'The selection' }, whole];
  const scope = select(scopes.map(({ label, count }) => `${label}: ${rowCount(count)}`));
  const format = select(Object.entries(FORMATS));
  const escapes = checkbox({ checked: true });
  const escapesField = field('Keep spreadsheets from running text as formulas', escapes);
  format.onchange = () => {
    escapesField.hidden = format.value !== 'csv';
  };
  const savedAs = (): string => `${dataset.name}.${format.value === 'arrow' ? 'arrows' : format.value}`;
  const save = (href: string): void => el('a', { href, download: savedAs() }).click();
  new ActionDialog({
    title: `Export ${dataset.name}`,
    label: 'Download',
    content: [div('fields', field('Rows', scope), field('Format', format), escapesField)],
    savedAs,
    call() {
      const raw: Pair[] = format.value === 'csv' && !escapes.checked ? [['escapeFormulas', 'false']] : [];
      const query = [...scopes[scope.selectedIndex].pairs, ['format', format.value] as const, ...raw];
      return { path: `/${dataset.name}/export`, query };
    },
    async perform(call, say, signal) {
      // A link that fails tells no reason, so this request finds it first.
      await measureSelection(dataset, scopes[scope.selectedIndex].pairs);
      // A link streams to the disk, but cannot carry a token.
      if (currentToken() === null) save(urlOf(call));
      else {
        const file = await receiveFile(call, { signal, onReceived: (bytes) => say(`Received ${size(bytes)}…`) });
        const href = URL.createObjectURL(file);
        save(href);
        setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
      }
      return [];
    },
  });
}
