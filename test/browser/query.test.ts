import { readFileSync } from 'node:fs';
import { beforeAll, expect } from 'vitest';
import { api, copiedCurl, expectPlot, expectText, rows, runQuery, SERVER, test } from './console.ts';
import { curlArguments } from './shell.ts';

const AWKWARD = `it's "$(echo x)" & [a] +1 é`;

beforeAll(async () => {
  const csv = 'g,t,v,last\na,10,1,12\na,20,2,22\nb,10,3,12\nb,20,,22\nb,30,5,32\nc,10,6,12\n';
  await api('POST', '/ticks/rows?sortBy=g&sortBy=t', csv, { type: 'text/csv' });
  await api('POST', '/words/rows?sortBy=word', [{ word: 'a' }, { word: AWKWARD }]);
});

const positions = async (page, selector) => (await rows(page, selector)).map(([position]) => Number(position));
const expectMarked = (page) => expect.poll(() => positions(page, '.marked'));
const expectTable = (page) => expect.poll(async () => (await rows(page)).map((row) => row.join(' ')));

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

test('an as-of says so when a partial key is answered from another group', async ({ page }) => {
  await page.goto(`${SERVER}/#ticks/asof?key=bb`);
  await expectText(page.getByRole('status')).toMatch(/^This row is of another g, b\. Fill in t/);
  await page.goto(`${SERVER}/#ticks/asof?key=b`);
  await expectText(page.getByRole('status')).toMatch(/^One row is in force/);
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
  await expectText(page.getByLabel('Legend')).toBe('vv_shifted');
  await runQuery(page, 'Shift', { g: '', 'Rows away kind': { option: 'ago' }, 'Rows away': '15' });
  await expectShifted().toBe('0,0,0,0,3,0');
});

test('deep in a selection, shifted values still come from the rows before them', async ({ page }) => {
  const counting = Array.from({ length: 2000 }, (_, n) => ({ n, n_shifted: 'taken' }));
  await api('POST', '/counting/rows?sortBy=n', counting);
  await page.goto(`${SERVER}/#counting`);
  await runQuery(page, 'Shift', { From: '100', To: '1500', 'Rows away': '700' });
  await page.getByRole('button', { name: 'end 1,500' }).click();
  await expect.poll(() => rows(page, '#row-1499')).toEqual([['1,499', '1499', '799', 'taken']]);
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

test('a row is found by its id, with its rank and neighbours', async ({ page }) => {
  const csv = 'league,score,player\nx,9,ann\nx,7,bob\nx,7,cy\nx,5,di\nx,1,ed\ny,8,flo\n';
  await api('POST', '/league/rows?sortBy=league&sortBy=-score&uniqueBy=player', csv, { type: 'text/csv' });
  await page.goto(`${SERVER}/#league`);
  await runQuery(page, 'Rank', { player: 'cy', Neighbours: '1' });
  await expectText(page.getByRole('status')).toMatch(/^Rank 2 of 6position 2/);
  await expectMarked(page).toEqual([1, 2, 3]);
  expect(await rows(page, '.found')).toEqual([['2', 'x', '7', 'cy']]);
  await runQuery(page, 'Rank', { player: 'flo', 'Group by': { option: 'league' } });
  await expectText(page.getByRole('status')).toMatch(/^Rank 1 of 1position 5/);
  await expectMarked(page).toEqual([5]);
  await runQuery(page, 'Rank', { player: 'nobody' });
  await expectText(page.getByRole('alert')).toContain('"nobody"');
});

test('an address gives its narrowest network, or all that hold it', async ({ page }) => {
  await page.goto(`${SERVER}/#demo-networks`);
  await runQuery(page, 'Network', { Address: '10.1.2.200' });
  await expectText(page.getByRole('status')).toMatch(/^It is in 10.1.2.128\/25/);
  await expect.poll(() => rows(page, '.marked')).toEqual([['262', '10.1.2.128/25', 'lab']]);
  await runQuery(page, 'All networks', {});
  await expect
    .poll(async () => (await rows(page)).map((row) => row.join(' ')))
    .toEqual(['0 10.0.0.0/8 backbone', '258 10.1.0.0/16 east', '261 10.1.2.0/24 office', '262 10.1.2.128/25 lab']);
  await runQuery(page, 'All networks', { Address: '192.0.2.1' });
  await page.getByText('No row matches.').waitFor();
  await runQuery(page, 'Network', {});
  await expectText(page.getByRole('status')).toMatch(/^No network holds it/);
});

test('intervals that nest or overlap are found', async ({ page }) => {
  const offers = async (selector) => (await rows(page, selector)).map((row) => row.at(-1));
  await page.goto(`${SERVER}/#demo-prices`);
  await runQuery(page, 'Overlaps', { product: 'coffee', At: '2024-07-10' });
  await expect.poll(() => offers()).toEqual(['list', 'season', 'week']);
  await runQuery(page, 'As-of', {
    from: '2024-03-20',
    'Interval ends': { option: 'until until' },
    'Intervals nest': true,
  });
  await expect.poll(() => offers('.marked')).toEqual(['list']);
});

test('a selection across groups lists only its rows', async ({ page }) => {
  await page.goto(`${SERVER}/#ticks`);
  await runQuery(page, 'Range', {
    Along: { option: 't' },
    To: '30',
    'Rows to keep kind': { option: 'last' },
    'Rows to keep': '1',
  });
  await expectText(page.getByRole('status')).toMatch(/^3 rows across groups/);
  await expectTable(page).toEqual(['1 a 20 2 22', '2 b 20 null 22', '3 c 10 6 12']);
});

test('totals come whole, by group and in buckets, with every digit', async ({ page }) => {
  const big = 9007199254740993n;
  const csv = `g,t,count,price\na,1,${big},0.10\na,2,${big},0.20\na,25,1,5.00\nb,3,${big},7.05\n`;
  await api('POST', '/sums/rows?sortBy=g&sortBy=t&type=price:decimal(6,2)', csv, { type: 'text/csv' });
  await page.goto(`${SERVER}/#sums`);
  await runQuery(page, 'Totals', { mean: false, min: false, max: false });
  await expectTable(page).toEqual([`1 4 ${3n * big + 1n}`]);
  await page.getByRole('button', { name: 'Add a column' }).click();
  await page.getByLabel('Measured column 2').selectOption('price');
  await page.getByRole('group', { name: 'Measures 2' }).getByLabel('sum').check();
  await runQuery(page, 'Totals', { 'Group by': { option: 'g' } });
  await expectTable(page).toEqual([`1 a 3 ${2n * big + 1n} 5.30`, `2 b 1 ${big} 7.05`]);
  await expectPlot(page).toBe('sum of count as bars: 2 groups by g');
  await runQuery(page, 'Totals', { 'Bucket width': '10', 'Empty buckets too': true });
  await expectTable(page).toEqual([
    `1 a 0 2 ${2n * big} 0.30`,
    '2 a 10 0 null null',
    '3 a 20 1 1 5.00',
    `4 b 0 1 ${big} 7.05`,
  ]);
  expect(await page.locator('[role=columnheader] b').allTextContents()).toEqual([
    'g',
    't',
    'count',
    'count_sum',
    'price_sum',
  ]);
  await expectText(page.getByRole('status')).toMatch(/^4 buckets of 4 rows/);
});

test('a long list of buckets says that it is cut, and offers more', async ({ page }) => {
  await api(
    'POST',
    '/many/rows?sortBy=n',
    Array.from({ length: 1200 }, (_, n) => ({ n })),
  );
  await page.goto(`${SERVER}/#many/aggregate?every=1`);
  await expectText(page.getByRole('status')).toMatch(/^The first 1,000 buckets of 1,200 rows/);
  await page.getByRole('button', { name: 'List more' }).click();
  await expectText(page.getByRole('status')).toMatch(/^1,200 buckets of 1,200 rowsShow/);
  await page.getByRole('grid').press('End');
  await expect.poll(async () => (await rows(page)).at(-1)).toEqual(['1,200', '1199', '1']);
});

test('a rolling window adds its measures beside the rows, also under a name that is taken', async ({ page }) => {
  const csv = 'g,t,v,v_mean\na,10,1,x\na,20,2,x\nb,10,4,x\nb,20,8,x\nb,40,16,x\n';
  await api('POST', '/windows/rows?sortBy=g&sortBy=t', csv, { type: 'text/csv' });
  const expectAdded = () => expect.poll(async () => (await rows(page)).map((row) => row[4]).join());
  await page.goto(`${SERVER}/#windows`);
  await runQuery(page, 'Rolling', { Window: '2' });
  await expectAdded().toBe('1,1.5,4,6,12');
  await expectText(page.getByLabel('Legend')).toBe('v_v_mean');
  await runQuery(page, 'Rolling', { 'Window kind': { option: 'distance' }, Window: '15' });
  await expectAdded().toBe('1,1.5,4,6,16');
  await runQuery(page, 'Rolling', { g: 'b', Window: '', mean: false, sum: true });
  await expectAdded().toBe(',,4,12,28');
});

test('the address holds the query, through Back, Forward and a reload', async ({ page }) => {
  await page.goto(`${SERVER}/#words`);
  await runQuery(page, 'Search', { word: AWKWARD });
  await expectMarked(page).toEqual([1]);
  await runQuery(page, 'Range', { word: '', 'To kind': { option: '≤' }, To: 'a' });
  await expectMarked(page).toEqual([0]);
  expect(page.url()).toBe(`${SERVER}/#words/range?lte=a`);
  await page.goBack();
  await expectMarked(page).toEqual([1]);
  await page.reload();
  await expectMarked(page).toEqual([1]);
  expect(await page.getByRole('textbox', { name: 'word' }).inputValue()).toBe(AWKWARD);
  await page.goBack();
  await expectMarked(page).toEqual([]);
  await page.goForward();
  await page.goForward();
  await expectMarked(page).toEqual([0]);
  expect(await page.getByLabel('To kind').inputValue()).toBe('lte');
});

test('every kind of query is read from the address as it stands, and what has no field is named', async ({ page }) => {
  const sent = async () => (await page.locator('.curl code').textContent()).split('/v1/datasets/')[1].slice(0, -1);
  for (const request of [
    'ticks/asof?key=b&key=25&through=last&direction=nearest&tolerance=5&exact=false',
    'ticks/overlaps?key=b&from=11&to=21&until=last&limit=2',
    'ticks/shift?on=t&gt=10&head=-1&column=last&ago=10&tolerance=1&groupBy=g&edge=dataset&default=0&ignoreNulls=true',
    'ticks/rolling?key=b&count=g&sum=v&sum=last',
    'ticks/aggregate?on=t&every=20&groupBy=g&origin=5&fill=true&min=g&last=v&limit=7',
    'demo-quotes/aggregate?key=ACME&every=1w&timeZone=Asia%2FTokyo&limit=1000',
    'demo-leaderboard/rank?id=player-1',
  ]) {
    await page.goto(`${SERVER}/#${request}`);
    await expect.poll(sent).toBe(request);
    expect(await page.locator(':is([role=note], [role=alert]):visible').allTextContents(), request).toEqual([]);
  }
  await page.goto(`${SERVER}/#ticks/rolling?key=b&sum=gone&sum=v&<b>=1`);
  await expectText(page.getByRole('note')).toMatch(/left out: <b>=1, sum=gone$/);
  await page.goto(`${SERVER}/#ticks/rows?all=true`);
  await expectText(page.getByRole('note')).toMatch(/left out: \/rows$/);
});

test("the guide's addresses each give an answer on the demo", async ({ page }) => {
  const guide = readFileSync(new URL('../../docs/console.md', import.meta.url), 'utf8');
  const addresses = guide.match(/#demo-[^`)]+/g);
  expect(addresses.length).toBeGreaterThan(10);
  for (const address of addresses) {
    await page.goto(`${SERVER}/${address}`);
    await expectText(page.locator('.curl code')).toContain(address.slice(1));
    await expectText(page.locator(':is([role=status], [role=alert], [role=note]):visible')).toMatch(
      /^\s*(Found |One row|It is in|Rank )?[1-9 ].*Show the answer/,
    );
  }
});
