import { currentAddress } from './address.ts';
import { listDatasets } from './api.ts';
import { DatasetView } from './browse/dataset-view.ts';
import type { Dataset } from './dataset.ts';
import { showDatasets } from './dataset-list.ts';
import { button, div, el, find, replaceIfChanged } from './dom.ts';
import { LoadDialog } from './load/load-dialog.ts';
import { alertOf, hasCode } from './problem.ts';
import { serially } from './serially.ts';

const POLL_MS = 3000;

const main = find('main');
const trouble = find('#trouble');
const picker = find<HTMLInputElement>('#file');
let datasets: readonly Dataset[] | null = null;
let view: DatasetView | null = null;
/** Someone who has closed the token prompt is not asked again until they say so. */
let wasTokenDeclined = false;

const isDialogOpen = (): boolean => document.querySelector('dialog[open]') !== null;

const refresh = serially(async () => {
  try {
    datasets = await listDatasets();
  } catch (error) {
    wasTokenDeclined = hasCode(error, 'unauthorized');
    replaceIfChanged(trouble, alertOf(error, button(wasTokenDeclined ? 'Enter a token' : 'Try again', refresh)));
    return;
  }
  wasTokenDeclined = false;
  trouble.replaceChildren();
  show();
});

function poll(): void {
  if (!document.hidden && !wasTokenDeclined && !isDialogOpen()) void refresh();
}

function show(): void {
  if (datasets === null) return;
  if (location.hash === '' && datasets.length > 0) history.replaceState(null, '', `#${datasets[0].name}`);
  const address = currentAddress();
  const { name } = address;
  const dataset = datasets.find((listed) => listed.name === name);
  showDatasets(datasets, dataset?.name);
  document.title = dataset === undefined ? 'Rankline' : `${name} · Rankline`;
  if (dataset !== undefined && view?.fits(dataset)) {
    view.update(dataset, address);
    return;
  }
  view?.dispose();
  view = dataset === undefined ? null : new DatasetView(dataset, address, refresh);
  if (view !== null) main.replaceChildren(view.element);
  else replaceIfChanged(main, welcome(name === '' ? 'No datasets yet' : `There is no dataset “${name}”`));
}

function welcome(heading: string): HTMLElement {
  return div(
    'welcome',
    el('h1', {}, heading),
    el('p', {}, 'Drop a CSV, TSV, JSON, NDJSON or Arrow file anywhere on this page.'),
    button('Choose a file', () => picker.click(), 'primary'),
    el('p', { className: 'quiet' }, 'For samples, start the service with ', el('code', {}, '--demo'), '.'),
  );
}

function load(file: File | undefined): void {
  if (file === undefined || isDialogOpen()) return;
  new LoadDialog(file, async (name) => {
    await refresh();
    location.hash = name;
  });
}

find('#load').onclick = () => picker.click();
picker.onchange = () => {
  load(picker.files?.[0]);
  picker.value = '';
};
for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover' && !isDialogOpen());
    if (type === 'drop') load(event.dataTransfer.files[0]);
  });
}
addEventListener('keydown', (event) => {
  const isTyping = event.target instanceof Element && event.target.matches('input:not([type=radio]), select');
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || isDialogOpen()) return;
  if (view?.press(event.key)) event.preventDefault();
});
addEventListener('hashchange', show);
document.addEventListener('visibilitychange', poll);
setInterval(poll, POLL_MS);
void refresh();
