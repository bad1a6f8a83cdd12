import { expect, test } from 'vitest';
import { definitionOf, openDataset } from '../support/app.ts';

test('a sum that overflows names a change that lets it in', async () => {
  const { define, insert, call, ok } = await openDataset();
  await define('id:int8 n:int8 d:decimal(3,1) f:float32', 'id', 'id');
  await insert([{ id: 1, n: 127, d: 99.9, f: 3e38 }]);
  for (const add of [{ n: 1 }, { d: 0.1 }, { f: 3e38 }]) {
    const { status, body } = await call('PATCH', '/rows', { id: 1, add });
    expect(status).toBe(400);
    await ok('PATCH', '', body.detail.slice(body.detail.indexOf('{"change"')));
    await ok('PATCH', '/rows', { id: 1, add });
  }
  expect((await ok('GET', '/rank?id=1')).row).toEqual({ id: 1, n: 128, d: '100.0', f: 6e38 });
});

test('a request that meets another definition is pointed to PATCH', async () => {
  const { define, call } = await openDataset();
  await define('k:int8 n:int64', 'k');
  for (const [advice, ...request] of [
    ['change it with PATCH', 'PUT', '', definitionOf('k:int8', 'k')],
    ['"n" as int64', 'POST', '/rows?type=n:float64', [{ k: 1, n: 0.5 }]],
    ['PATCH its definition', 'POST', '/rows?onConflict=replace', [{ k: 1, n: 1 }]],
    ['For several, repeat sum', 'GET', '/aggregate?sum=k,n'],
  ]) {
    expect((await call(...request)).body.detail).toContain(advice);
  }
});
