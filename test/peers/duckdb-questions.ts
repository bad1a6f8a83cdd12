// Random requests, each with the SQL that asks DuckDB the same. SQL leaves the order of equal keys open, so the
// table `stored` numbers its rows by key and then arrival, and the queries settle ties by that position.

const DAY_MS = 86_400_000;

export const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
export const isTime = ({ type }) => type === 'date' || type.startsWith('timestamp');
const isText = ({ type }) => type === 'string' || type === 'category';

/** Here a date or time is a number of milliseconds. */
function toJson(column, value) {
  if (value === null || !isTime(column)) return value;
  return new Date(value).toISOString().replace('T00:00:00.000Z', '');
}

function toSql(column, value) {
  if (value === null) return 'NULL';
  if (isText(column)) return `'${value.replaceAll("'", "''")}'`;
  return isTime(column) ? `epoch_ms(${value})` : `'${value}'::DOUBLE`;
}

/** Probes may be finer than the column, so both sides are compared in the wider type. */
function widened(column, sql) {
  return `${sql}::${isText(column) ? 'VARCHAR' : isTime(column) ? 'TIMESTAMP' : 'DOUBLE'}`;
}

export function storedSql({ columns, key }, source) {
  const order = key.map(({ name, isDescending }) => `${quoted(name)} ${isDescending ? 'DESC' : 'ASC'} NULLS LAST`);
  return `CREATE OR REPLACE TABLE stored AS
    SELECT row_number() OVER (ORDER BY ${order}, arrival) - 1 AS position, ${columns.map(({ name }) => quoted(name))}
    FROM ${source} ORDER BY position`;
}

/** The value of a stored row or, more often, one near it. */
function near({ random, rows }, column, row) {
  const value = row[column.name];
  if (value === null || random.chance(0.4)) return value;
  if (isText(column)) return random.oneOf([`${value}a`, [...value].slice(0, -1).join('')]);
  // Halfway to a neighbour makes ties for nearest.
  const other = rows[row.position + random.oneOf([-1, 1])]?.[column.name] ?? value;
  const step = random.oneOf([(other - value) / 2, distanceIn(random, column) * random.oneOf([-1, 1])]);
  return isTime(column) ? Math.round(value + step) : value + step;
}

function distanceIn(random, column) {
  if (column.type === 'date') return (random.below(90) * DAY_MS) / 2;
  return isTime(column) ? random.below(20) * 500 : (random.below(12) / 2) * random.oneOf([0.1, 1, 1, 100_000]);
}

export function asofQuestion(table) {
  const { random, rows, columns } = table;
  const key = table.key.slice(0, 1 + random.below(table.key.length));
  const [prefix, point] = [key.slice(0, -1), key.at(-1)];
  const direction = random.oneOf(isText(point) ? ['backward', 'forward'] : ['backward', 'forward', 'nearest']);
  const exact = random.chance(0.6);
  const tolerance = isText(point) || random.chance(0.5) ? null : distanceIn(random, point);
  const probes = Array.from({ length: 1 + random.below(20) }, () => {
    const row = random.oneOf(rows);
    const group = prefix.map((column) => (random.chance(0.9) ? row[column.name] : near(table, column, row)));
    return [...group, near(table, point, random.chance(0.8) ? row : random.oneOf(rows))];
  });

  const keyOf = (side) => key.map((column) => widened(column, `${side}.${quoted(column.name)}`));
  // A null group equals a null group. ASOF JOIN mishandles IS NOT DISTINCT FROM, so groups are compared as text.
  const groupOf = (parts) => `row(${[0, ...parts.slice(0, -1)]})::VARCHAR`;
  const asked = key.map((_, part) => `k${part}`);
  const joinTo = (side) => {
    const [comparison, order] = side === 'below' ? ['>', 'DESC'] : ['<', 'ASC'];
    const place = `row_number() OVER (PARTITION BY ${keyOf('stored')} ORDER BY position ${order})`;
    return `ASOF LEFT JOIN (FROM stored QUALIFY ${place} = 1) ${side} ON ${groupOf(asked)} = ${groupOf(keyOf(side))}
      AND ${asked.at(-1)} ${comparison}${exact ? '=' : ''} ${keyOf(side).at(-1)}`;
  };
  const sides = { backward: ['below'], forward: ['above'], nearest: ['below', 'above'] }[direction];
  const number = (sql) => (isTime(point) ? `epoch_ms(${sql})` : sql);
  const distance = (side) => `abs(${number(asked.at(-1))} - ${number(keyOf(side).at(-1))})`;
  const within = (side) =>
    tolerance === null ? `${side}.position` : `if(${distance(side)} <= '${tolerance}'::DOUBLE, ${side}.position, NULL)`;
  const chosen = {
    backward: within('below'),
    forward: within('above'),
    nearest: `if(above.position IS NULL OR ${distance('below')} <= ${distance('above')}, ${within('below')}, ${within('above')})`,
  }[direction];
  const values = probes.map(
    (probe, index) => `(${index}, ${key.map((column, part) => widened(column, toSql(column, probe[part])))})`,
  );

  return {
    route: 'asof',
    request: {
      keys: probes.map((probe) => key.map((column, part) => toJson(column, probe[part]))),
      direction,
      exact,
      ...(tolerance !== null && { tolerance: isTime(point) ? `${tolerance}ms` : tolerance }),
    },
    columns,
    // A null point matches nothing in SQL either, but DuckDB 1.5 sometimes joins one to a row.
    sql: `SELECT stored.* FROM (
        SELECT probe, if(${asked.at(-1)} IS NULL, NULL, ${chosen}) AS chosen
        FROM (VALUES ${values}) probes(probe, ${asked})
        ${sides.map(joinTo).join(' ')}
      ) LEFT JOIN stored ON position = chosen ORDER BY probe`,
  };
}

/** With bounds on the sort column at `depth`, if that is given, and then with a key for any of those before it. */
export function selectionOf(table, depth?: number) {
  const { random, rows, key } = table;
  const row = random.oneOf(rows);
  const prefix = key.slice(0, random.below(depth === undefined ? key.length : depth + 1));
  const request = prefix.length > 0 ? { key: prefix.map((column) => toJson(column, row[column.name])) } : {};
  const conditions = prefix.map(
    (column) => `${quoted(column.name)} IS NOT DISTINCT FROM ${toSql(column, row[column.name])}`,
  );
  const next = key[depth ?? prefix.length];
  if (depth !== undefined) request.on = next.name;
  for (const [name, operator] of Object.entries({ gt: '>', gte: '>=', lt: '<', lte: '<=' })) {
    const bound = near(
      table,
      next,
      rows[row.position + random.below(60) * ((name[0] === 'l') !== next.isDescending ? 1 : -1)] ?? row,
    );
    if (bound === null || random.chance(0.8)) continue;
    request[name] = toJson(next, bound);
    conditions.push(`${widened(next, quoted(next.name))} ${operator} ${toSql(next, bound)}`);
  }
  if (random.chance(0.15)) {
    request.start = Math.max(0, row.position - random.below(30));
    request.end = row.position + random.below(30);
    conditions.push(`position >= ${request.start} AND position < ${request.end}`);
  }
  return { request, condition: ['true', ...conditions].join(' AND ') };
}

export function shiftQuestion(table) {
  const { random, rows, columns, key } = table;
  const column = random.oneOf(columns);
  const offset = random.oneOf([0, 1, 1, 1, 2, 3, random.below(20), random.below(rows.length + 5)]);
  const way = random.oneOf(['lag', 'lead']);
  const groupBy = key.slice(0, random.below(key.length + 1)).map(({ name }) => name);
  const edge = random.oneOf(['window', 'dataset']);
  const ignoreNulls = random.chance(0.5);
  const fallback = random.chance(0.5) ? random.oneOf(rows)[column.name] : null;
  const page = {
    reverse: random.chance(0.3),
    skip: random.oneOf([0, 0, random.below(30)]),
    limit: 1 + random.below(200),
  };
  const selection = selectionOf(table);

  const partition = groupBy.length > 0 ? `PARTITION BY ${groupBy.map(quoted)}` : '';
  const name = quoted(column.name);
  const shifted = `${way}(${name}, ${offset}, cast_to_type(${toSql(column, fallback)}, ${name}) ${ignoreNulls ? 'IGNORE NULLS' : ''})`;
  return {
    route: 'shift',
    request: {
      column: column.name,
      ...(random.chance(0.5) ? { [way]: offset } : { offset: way === 'lag' ? -offset : offset }),
      ...(groupBy.length > 0 && { groupBy }),
      ...(fallback !== null && { default: toJson(column, fallback) }),
      ...{ edge, ignoreNulls, ...page, ...selection.request },
    },
    columns: [...columns, { ...column, name: `${column.name}_shifted` }],
    sql: `SELECT *, ${shifted} OVER (${partition} ORDER BY position) FROM stored
      ${edge === 'window' ? 'WHERE' : 'QUALIFY'} ${selection.condition}
      ORDER BY position ${page.reverse ? 'DESC' : ''} LIMIT ${page.limit} OFFSET ${page.skip}`,
  };
}
