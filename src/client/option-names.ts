// The options of each method. A test compares them with the parameters of its route, and another with its types.

const CALL = ['signal', 'timeoutMs'] as const;
const READ = ['minVersion', ...CALL] as const;
const WRITE = ['ifVersion', 'idempotencyKey', ...CALL] as const;

const RUN = ['key', 'gt', 'gte', 'lt', 'lte', 'startsWith', 'start', 'end', 'where', 'order'] as const;
const SELECTION = [...RUN, 'on', 'head', 'tail'] as const;
const SLICE = ['reverse', 'skip', 'limit'] as const;
/** In the order of an answer's columns. */
export const MEASURES = ['count', 'sum', 'mean', 'min', 'max', 'first', 'last'] as const;
const SELECTING = ['select', 'epoch', ...READ] as const;
const PAGE = [...SELECTION, ...SLICE, 'cursor', ...SELECTING] as const;

/** The types leave `layout` and `int64` out, but these methods have always passed them on. */
const RANGE = [...PAGE, 'layout', 'int64'] as const;
const SHIFT = [
  ...(['column', 'offset', 'lead', 'lag', 'ago', 'tolerance'] as const),
  ...(['groupBy', 'edge', 'default', 'ignoreNulls', 'suffix'] as const),
  ...RANGE,
] as const;
const ASOF = [
  'direction',
  'exact',
  'tolerance',
  'through',
  'until',
  'nested',
  'where',
  'order',
  ...SELECTING,
  'layout',
  'int64',
] as const;
const GROUPS = ['groupBy', 'minCount', ...RUN, 'limit', 'cursor', 'epoch', ...READ, 'int64'] as const;
const SEARCH = ['side', 'order', 'epoch', ...READ] as const;

const ROLLING = [...MEASURES, 'size', 'span', 'groupBy', 'edge', ...PAGE] as const;
const BUCKETS = ['every', 'origin', 'timeZone', 'fill', 'merge'] as const;
const AGGREGATE = [
  ...([...MEASURES, 'groupBy', ...BUCKETS, ...SELECTION] as const),
  ...(['sortBy', 'reverse', 'limit', 'cursor', 'epoch', ...READ] as const),
] as const;
const OVERLAPS = [
  'key',
  'on',
  'at',
  'from',
  'to',
  'through',
  'until',
  'where',
  'order',
  'limit',
  'cursor',
  ...SELECTING,
] as const;

const INSERT = [
  ...(['onConflict', 'add', 'set', 'ifGreater', 'ifLess', 'ties', 'positions', 'returning'] as const),
  ...(['sortBy', 'uniqueBy', 'type', 'columns', 'omit', 'headerRow', 'firstLine', 'lastLine', 'path'] as const),
  ...(['delimiter', 'lenient', 'null', 'decimalMark', 'dateOrder', 'firstYear', 'timeFormat'] as const),
  ...(['timeZone', 'ambiguousTime', 'epoch', ...WRITE] as const),
] as const;

const OPTIONAL_MEMBERS = ['orders', 'keepKeys'] as const;
export const DEFINITION = ['columns', 'sortBy', 'uniqueBy', ...OPTIONAL_MEMBERS] as const;

export const OPTION_NAMES = {
  'new Client': ['url', 'token', 'timeoutMs', 'retries', 'fetch'],
  list: CALL,
  health: CALL,
  ready: CALL,
  metrics: CALL,
  openapi: CALL,

  create: WRITE,
  describe: READ,
  alter: ['rename', 'drop', 'change', 'add', 'sortBy', 'uniqueBy', ...OPTIONAL_MEMBERS, 'epoch', ...WRITE],
  drop: WRITE,

  insert: INSERT,
  replace: INSERT,
  load: ['format', 'gzip', 'charset', 'replace', ...INSERT],
  patch: ['set', 'add', 'if', 'epoch', ...WRITE, 'int64'],
  update: ['set', 'add', ...SELECTION, ...SLICE, 'all', 'returning', 'epoch', ...WRITE],
  delete: ['id', 'ids', 'if', ...SELECTION, ...SLICE, 'all', 'returning', 'epoch', ...WRITE, 'int64'],

  search: SEARCH,
  searchMany: SEARCH,
  range: RANGE,
  rangePages: RANGE,
  shift: SHIFT,
  shiftPages: SHIFT,
  rolling: ROLLING,
  rollingPages: ROLLING,
  aggregate: AGGREGATE,
  aggregatePages: AGGREGATE,
  asof: ASOF,
  asofMany: ASOF,
  overlaps: OVERLAPS,
  overlapsPages: OVERLAPS,
  groups: GROUPS,
  groupsPages: GROUPS,
  rank: ['groupBy', 'around', 'where', 'order', ...SELECTING, 'int64'],
  rankMany: ['groupBy', 'where', 'order', ...SELECTING],
  export: ['format', 'escapeFormulas', ...SELECTION, ...SELECTING, 'int64'],
  exportRows: [...SELECTION, ...SELECTING, 'int64'],
  digest: [...SELECTION, 'select', ...READ, 'int64'],
} as const;

export type Method = keyof typeof OPTION_NAMES;
