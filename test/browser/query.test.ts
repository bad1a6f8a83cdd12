import { beforeAll, expect } from 'vitest';
import { api, copiedCurl, expectText, rows, runQuery, SERVER, test } from './console.ts';
import { curlArguments } from './shell.ts';

const AWKWARD = `it's "$(echo x)" & [a] +1 é`;

beforeAll(async () => {
  const csv = 'g,t,v,last\na,10,1,12\na,20,2,22\nb,10,3,12\nb,20,,22\nb,30,5,32\nc,10,6,12\n';
  await api('POST', '/ticks/rows?sortBy=g&sortBy=t', csv, { type: 'text/csv' });
  await api('POST', '/words/rows?sortBy=word', [{ word: 'a' }, { word: AWKWARD }]);
});

const positions = async (page, selector) => (await rows(page, selector)).map(([position]) => Number(position));
const expectMarked = (page) => expect.poll(() => positions(page, '.marked'));

test('a search highlights its equal range, or the place where the key would go', async ({ page }) => {
  await page.goto(`${SERVER}/#ticks`);
  await runQuery(page, 'Search', { g: 'b' });
  await expectMarked(page).toEqual([2, 3, 4]);
  await expectText(page.getByRole('status')).toMatch(/^Found 3 rowslower 2upper 5/);
  await runQuery(page, 'Search', { t: '25' });
  await expectMarked(page).toEqual([]);
  expect(await positions(page, '.bound-above')).toEqual([4]);
  await runQuery(page, 'Search', { g: 'z' });
  await expect.poll(() => positions(page, '.bound-below')).toEqual([5]);
  await page.getByRole('button', { name: 'Show the answer' }).click();
  await expectText(page.locator('dialog pre')).toBe('{"version":1,"found":false,"lower":6,"upper":6}');
});

test('a range highlights its rows, a refusal says why, and clearing removes both', async ({ page }) => {
  await page.goto(`${SERVER}/#ticks`);
  await runQuery(page, 'Range', { 'Starts with': 'a' });
  await expectMarked(page).toEqual([0, 1]);
  await runQuery(page, 'Range', {
    g: 'b',
    'From kind': { option: '>' },
    From: '10',
    'To kind': { option: '≤' },
    To: '30',
  });
  await expectMarked(page).toEqual([3, 4]);
  await runQuery(page, 'Range', { From: 'soon' });
  await expectText(page.getByRole('alert')).toContain('"soon"');
  await expectMarked(page).toEqual([]);
  await page.getByRole('button', { name: 'Clear' }).click();
  await page.getByRole('alert').waitFor({ state: 'detached' });
  expect(await page.getByRole('textbox', { name: 'From' }).inputValue()).toBe('');
  expect(await page.getByRole('radio', { name: 'Range' }).isChecked()).toBe(true);
});

test('an as-of highlights the row in force under each of its options', async ({ page }) => {
  await page.goto(`${SERVER}/#ticks`);
  await runQuery(page, 'As-of', { g: 'b', t: '20' });
  await expectMarked(page).toEqual([3]);
  await runQuery(page, 'As-of', { 'Equal counts': false });
  await expectMarked(page).toEqual([2]);
  await runQuery(page, 'As-of', { 'Interval ends': { option: 'through last' } });
  await expectText(page.getByRole('status')).toMatch(/^No row is in force/);
  await runQuery(page, 'As-of', { Direction: { option: 'forward' } });
  await expectMarked(page).toEqual([4]);
  await runQuery(page, 'As-of', { Tolerance: '9' });
  await expectMarked(page).toEqual([]);
});

test('a shift adds its column beside the selected rows', async ({ page }) => {
  await page.goto(`${SERVER}/#ticks`);
  const expectShifted = () => expect.poll(async () => (await rows(page)).map((row) => row[4]).join());
  await runQuery(page, 'Shift', { 'Group by': { option: 'g' } });
  await expectShifted().toBe('null,1,null,3,null,null');
  await runQuery(page, 'Shift', { g: 'b', 'Rows away kind': { option: 'lead' }, Default: '0', 'Ignore nulls': true });
  await expectShifted().toBe(',,5,5,0,');
  await runQuery(page, 'Shift', { 'Group by': { option: 'nothing' }, Edge: { option: 'dataset' } });
  await expectShifted().toBe(',,5,5,6,');
  await page.getByRole('img', { name: 'v and v_shifted at positions 0 to 5' }).waitFor();
});

test('deep in a selection, shifted values still come from the rows before them', async ({ page }) => {
  const counting = Array.from({ length: 2000 }, (_, n) => ({ n, n_shifted: 'taken' }));
  await api('POST', '/counting/rows?sortBy=n', counting);
  await page.goto(`${SERVER}/#counting`);
  await runQuery(page, 'Shift', { From: '100', To: '1500', 'Rows away': '700' });
  await page.getByRole('button', { name: 'end 1,500' }).click();
  await expect.poll(() => rows(page, '#row-1499')).toEqual([['1,499', '1499', '799', 'taken']]);
});

test('the plot draws the chosen column and the highlight, and a click goes to its row', async ({ page }) => {
  const pixelsOf = (colour) =>
    page.locator('canvas').evaluate((canvas, wanted) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return new Uint32Array(data.buffer).filter((pixel) => pixel === wanted).length;
    }, colour);
  // As ABGR: the line and the highlight in the light theme, and the highlight in the dark.
  const [line, light, dark] = [0xffe05f2f, 0xffd6f5ff, 0xff142b33];
  await page.goto(`${SERVER}/#ticks`);
  await expect.poll(() => pixelsOf(line)).toBeGreaterThan(20);
  expect(await pixelsOf(light)).toBe(0);
  await runQuery(page, 'Search', { g: 'b' });
  await expect.poll(() => pixelsOf(light)).toBeGreaterThan(5000);
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect.poll(() => pixelsOf(dark)).toBeGreaterThan(5000);

  await page.getByLabel('Plotted column').selectOption('last');
  await page.getByRole('img', { name: 'last at positions 0 to 5' }).waitFor();
  const area = page.locator('.u-over');
  await area.click({ position: { x: (await area.boundingBox()).width * 0.75, y: 20 } });
  await expect.poll(() => positions(page, '[aria-selected=true]')).toEqual([4]);
  await expectText(page.locator('.caption')).toMatch(/^#4 .* last 32 .* g b .* t 30$/);
});

test('the plot copes with values that are huge, tiny, too close for a float, or missing', async ({ page }) => {
  const lines = [
    'n,close,same,huge,tiny,none',
    '0,9223372036854775807,1e300,1.7e308,5e-324,',
    '1,9223372036854774000,1e300,-1.7e308,0,NaN',
  ];
  await api('POST', '/extremes/rows?sortBy=n&type=none:float64', lines.join('\n'), { type: 'text/csv' });
  await page.goto(`${SERVER}/#extremes`);
  for (const name of ['same', 'huge', 'tiny', 'none', 'close']) {
    await page.getByLabel('Plotted column').selectOption(name);
    await page.getByRole('img', { name: `${name} at positions 0 to 1` }).waitFor();
  }
  await page.locator('.u-over').hover({ position: { x: 20, y: 20 } });
  await expectText(page.locator('.caption')).toMatch(/close 9223372036854775807 /);
});

test('the copied curl command passes through a shell unchanged and gives the same answer', async ({ page }) => {
  await page.goto(`${SERVER}/#words`);
  await runQuery(page, 'Search', { word: AWKWARD });
  const [url, ...rest] = curlArguments(await copiedCurl(page));
  expect(rest).toEqual([]);
  expect(url).not.toMatch(/[[\]{} ]/);
  expect(url.split('?')[0]).toBe(`${SERVER}/v1/datasets/words/search`);
  expect(await (await fetch(url)).json()).toEqual({ version: 1, found: true, lower: 1, upper: 2 });
});
