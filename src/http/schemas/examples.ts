/** A request that /docs fills in. It runs under `serve --demo`, before or after any of the others. */
export interface Example {
  readonly dataset: string;
  readonly query?: Readonly<Record<string, unknown>>;
  readonly body?: object;
  /** What the untouched demo answers in JSON. Left out, /docs shows the example of the answer's schema. */
  readonly answer?: object;
}

const QUOTES = 'demo-quotes';
const BOARD = 'demo-leaderboard';
const SCRATCH = 'demo-scratch';

/** The GET of a read, and its POST with the same parameters. */
function read(operationId: string, { dataset, query, answer }: Example): Record<string, Example> {
  return { [operationId]: { dataset, query, answer }, [`${operationId}ByPost`]: { dataset, body: query, answer } };
}

const FIRST_TWO = { key: ['ACME'], end: 2, select: ['time', 'price'] };
const firstTwoWith = (name: string, values: readonly (number | null)[]): object => ({
  version: 1,
  count: 2,
  start: 0,
  end: 2,
  position: 0,
  rows: [
    { time: '2024-01-01T00:14:03Z', price: 193.08, [name]: values[0] },
    { time: '2024-01-01T00:19:12Z', price: 192.7, [name]: values[1] },
  ],
  next: null,
});

const READS: Record<string, Example> = {
  search: {
    dataset: QUOTES,
    query: { key: ['BOLT'] },
    answer: { version: 1, found: true, lower: 10_000, upper: 20_000 },
  },
  searchByPost: {
    dataset: QUOTES,
    body: { keys: ['BOLT', ['ACME', '2024-03-01']] },
    answer: { version: 1, lower: [10_000, 5778], upper: [20_000, 5778] },
  },
  ...read('range', {
    dataset: QUOTES,
    query: { key: ['ACME'], gte: '2024-03-01', limit: 2 },
    answer: {
      version: 1,
      count: 4222,
      start: 5778,
      end: 10_000,
      position: 5778,
      rows: [
        { symbol: 'ACME', time: '2024-03-01T00:16:57Z', price: 234.89, size: 300 },
        { symbol: 'ACME', time: '2024-03-01T00:30:57Z', price: 235.09, size: 10 },
      ],
      next: 'WzU3ODAsIkFDTUUiLCIyMDI0LTAzLTAxVDAwOjMwOjU3WiJd',
    },
  }),
  ...read('shift', {
    dataset: QUOTES,
    query: { ...FIRST_TWO, column: ['price'], lag: 1 },
    answer: firstTwoWith('price_shifted', [null, 193.08]),
  }),
  ...read('rolling', {
    dataset: QUOTES,
    query: { ...FIRST_TWO, span: '1h', mean: ['price'] },
    answer: firstTwoWith('price_mean', [193.08, 192.89]),
  }),
  ...read('aggregate', {
    dataset: QUOTES,
    query: {
      key: ['ACME'],
      gte: '2024-03-01',
      lt: '2024-03-02',
      every: '1d',
      sum: ['size'],
      min: ['price'],
      max: ['price'],
      first: ['price'],
      last: ['price'],
    },
    answer: {
      version: 1,
      rows: [
        {
          time: '2024-03-01T00:00:00Z',
          count: 100,
          size_sum: 12_150,
          price_min: 234.25,
          price_max: 245.7,
          price_first: 234.89,
          price_last: 239.49,
        },
      ],
      next: null,
    },
  }),
  asof: {
    dataset: QUOTES,
    query: { key: ['ACME', '2024-03-01T10:00:00Z'], tolerance: '1h' },
    answer: {
      version: 1,
      position: 5823,
      row: { symbol: 'ACME', time: '2024-03-01T09:58:20Z', price: 243.32, size: 80 },
    },
  },
  asofByPost: {
    dataset: 'demo-networks',
    body: { keys: ['10.1.2.200', '10.1.3.4', '192.0.2.1'] },
    answer: {
      version: 1,
      positions: [262, 258, null],
      rows: [{ network: '10.1.2.128/25', site: 'lab' }, { network: '10.1.0.0/16', site: 'east' }, null],
    },
  },
  ...read('overlaps', {
    dataset: 'demo-prices',
    query: { key: ['coffee'], at: '2024-07-10', until: 'until', select: ['price', 'offer'] },
    answer: {
      version: 1,
      positions: [14, 20, 22],
      rows: [
        { price: '12.00', offer: 'list' },
        { price: '10.80', offer: 'season' },
        { price: '9.00', offer: 'week' },
      ],
      next: null,
    },
  }),
  ...read('groups', {
    dataset: QUOTES,
    query: { groupBy: ['symbol'], lte: 'BOLT' },
    answer: {
      version: 1,
      groups: [
        { key: ['ACME'], start: 0, count: 10_000 },
        { key: ['BOLT'], start: 10_000, count: 10_000 },
      ],
      next: null,
    },
  }),
  ...read('rank', {
    dataset: BOARD,
    query: { id: ['player-7'], around: 1 },
    answer: {
      version: 1,
      position: 591,
      rank: 592,
      count: 10_000,
      row: { player: 'player-7', score: 3373 },
      before: [{ player: 'player-567', score: 3374 }],
      after: [{ player: 'player-1626', score: 3373 }],
    },
  }),
  ...read('exportRows', { dataset: 'demo-prices', query: { key: ['tea'], format: 'csv' } }),
  ...read('digest', {
    dataset: 'demo-prices',
    query: { key: ['tea'] },
    answer: { version: 1, count: 14, sha256: '089f139f2c4790e810472e4d58e4d94646acb23da1e5ea8fce5d4da7c3a9da49' },
  }),
};

// With these, a write of rows makes the scratch dataset anew once it has been dropped.
const SCRATCH_KEYS = { sortBy: ['-score'], uniqueBy: ['player'] };

const WRITES: Record<string, Example> = {
  createDataset: {
    dataset: SCRATCH,
    body: {
      columns: [
        { name: 'player', type: 'string' },
        { name: 'score', type: 'int64', nullable: true },
      ],
      ...SCRATCH_KEYS,
    },
  },
  changeDataset: { dataset: QUOTES, body: { change: [{ name: 'size', type: 'int64' }] } },
  dropDataset: { dataset: SCRATCH },
  insertRows: {
    dataset: SCRATCH,
    query: { ...SCRATCH_KEYS, onConflict: 'replace' },
    body: [{ player: 'lin', score: 70 }],
  },
  replaceRows: {
    dataset: SCRATCH,
    query: SCRATCH_KEYS,
    body: [
      { player: 'ada', score: 80 },
      { player: 'kit', score: 95 },
    ],
  },
  patchRow: { dataset: BOARD, body: { id: 'player-42', add: { score: 10 } } },
  deleteRows: { dataset: QUOTES, body: { key: 'ECHO', on: 'time', lt: '2024-01-02' } },
};

/** By operationId. */
export const EXAMPLES: Readonly<Record<string, Example | undefined>> = {
  describeDataset: { dataset: QUOTES },
  ...READS,
  ...WRITES,
};
