import { quoted, selectionOf } from './duckdb-questions.ts';

// Random totals, buckets and windows, each with the SQL that asks DuckDB the same.

const IN_SQL = {
  count: (column) => `count(${column})`,
  sum: (column) => `sum(${column})`,
  mean: (column) => `avg(${column})`,
  min: (column) => `min(${column})`,
  max: (column) => `max(${column})`,
  first: (column) => `arg_min(${column}, position)`,
  last: (column) => `arg_max(${column}, position)`,
};

/** By type: widths of buckets and spans of windows, each in our spelling and in DuckDB's. */
const WIDTHS = {
  'timestamp(us)': { '1s': '1 second', '7s': '7 seconds', '1500ms': '1500 milliseconds', '1m': '1 minute' },
  date: { '1d': '1 day', '10d': '10 days', '1w': '1 week', '2w': '2 weeks', '1mo': '1 month', '1y': '1 year' },
  int32: { 1: '1', 7: '7', 25: '25' },
};

/** Every measure, each of a column that has it. */
function measuresOf({ random, columns }) {
  const summable = columns.filter(({ name }) => name === 'level' || name === 'load');
  const asked = Object.keys(IN_SQL).map((name) => [name, random.oneOf(/sum|mean/.test(name) ? summable : columns)]);
  return {
    request: Object.fromEntries(asked.map(([name, column]) => [name, column.name])),
    columns: asked.map(([name, column]) => ({
      name: `${column.name}_${name}`,
      type: name === 'count' ? 'int64' : column.type,
    })),
    sql: asked.map(([name, column]) => IN_SQL[name](quoted(column.name))),
  };
}

const namesOf = (columns) => columns.map(({ name }) => name);
const partitionBy = (columns) => (columns.length > 0 ? `PARTITION BY ${namesOf(columns).map(quoted)}` : '');

/** A selection across the groups before the sort column at `depth`, now and then with `head` or `tail`. */
function selectedRows(table, depth) {
  const { random, key } = table;
  const { request, condition } = selectionOf(table, depth);
  const source = `FROM stored WHERE ${condition}`;
  if (random.chance(0.7)) return { request, source };
  const [side, count] = [random.oneOf(['head', 'tail']), random.oneOf([1, 3, 40, -1, -5])];
  const order = (side === 'head') === count > 0 ? 'ASC' : 'DESC';
  const place = `row_number() OVER (${partitionBy(key.slice(0, depth))} ORDER BY position ${order})`;
  return {
    request: { ...request, [side]: count },
    source: `${source} QUALIFY ${place} ${count > 0 ? `<= ${count}` : `> ${-count}`}`,
  };
}

function grouped(table, selection, groupBy, bucket?) {
  const measures = measuresOf(table);
  const reverse = table.random.chance(0.3);
  const leading = [...namesOf(groupBy).map(quoted), ...(bucket ? [bucket.sql] : [])];
  return {
    route: 'aggregate',
    hasNoPositions: true,
    request: {
      ...selection.request,
      ...measures.request,
      ...bucket?.request,
      groupBy: namesOf(groupBy),
      reverse,
      limit: 1000,
    },
    columns: [...groupBy, ...(bucket ? [bucket.column] : []), { name: 'count', type: 'int64' }, ...measures.columns],
    sql: `SELECT ${[...leading, 'count(*)', ...measures.sql]} FROM (${selection.source})
      WHERE ${bucket?.sql ?? 0} IS NOT NULL GROUP BY (${leading}) ORDER BY min(position) ${reverse ? 'DESC' : ''}`,
  };
}

export function aggregateQuestion(table) {
  const { random, key } = table;
  return grouped(table, selectedRows(table, random.below(key.length)), key.slice(0, random.below(key.length + 1)));
}

/** A sort column that has widths, and one of them. */
function along({ random, key }, isAllowed = (_width) => true) {
  const column = random.oneOf(key.filter(({ type }) => type in WIDTHS));
  const [width, sql] = random.oneOf(Object.entries(WIDTHS[column.type]).filter(([ours]) => isAllowed(ours)));
  return { column, depth: key.indexOf(column), width, sql: column.type === 'int32' ? sql : `INTERVAL '${sql}'` };
}

export function bucketQuestion(table) {
  const { column, depth, width, sql } = along(table);
  const name = quoted(column.name);
  const origin = width.endsWith('w') ? '1970-01-05' : '1970-01-01';
  const start =
    column.type === 'int32'
      ? `floor(${name} / ${sql})::INTEGER * ${sql}`
      : `time_bucket(${sql}, ${name}::TIMESTAMP, TIMESTAMP '${origin}')`;
  const bucket = { column, request: { every: width }, sql: start };
  return grouped(table, selectedRows(table, depth), table.key.slice(0, depth), bucket);
}

export function rollingQuestion(table) {
  const { random, key, columns } = table;
  const { column, depth, width, sql } = along(table, (ours) => !/w|mo|y/.test(ours));
  const name = quoted(column.name);
  const size = random.oneOf([1, 2, 5, 30]);
  // SQL's range takes in its far end, and gives a null the other nulls.
  const [value, reach] =
    column.type === 'int32' ? [name, `${sql} - 1`] : [`${name}::TIMESTAMP`, `${sql} - INTERVAL 1 MICROSECOND`];
  const [window, frame] = random.oneOf([
    [{ span: width }, `FILTER (${name} IS NOT NULL) OVER (# ORDER BY ${value} RANGE (${reach}) PRECEDING)`],
    [{ size }, `OVER (# ORDER BY position ROWS ${size - 1} PRECEDING)`],
    [{}, 'OVER (# ORDER BY position ROWS UNBOUNDED PRECEDING)'],
  ]);
  const selection = selectedRows(table, depth);
  const measures = measuresOf(table);
  const over = frame.replace('#', partitionBy(key.slice(0, depth)));
  const edge = random.oneOf(['window', 'dataset']);
  const reverse = random.chance(0.3);
  const groupBy = namesOf(key.slice(0, depth));
  return {
    route: 'rolling',
    hasNoPositions: true,
    request: { ...selection.request, ...measures.request, ...window, groupBy, edge, reverse, limit: 1000 },
    columns: [...columns, ...measures.columns],
    sql: `SELECT * EXCLUDE position, ${measures.sql.map((measure) => `${measure} ${over}`)}
      FROM ${edge === 'window' ? `(${selection.source})` : 'stored'}
      QUALIFY position IN (SELECT position FROM (${selection.source}))
      ORDER BY position ${reverse ? 'DESC' : ''}`,
  };
}
