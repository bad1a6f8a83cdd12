import { send } from '../api.ts';
import type { Dataset } from '../dataset.ts';
import { el, field, textInput } from '../dom.ts';
import { rowCount } from '../format.ts';
import { ActionDialog } from './action-dialog.ts';

export function openDrop({ name, count }: Dataset, onWritten: () => Promise<void>): void {
  const typed = textInput({ className: 'whole' });
  new ActionDialog({
    title: `Drop ${name}`,
    label: 'Drop dataset',
    content: [
      el('p', {}, `This deletes the dataset with its ${rowCount(count)}, and cannot be undone.`),
      field('Type its name to confirm', typed),
    ],
    isDangerous: () => true,
    call: () => (typed.value.trim() === name ? { method: 'DELETE', path: `/${name}` } : null),
    async perform(call) {
      await send(call);
      // With no name in the address, the page shows the first dataset that is left.
      history.replaceState(null, '', location.pathname + location.search);
      await onWritten();
      return [];
    },
  });
}
