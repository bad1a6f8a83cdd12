import { expect } from 'vitest';
import { api, chooseFile, copiedCurl, datasetNames, downloaded, expectText, rows, SERVER, test } from './console.ts';
import { curlArguments } from './shell.ts';

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const problem = (page) => expectText(page.getByRole('dialog').getByRole('alert'));

test('a selection, or the whole dataset, is exported in the chosen format', async ({ page }) => {
  await api('POST', '/ledger/rows?sortBy=n', '[{"n":1,"note":"a"},{"n":9007199254740993,"note":"=1+1"}]');
  await page.goto(`${SERVER}/#ledger/range?gt=1`);
  await expectText(page.getByRole('status')).toMatch(/^1 row/);
  await press(page, 'Export');
  const command = curlArguments(await copiedCurl(page, page.getByRole('dialog')));
  expect(command).toEqual([`${SERVER}/v1/datasets/ledger/export?gt=1&format=csv`, '-o', 'ledger.csv']);
  expect(await downloaded(page)).toEqual([
    'ledger.csv',
    expect.stringMatching(/^n,note\s+9007199254740993,"?'=1\+1"?\s+$/),
  ]);
  await press(page, 'Export');
  await page.getByRole('dialog').getByLabel('Rows').selectOption('The whole dataset: 2 rows');
  await page.getByLabel('Format').selectOption('NDJSON');
  expect(await downloaded(page)).toEqual([
    'ledger.ndjson',
    '{"n":1,"note":"a"}\n{"n":9007199254740993,"note":"=1+1"}\n',
  ]);
});

test('a file is appended whole or not at all, and what refuses it is settled in the dialog', async ({ page }) => {
  await api('POST', '/days/rows?sortBy=day&uniqueBy=day', [{ day: '2024-04-03', n: 1 }]);
  await page.goto(`${SERVER}/#days`);
  await press(page, 'Append');
  await chooseFile(page, 'more.csv', 'day,n\n03/04/2024,2\n05/06/2024,3\n', page.getByLabel('File', { exact: true }));
  await press(page, 'Append rows');
  await problem(page).toContain('03/04/2024');
  await page.getByLabel('Date order').selectOption('Day first');
  await press(page, 'Append rows');
  await problem(page).toContain('2024-04-03');
  expect(await api('GET', '/days')).toMatchObject({ count: 1, version: 1 });
  await page.getByLabel('When an id is taken').selectOption('Replace the row');
  await press(page, 'Append rows');
  await page.getByText('Added 1 row, replaced 1.').waitFor();
  await press(page, 'Done');
  await expect.poll(async () => (await rows(page)).join(' ')).toBe('0,2024-04-03,2 1,2024-06-05,3');
});

test('a definition is changed in one write, and a value that does not fit changes nothing', async ({ page }) => {
  await api('POST', '/stock/rows?sortBy=id', 'id,px,note\n1,2.5,a\n2,7,b\n', { type: 'text/csv' });
  await page.goto(`${SERVER}/#stock`);
  await press(page, 'Definition');
  expect(await page.getByRole('button', { name: 'Apply changes' }).isDisabled()).toBe(true);
  await page.getByLabel('Name of px').fill("<b>it's</b>");
  await page.getByLabel('Type of px').fill('int8');
  await press(page, 'Apply changes');
  await problem(page).toMatch(/position 0 .*2\.5/);
  expect(await api('GET', '/stock')).toMatchObject({ version: 1 });

  await page.getByLabel('Type of px').fill('decimal(6,2)');
  await page.getByLabel('Drop note').check();
  await page.getByText('The values of note will be deleted for good.').waitFor();
  await page.getByLabel('Sort by id').selectOption('—');
  await page.getByLabel('Sort by px').selectOption('descending');
  await page.getByLabel('id is nullable').uncheck();
  await page.getByLabel('Unique by id').check();
  await page.getByRole('dialog').getByRole('button', { name: 'Add a column' }).click();
  await page.keyboard.type('lot');
  await page.getByLabel('Type of new column 1').fill('uint64');
  await page.getByLabel('Fill new column 1 with').fill('18446744073709551615');
  const command = curlArguments(await copiedCurl(page, page.getByRole('dialog')));
  expect(command.slice(0, 3)).toEqual(['-X', 'PATCH', `${SERVER}/v1/datasets/stock`]);
  expect(JSON.parse(command.at(-1)).rename).toEqual({ px: "<b>it's</b>" });
  await press(page, 'Apply changes');
  await expect
    .poll(async () => (await rows(page)).join(' '))
    .toBe('0,2,7.00,18446744073709551615 1,1,2.50,18446744073709551615');
  expect(await api('GET', '/stock')).toMatchObject({ version: 2, sortBy: ["-<b>it's</b>"], uniqueBy: ['id'] });
});

test('a dataset is dropped only once its name is typed', async ({ page }) => {
  await api('POST', '/doomed/rows?sortBy=n', [{ n: 1 }]);
  await page.goto(`${SERVER}/#doomed`);
  await press(page, 'Drop');
  await page.keyboard.type('doome');
  await page.keyboard.press('Enter');
  expect(await page.getByRole('button', { name: 'Drop dataset' }).isDisabled()).toBe(true);
  expect(await datasetNames()).toContain('doomed');
  await page.keyboard.type('d');
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  const left = await datasetNames();
  expect(left).not.toContain('doomed');
  await expectText(page.getByRole('heading', { level: 1 })).toBe(left[0]);
});
