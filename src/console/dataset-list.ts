import type { Dataset } from './dataset.ts';
import { el, find } from './dom.ts';
import { rowCount, size } from './format.ts';

const nav = find('nav');

/** Links are kept from one call to the next, so that a refresh never takes the focus away. */
export function showDatasets(datasets: readonly Dataset[], current: string | undefined): void {
  const earlier = new Map([...nav.querySelectorAll('a')].map((link) => [link.hash.slice(1), link]));
  const chosenBefore = nav.querySelector('[aria-current]');
  const names = new Set(datasets.map(({ name }) => name));
  for (const [name, link] of earlier) if (!names.has(name)) link.remove();
  for (const [index, { name, count, memoryBytes, version }] of datasets.entries()) {
    const link = earlier.get(name) ?? el('a', { href: `#${name}`, title: name }, el('b', {}, name), el('small'));
    link.children[1].textContent = `${rowCount(count)} · ${size(memoryBytes)} · v${version}`;
    link.ariaCurrent = name === current ? 'page' : null;
    if (nav.children[index] !== link) nav.insertBefore(link, nav.children[index] ?? null);
  }
  const chosen = nav.querySelector('[aria-current]');
  if (chosen !== chosenBefore) chosen?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
}
