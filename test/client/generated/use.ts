// generated.test.ts puts this file beside the api.ts that it generates, checks the two with tsc, and runs it.
import * as api from './api.ts';

async function dataOf(call: Promise<{ status: number; data?: unknown }>): Promise<unknown> {
  return (await call).data;
}

/** Totals, intervals, and writes that need no read first. */
async function useLaterRoutes(): Promise<Record<string, unknown>> {
  const columns = [
    { name: 'from', type: 'int32' },
    { name: 'until', type: 'int32' },
    { name: 'n', type: 'int32' },
  ];
  await api.createDataset('spans', { columns, sortBy: ['from'], uniqueBy: ['from'] });
  const rows = [
    { from: 0, until: 100, n: 1 },
    { from: 10, until: 20, n: 2 },
    { from: 0, until: 100, n: 4 },
  ];
  const used = {
    added: await dataOf(api.insertRows('spans', rows, { onConflict: 'update', add: ['n'], positions: false })),
    totals: await dataOf(api.aggregate('spans', { every: '10', sum: ['n'] })),
    running: await dataOf(api.rollingByPost('spans', { sum: 'n', select: 'from', edge: 'dataset', tail: 1 })),
    nested: await dataOf(api.asofByPost('spans', { key: 50, until: 'until', nested: true, select: 'n' })),
    overlaps: await dataOf(api.overlaps('spans', { $from: '20', until: 'until', select: ['n'] })),
    ranks: await dataOf(api.rankByPost('spans', { ids: [10, 11], select: 'n' })),
    updated: await dataOf(api.patchRow('spans', { gte: 10, set: { n: 3 }, returning: true })),
    unmet: await api.deleteRows('spans', { id: 10, if: { n: 2 } }).then((got) => got.status === 412 && got.data.code),
    deletedIds: await dataOf(api.deleteRows('spans', { ids: [10, 11] })),
    altered: await api
      .changeDataset('spans', { rename: { from: 'start' }, add: [{ name: 'network', type: 'cidr', default: '::/0' }] })
      .then((got) => 'sortBy' in got.data && [got.data.sortBy, got.data.columns.at(-1)]),
  };
  await api.dropDataset('spans');
  return used;
}

export async function useGeneratedClient(baseUrl: string): Promise<Record<string, unknown>> {
  Object.assign(api.defaults, { baseUrl, headers: { authorization: 'Bearer sesame' } });
  const columns = [
    { name: 'player', type: 'string' },
    { name: 'score', type: 'int32' },
  ];
  const created = await api.createDataset('scores', { columns, sortBy: ['-score', 'player'], uniqueBy: ['player'] });
  const rows = [
    { player: 'ada', score: 80 },
    { player: 'kit & co', score: 95 },
    { player: 'bo', score: 80 },
  ];
  const noRow: api.Match['row'] = null;
  return {
    created: created.status,
    inserted: await dataOf(api.insertRows('scores', rows, { idempotencyKey: 'first' })),
    search: await dataOf(api.search('scores', { key: ['95', 'kit & co'] })),
    batch: await dataOf(api.searchByPost('scores', { keys: [80, [80, 'bo']], side: 'lower' })),
    range: await dataOf(api.range('scores', { lt: '90', reverse: true, select: ['player'] })),
    unchanged: (await api.range('scores', { ifNoneMatch: '"2"' })).status,
    shift: await dataOf(api.shiftByPost('scores', { column: 'score', lag: 1, select: 'player', start: 1 })),
    isUnmatched: await api.asof('scores', { key: ['1'] }).then((got) => got.status === 200 && got.data.row === noRow),
    groups: await dataOf(api.groups('scores', { groupBy: ['score'], minCount: 2 })),
    rank: await dataOf(api.rank('scores', ['bo'])),
    csv: await dataOf(api.exportRowsByPost('scores', { format: 'csv', key: 95 })),
    patched: await dataOf(api.patchRow('scores', { id: 'bo', add: { score: 20 } })),
    stale: await api.replaceRows('scores', [], { ifMatch: '"2"' }).then((got) => got.status === 412 && got.data.code),
    deleted: await dataOf(api.deleteRows('scores', undefined, { skip: 1 })),
    ...(await useLaterRoutes()),
    dropped: (await api.dropDataset('scores')).status,
    listed: await dataOf(api.listDatasets()),
  };
}
