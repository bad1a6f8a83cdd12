import { onTestFinished, test } from 'vitest';
import { createApp } from '../../src/http/app.ts';
import { definitionOf } from '../support/app.ts';
import { randomFrom } from '../support/random.ts';
import { SEED } from './histories.ts';
import { modelReferee } from './referee.ts';

// The values of the other random histories are few and extreme. These are shaped so that each way of packing is used.

const random = randomFrom(SEED);
const sometimes = (usual, ...rare) => (random(20) === 0 ? rare[random(rare.length)] : usual);
const COLUMNS = {
  'g:category': (row) => `g${Math.floor(row / 700)}`,
  't:int64': (row) => row * 10 + random(10),
  'id:int32': (row) => (row * 7919) % 100_003,
  'small:int16': () => random(40) - 20,
  'stepped:uint32': () => 4e9 + random(50) * 1000,
  'full:int32': () => random(2 ** 32) - 2 ** 31,
  'sloped:int64?': (row) => sometimes(1e12 - row * 1000 + random(3000), null),
  'wide:int64': () => random(2 ** 24) * 2 ** 20 + random(99),
  'clustered:int32?': (row) => (row > 900 ? null : Math.floor(row / 450)),
  'price:float64': () => random(9000) / 100 - 40,
  'odd:float64?': () => sometimes(random(900) / 10 - 40, 'NaN', '-Infinity', '-0', Math.PI, null),
  'single:float32': () => random(5000) / 100,
  'noisy:float64': () => 1 + random(2 ** 22) / 3 / 2 ** 38,
  'huge:decimal(38,2)': () => `${random(3)}${String(random(999)).padStart(32, '0')}`,
  'flag:bool?': () => sometimes(random(2) === 0, null),
  'venue:category?': () => sometimes(`v${random(9)}`, null),
  'user:category': () => `u${random(600)}`,
  'note:string?': () => sometimes(`note ${random(300)}`, null),
};
const NAMES = Object.keys(COLUMNS).map((column) => column.split(':')[0]);
const SUMMED = NAMES.filter((_, index) => /int|float|decimal/.test(Object.keys(COLUMNS)[index]));
const ROWS = 1500;

const rowAt = (row) => Object.fromEntries(Object.values(COLUMNS).map((make, index) => [NAMES[index], make(row)]));

function testsOn(name) {
  const value = () => rowAt(random(ROWS))[name];
  const list = (length) => Array.from({ length }, value);
  return [
    { eq: value() },
    { ne: value() },
    { gt: value() },
    { lte: value() },
    { gte: value(), lt: value(), ne: value() },
    { in: list(3) },
    { in: list(200) },
    { notIn: list(12) },
    { isNull: random(2) === 0 },
  ];
}

test('filters on packed and spliced leaves agree with the model', { timeout: 60_000 }, async () => {
  const app = await createApp();
  onTestFinished(() => app.close());
  const referee = modelReferee(app);
  const send = (method, path, body) => {
    const headers = { 'content-type': 'application/json' };
    return referee.compare(
      { method, url: `/v1/datasets/d${path}`, headers, body: JSON.stringify(body) },
      /rows/.test(path),
    );
  };
  const pick = (names) => names[random(names.length)];
  await send('PUT', '', definitionOf(Object.keys(COLUMNS).join(' '), 'g -t', 'id'));
  await send(
    'POST',
    '/rows?positions=false',
    Array.from({ length: ROWS }, (_, row) => rowAt(row)),
  );
  for (const isSpliced of [false, true]) {
    if (isSpliced) {
      await send(
        'POST',
        '/rows',
        Array.from({ length: 12 }, (_, row) => ({ ...rowAt(random(ROWS)), id: -1 - row })),
      );
      await send('DELETE', '/rows', { where: { small: 3, flag: true, venue: { lt: 'v4' } }, returning: true });
    }
    for (const name of NAMES) {
      for (const tests of testsOn(name)) {
        const other = pick(NAMES);
        const where = { ...(random(4) === 0 && { [other]: pick(testsOn(other)) }), [name]: tests };
        await send('POST', '/aggregate', { where, sum: [...new Set(['id', pick(SUMMED)])], min: other, last: other });
      }
    }
  }
});
