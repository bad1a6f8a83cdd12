import { type Pair, send } from '../api.ts';
import type { Dataset } from '../dataset.ts';
import { div, el, field, select } from '../dom.ts';
import { grouped, rowCount } from '../format.ts';
import { warningsOf } from '../load/advice.ts';
import { FileHints } from '../load/file-hints.ts';
import { type Sample, sampleOf } from '../load/sample.ts';
import { refusalOf, uploadCall } from '../load/upload.ts';
import { ActionDialog } from './action-dialog.ts';

const CONFLICTS = { error: 'Refuse the file', replace: 'Replace the row', ignore: 'Keep the stored row' };

export function openAppend({ name, columns, uniqueBy }: Dataset, onWritten: () => Promise<void>): void {
  const picker = el('input', { type: 'file' });
  const conflict = select(Object.entries(CONFLICTS));
  const conflictField = Object.assign(field('When an id is taken', conflict), { hidden: uniqueBy === null });
  const hints = new FileHints('csv', () => dialog.refresh());
  let chosen: { readonly file: File; readonly sample: Sample } | null = null;
  picker.onchange = async () => {
    const file = picker.files?.[0];
    chosen = null;
    try {
      const sample = file && (await sampleOf(file));
      if (sample === undefined || file === undefined || file !== picker.files?.[0]) return;
      chosen = { file, sample };
      hints.showFor(sample.format);
      dialog.refresh();
    } catch (error) {
      dialog.fail(error);
    }
  };
  const dialog = new ActionDialog({
    title: `Append a file to ${name}`,
    label: 'Append rows',
    isWide: true,
    content: [
      div('fields', field('File', picker), conflictField, hints.lenientField),
      el(
        'p',
        { className: 'quiet' },
        `All of its rows are added, or none. The columns are ${columns.map((column) => column.name).join(', ')}.`,
      ),
      hints.element,
    ],
    call() {
      const query: Pair[] = conflict.selectedIndex === 0 ? [] : [['onConflict', conflict.value]];
      return chosen && uploadCall(name, chosen.file, chosen.sample, hints, query);
    },
    alertOf: (error) => refusalOf(error, hints, hints),
    async perform(call, say, signal) {
      const onProgress = (share: number): void =>
        say(share < 1 ? `Sending the file: ${Math.floor(share * 100)}%` : 'Sorting the rows…');
      const { inserted, replaced, ignored, warnings = [] } = JSON.parse(await send(call, { signal, onProgress }));
      await onWritten();
      const others = Object.entries({ replaced, ignored }).flatMap(([verb, count]) =>
        count > 0 ? [`, ${verb} ${grouped(count)}`] : [],
      );
      const outcome = el('p', { role: 'status' }, `Added ${rowCount(inserted)}${others.join('')}.`);
      return [outcome, ...warningsOf(warnings.map((warning: string) => [warning]))];
    },
  });
}
