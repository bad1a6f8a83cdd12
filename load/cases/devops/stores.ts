// How each of the four stores is written to and asked.
import { join } from 'node:path';
import type { DuckDb } from '../../peers/duckdb.ts';
import type { TimeSeriesServer } from '../../peers/time-series.ts';
import type { Rankline } from '../../support/rankline.ts';
import { HIGH, type Question } from './questions.ts';
import { FIELDS, INTERVAL, type Readings, timeText } from './readings.ts';
import { type AnswerRow, batchWriter, folderBytes, httpQuery, type Query, type Store } from './store.ts';

const CPU = '/v1/datasets/cpu';

export async function ranklineStore({ client, dataDir }: Rankline, readings: Readings): Promise<Store> {
  const columns = [
    { name: 'hostname', type: 'category' },
    { name: 'time', type: 'timestamp(s)' },
    ...FIELDS.map((name) => ({ name, type: 'uint8' })),
  ];
  await client.json('PUT', CPU, { columns, sortBy: ['hostname', 'time'] });
  const ask = ({ form, fields, hosts, from, to, width }: Question): Query => {
    const ofHosts = hosts.length === 1 ? { key: hosts } : { where: hosts.map((host) => `hostname:in:${host}`) };
    const period = { gte: from, lt: to, limit: 100_000 };
    const every = `${width}s`;
    const [route, parameters, suffix] = (
      {
        max: ['aggregate', { ...ofHosts, ...period, every, merge: hosts.length > 1, max: fields }, '_max'],
        latestMax: ['aggregate', { lt: to, every, merge: true, max: fields, reverse: true, limit: 5 }, '_max'],
        mean: ['aggregate', { ...period, groupBy: 'hostname', every, mean: fields }, '_mean'],
        high: ['range', { key: hosts, ...period, where: `${fields[0]}:gt:${HIGH}` }, ''],
        last: ['range', { tail: 1, limit: readings.hosts }, ''],
      } as const
    )[form];
    type Answer = { columns: Record<string, number[]> & { hostname?: string[] } };
    const all = { on: 'time', epoch: 's', layout: 'columns', ...parameters };
    return httpQuery(client, `${CPU}/${route}`, all, ({ columns }: Answer) =>
      columns.time.map((time, row) => [
        columns.hostname?.[row] ?? '',
        time,
        ...fields.map((field) => columns[field + suffix][row]),
      ]),
    );
  };
  return {
    name: 'Rankline',
    prepare: batchWriter(client, `${CPU}/rows`, (from, to) => readings.csv(from, to)),
    ways: [ask],
    bytes: async () => ({
      'in memory': (await client.json<{ memoryBytes: number }>('GET', CPU)).memoryBytes,
      'on disk': folderBytes(dataDir),
    }),
  };
}

/** `folder` is for a copy as a database file, since in memory DuckDB compresses nothing. */
export async function duckDbStore(duckDb: DuckDb, readings: Readings, folder: string): Promise<Store> {
  const types = {
    hostname: 'VARCHAR',
    time: 'TIMESTAMP',
    ...Object.fromEntries(FIELDS.map((name) => [name, 'UTINYINT'])),
  };
  await duckDb.run(`CREATE TABLE by_time (${Object.entries(types).map((column) => column.join(' '))})`);
  const askOf =
    (table: string) =>
    ({ form, fields, hosts, from, to, width }: Question): Query => {
      const ofHosts = hosts.length === 0 ? '' : `AND hostname IN (${hosts.map((host) => `'${host}'`)})`;
      const rows = `FROM ${table} WHERE time >= '${timeText(from)}' AND time < '${timeText(to)}' ${ofHosts}`;
      const bucket = `date_trunc('${width === 60 ? 'minute' : 'hour'}', time)`;
      const max = `SELECT '', ${bucket}, ${fields.map((field) => `max(${field})`)} ${rows} GROUP BY 2 ORDER BY 2`;
      const sql = {
        max,
        latestMax: `${max} DESC`,
        mean: `SELECT hostname, ${bucket}, ${fields.map((field) => `avg(${field})`)} ${rows} GROUP BY 1, 2 ORDER BY 1, 2`,
        high: `SELECT * ${rows} AND ${fields[0]} > ${HIGH}`,
        last: `SELECT hostname, max(time), ${fields.map((field) => `arg_max(${field}, time)`)} ${rows} GROUP BY 1`,
      }[form];
      return {
        run: () => duckDb.fetch(sql),
        rows: async () =>
          (await duckDb.rows(sql)).map(([host, time, ...values]) => [
            `${host}`,
            Number(time) / 1000,
            ...values.map(Number),
          ]),
      };
    };
  return {
    name: 'DuckDB',
    prepare(from, to): () => Promise<void> {
      const source = duckDb.source(readings.csv(from, to), types);
      return async () => void (await duckDb.run(`INSERT INTO by_time FROM ${source}`));
    },
    finish: () => duckDb.run('CREATE TABLE by_host AS FROM by_time ORDER BY hostname, time'),
    ways: [askOf('by_host'), askOf('by_time')],
    async bytes(): Promise<Record<string, number>> {
      const path = join(folder, 'cpu.duckdb').replaceAll("'", "''");
      await duckDb.run(`ATTACH '${path}' AS saved; CREATE TABLE saved.cpu AS FROM by_host; DETACH saved`);
      return { 'on disk': folderBytes(folder) };
    },
  };
}

export async function influxStore({ client, dataDir }: TimeSeriesServer, readings: Readings): Promise<Store> {
  await client.send('POST', `/query?${new URLSearchParams({ q: 'CREATE DATABASE devops' })}`);
  const ask = ({ form, fields, hosts, from, to, width }: Question): Query => {
    const ofHosts = hosts.length === 0 ? '' : `AND (${hosts.map((host) => `hostname = '${host}'`).join(' OR ')})`;
    const rows = `FROM cpu WHERE time >= ${from}s AND time < ${to}s ${ofHosts}`;
    const max = `SELECT ${fields.map((field) => `max(${field})`)} ${rows} GROUP BY time(${width}s)`;
    const q = {
      max,
      latestMax: `${max} ORDER BY time DESC`,
      mean: `SELECT ${fields.map((field) => `mean(${field})`)} ${rows} GROUP BY time(${width}s), hostname`,
      high: `SELECT ${fields} ${rows} AND ${fields[0]} > ${HIGH} GROUP BY hostname`,
      last: `SELECT ${fields} ${rows} GROUP BY hostname ORDER BY time DESC LIMIT 1`,
    }[form];
    type Answer = { results: [{ series?: { tags?: { hostname: string }; values: [number, ...number[]][] }[] }] };
    return httpQuery(client, '/query', { db: 'devops', epoch: 's', q }, ({ results: [{ series = [] }] }: Answer) =>
      series.flatMap(({ tags, values }) => values.map((row): AnswerRow => [tags?.hostname ?? '', ...row])),
    );
  };
  return {
    name: 'InfluxDB',
    prepare: batchWriter(client, '/write?db=devops&precision=s', (from, to) => readings.lines(from, to)),
    ways: [ask],
    bytes: async () => ({ 'on disk': folderBytes(dataDir) }),
  };
}

interface Matrix {
  data: { result: { metric: { __name__: string; hostname?: string }; values: [number, string][] }[] };
}

/** It answers a series for each host and field. Each point is `lateness` after the time that it stands for. */
function rowsOfMatrix({ data }: Matrix, fields: readonly string[], lateness: number): AnswerRow[] {
  const rows = new Map<string, [string, number, ...number[]]>();
  for (const { metric, values } of data.result) {
    const { __name__: name, hostname = '' } = metric;
    for (const [time, value] of values) {
      const row = rows.get(`${hostname} ${time}`) ?? [hostname, time - lateness];
      row[2 + fields.indexOf(name.replace('cpu_', ''))] = Number(value);
      rows.set(`${hostname} ${time}`, row);
    }
  }
  return [...rows.values()];
}

export function victoriaStore({ client, dataDir }: TimeSeriesServer, readings: Readings): Store {
  const ask = ({ form, fields, hosts, from, to, width }: Question): Query => {
    const anyOf = (label: string, names: readonly string[]): string[] =>
      names.length === 0 ? [] : [`${label}${names.length === 1 ? '=' : '=~'}"${names.join('|')}"`];
    const seriesOf = (names: readonly string[]): string =>
      `{${[
        ...anyOf(
          '__name__',
          names.map((name) => `cpu_${name}`),
        ),
        ...anyOf('hostname', hosts),
      ]}}`;
    const series = seriesOf(fields);
    // A window ends at its point, so a bucket is asked for at its last second.
    const buckets = { start: from + width - 1, step: width };
    const max = { query: `max(max_over_time(${series}[${width}s])) by (__name__)`, ...buckets };
    const parameters = {
      max,
      latestMax: max,
      mean: { query: `avg_over_time(${series}[${width}s])`, ...buckets },
      high: { query: `${series} and on (hostname) (${seriesOf([fields[0]])} > ${HIGH})`, start: from, step: INTERVAL },
      last: { query: `last_over_time(${series}[${to - from}s])`, start: to - INTERVAL, step: INTERVAL },
    }[form];
    const lateness = parameters.step === width ? width - 1 : 0;
    return httpQuery(client, '/api/v1/query_range', { ...parameters, end: to - 1 }, (answer: Matrix) =>
      rowsOfMatrix(answer, fields, lateness),
    );
  };
  const prepare = batchWriter(client, '/write?precision=s', (from, to) => readings.lines(from, to));
  return {
    name: 'VictoriaMetrics',
    prepare(from, to): () => Promise<void> {
      const write = prepare(from, to);
      // It answers a write before the rows can be read.
      return () => write().then(async () => void (await client.send('GET', '/internal/force_flush')));
    },
    finish: () => client.send('GET', '/internal/force_merge'),
    ways: [ask],
    bytes: async () => ({ 'on disk': folderBytes(dataDir) }),
  };
}
