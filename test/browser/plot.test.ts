import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { beforeAll, expect } from 'vitest';
import { api, drag, expectPlot, expectText, inkOf, rows, SERVER, test } from './console.ts';

const CSV = { type: 'text/csv' };
const caption = (page) => expectText(page.locator('.caption'));

/** Reads the plot's points with the keys given, and gives what it says of the last. */
async function readPoint(page, ...keys) {
  for (const key of keys) await page.locator('.plot [role=img]').press(key);
  return (await page.locator('.caption').textContent()).split('  ·  ');
}

beforeAll(async () => {
  const lines = ['Italy,2000-01-01,2000', 'Italy,2000-02-01,2100', 'Japan,2000-01-01,100', 'Japan,2000-01-11,120'];
  await api(
    'POST',
    '/fx/rows?sortBy=country&sortBy=day',
    `country,day,rate\n${lines.join('\n')}\nJapan,2000-04-10,100`,
    CSV,
  );
});

test('a group is scaled by itself and against time, and a click goes to its row', async ({ page }) => {
  await page.goto(`${SERVER}/#fx/range?key=Japan`);
  await expectPlot(page).toBe('rate as a line: 3 rows of Japan by day');
  const ink = await inkOf(page, 'trace-0');
  expect(ink.bottom - ink.top).toBeGreaterThan(0.7);
  // The peak is the middle row, but a tenth of the way in time.
  expect(ink.topAt).toBeCloseTo(0.1, 1);
  const area = page.locator('.u-over');
  await area.click({ position: { x: (await area.boundingBox()).width * 0.15, y: 20 } });
  await expect.poll(() => rows(page, '[aria-selected=true]')).toEqual([['3', 'Japan', '2000-01-11', '120']]);
  await caption(page).toBe('#3  ·  day 2000-01-11  ·  rate 120');
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect.poll(async () => (await inkOf(page, 'trace-0')).pixels).toBeGreaterThan(20);
});

test('with no query the plot follows the table, and groups can be drawn together or alone', async ({ page }) => {
  await page.goto(`${SERVER}/#fx`);
  await expectPlot(page).toBe('rate as a line: 2 rows of Italy by day');
  await page.getByRole('grid').press('End');
  await expectPlot(page).toBe('rate as a line: 3 rows of Japan by day');
  await page.getByLabel('Plotted group').selectOption('all 2');
  await expectText(page.getByLabel('Legend')).toBe('ItalyJapan');
  expect((await inkOf(page, 'trace-1')).top).toBeGreaterThan((await inkOf(page, 'trace-0')).bottom);
  await page.getByLabel('Plotted group').selectOption('Italy');
  await expectPlot(page).toBe('rate as a line: 2 rows of Italy by day');
  await page.goto(`${SERVER}/#fx/asof?key=Japan&key=2000-03-01`);
  await expectPlot(page).toBe('rate as a line: 3 rows of Japan by day');
  expect((await inkOf(page, 'bound')).left).toBeCloseTo(0.1, 1);
});

test('one odd row among many shows, dragging zooms down to it, and there are ways back', async ({ page }) => {
  const t = new Int32Array(200_001).map((_, row) => row);
  const v = new Float64Array(t.length).map((_, row) => (row === 123_457 ? 1000 : row % 7));
  const body = tableToIPC(tableFromArrays({ t, v }), { format: 'stream' });
  await api('POST', '/spike/rows?sortBy=t', body, { type: 'application/vnd.apache.arrow.stream' });
  await page.goto(`${SERVER}/#spike/rolling?size=7&mean=v`);
  await expectPlot(page).toBe('v as a line: 200,001 rows by t, in buckets of 500');
  await expectText(page.getByLabel('Legend')).toBe('vv_mean, at 100 rows');
  const { top, topAt } = await inkOf(page, 'trace-0');
  expect(top).toBeLessThan(0.2);
  expect(topAt).toBeCloseTo(0.617, 2);

  await drag(page, 0.6, 0.63);
  await expectPlot(page).toMatch(/^v as a line: [56],\d{3} rows by t, in buckets of (10|20)$/);
  await expectText(page.getByLabel('Legend')).toBe('vv_mean');
  const closer = (await inkOf(page, 'trace-0')).topAt;
  await drag(page, closer - 0.02, closer + 0.02);
  await expectPlot(page).toMatch(/^v as a line: \d{3} rows by t$/);
  const area = page.locator('.u-over');
  await area.hover({ position: { x: (await area.boundingBox()).width * (await inkOf(page, 'trace-0')).topAt, y: 20 } });
  await caption(page).toBe('#123,457  ·  t 123457  ·  v 1000');

  await page.getByRole('button', { name: 'Zoom out' }).click();
  await expectPlot(page).toMatch(/^v as a line: [67]\d{2} rows by t$/);
  await page.goBack();
  await page.goBack();
  await page.reload();
  await expectPlot(page).toMatch(/: [56],\d{3} rows by t/);
  await page.getByRole('button', { name: 'Show all' }).click();
  await expectPlot(page).toMatch(/: 200,001 rows by t/);
  expect(page.url()).toBe(`${SERVER}/#spike/rolling?size=7&mean=v`);
  await api('DELETE', '/spike');
});

test.for(['time', '-time'])(
  'buckets of %s are drawn as candles, bars or a line, and stay whole in a zoom',
  async (order, { page }) => {
    const ticks = [
      '01T01:00:00Z,5',
      '01T02:00:00Z,9',
      '01T23:00:00Z,7',
      '02T01:00:00Z,7',
      '02T02:00:00Z,1',
      '02T23:00:00Z,3',
    ];
    await api(
      'PUT',
      `/by${order}/rows?sortBy=${order}&type=time:timestamp(s)`,
      `time,price\n${ticks.map((tick) => `2024-03-${tick}`).join('\n')}`,
      CSV,
    );
    const query = `${SERVER}/#by${order}/aggregate?every=1d&min=price&max=price&first=price&last=price`;
    await page.goto(query);
    await expectPlot(page).toBe('price as candles: 6 rows by time (UTC), in buckets of 1d');
    expect((await inkOf(page, 'rise')).right).toBeLessThan(0.5);
    expect((await inkOf(page, 'fall')).left).toBeGreaterThan(0.5);
    await page.goto(`${query}&plot.from=2024-03-02T12:00:00Z`);
    await expectPlot(page).toMatch(/: 1 row by time/);
    expect(await readPoint(page, 'End')).toEqual(
      expect.arrayContaining(['time 2024-03-02T00:00:00Z', 'min 1', 'max 7', 'rows 3']),
    );
    await readPoint(page, '0');
    await page.getByLabel('Draw as').selectOption('bars');
    await page.getByLabel('Plotted measure').selectOption('sum');
    await expectPlot(page).toMatch(/^sum of price as bars: 6 rows/);
    expect(await readPoint(page, 'Home')).toEqual(['time 2024-03-01T00:00:00Z', 'sum 21', 'rows 3']);
    expect((await inkOf(page, 'trace-0')).bottom).toBeCloseTo(1, 1);
    await page.getByLabel('Draw as').selectOption('line');
    await expectPlot(page).toMatch(/^sum of price as a line/);
  },
);

test('buckets too fine to draw give way to wider ones, and the plot says so', async ({ page }) => {
  await page.goto(`${SERVER}/#demo-quotes/aggregate?key=ACME&every=1m&mean=price`);
  await expectPlot(page).toMatch(/^mean of price as a line: 10,000 rows of ACME .* in buckets of \dh; zoom in for 1m$/);
  await page.goto(`${page.url()}&plot.from=2024-02-01T00:00:00Z&plot.to=2024-02-01T03:00:00Z`);
  await expectPlot(page).toMatch(/in buckets of 1m$/);
});

test('rows that are sorted by text are plotted in their order', async ({ page }) => {
  const names = Array.from({ length: 3000 }, (_, n) => ({ name: `n${String(n).padStart(4, '0')}`, v: n }));
  await api('POST', '/named/rows?sortBy=name', names);
  await page.goto(`${SERVER}/#named`);
  await expectPlot(page).toBe('v as a line: 3,000 rows in the order of name, in buckets of 30 rows');
  expect(await readPoint(page, 'End')).toEqual([
    'name from n2970',
    'min 2970',
    'max 2999',
    'first 2970',
    'last 2999',
    'rows 30',
  ]);
  await readPoint(page, 'Home', '+');
  await expectPlot(page).toMatch(/^v as a line: 1,00\d rows in the order of name$/);
  expect(await readPoint(page, 'Home', 'ArrowRight', 'Enter')).toEqual(['#1', 'name n0001', 'v 1']);
  await expect.poll(() => rows(page, '[aria-selected=true]')).toEqual([['1', 'n0001', '1']]);
});

test('the plot follows a write, and a line of counts comes down to 0 between rows', async ({ page }) => {
  await api('POST', '/sparse/rows?sortBy=n', [{ n: 0 }, { n: 9 }]);
  await page.goto(`${SERVER}/#sparse?plot.style=line`);
  await expectPlot(page).toBe('rows as a line: 2 rows by n, in buckets of 1');
  expect(await readPoint(page, 'Home', 'ArrowRight')).toEqual(['n 1', 'rows 0']);
  await api('POST', '/sparse/rows', [{ n: 1 }]);
  await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
  await expectPlot(page).toBe('rows as a line: 3 rows by n, in buckets of 1');
});

test('only the selected rows are drawn where head cuts between equal values', async ({ page }) => {
  await api('POST', '/tied/rows?sortBy=g&sortBy=t', 'g,t,v\na,1,1\na,2,2\na,2,900\nb,1,3\nb,2,4\nb,2,900\n', CSV);
  await page.goto(`${SERVER}/#tied/range?on=t&head=2`);
  await expectPlot(page).toBe('v as a line: 4 rows by t');
  expect(await readPoint(page, 'End')).toEqual(['b', '#4', 't 2', 'v 4']);
});

test('values and axes may be huge, tiny, too close for a float, or missing', async ({ page }) => {
  const lines = [
    'close,same,huge,tiny,none,moment,odd',
    '9223372036854775806,1e300,1.7e308,5e-324,,2024-01-01T00:00:00.000000001Z,-Infinity',
    '9223372036854775807,1e300,-1.7e308,0,NaN,2024-01-01T00:00:00.000000002Z,0.5',
  ];
  const load = (axis) => api('POST', `/${axis}/rows?sortBy=${axis}&type=none:float64`, lines.join('\n'), CSV);
  await load('moment');
  await page.goto(`${SERVER}/#moment`);
  for (const name of ['same', 'huge', 'tiny', 'none', 'close']) {
    await page.getByLabel('Plotted column').selectOption(name);
    await expectPlot(page).toBe(`${name} as a line: 2 rows by moment (UTC)`);
  }
  expect(await readPoint(page, 'End')).toEqual([
    '#1',
    'moment 2024-01-01T00:00:00.000000002Z',
    'close 9223372036854775807',
  ]);
  const counts = { close: 2, same: 2, huge: 2, tiny: 2, odd: 1 };
  await Promise.all([...Object.keys(counts), 'none'].map(load));
  await page.reload();
  for (const [axis, count] of Object.entries(counts)) {
    await page.goto(`${SERVER}/#${axis}?plot.style=bars`);
    await expectPlot(page).toMatch(new RegExp(`as bars: ${count} rows? by ${axis}`));
    expect((await inkOf(page, 'trace-0')).pixels, axis).toBeGreaterThan(0);
  }
  await page.goto(`${SERVER}/#none`);
  await page.getByText('The selection has nothing to plot.').waitFor();
});
