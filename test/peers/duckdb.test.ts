import { DuckDBInstance } from '@duckdb/node-api';
import { expect, onTestFinished, test } from 'vitest';
import { openDataset } from '../support/app.ts';
import { asofQuestion, shiftQuestion } from './duckdb-questions.ts';
import { aggregateQuestion, bucketQuestion, rollingQuestion } from './duckdb-summaries.ts';
import { pairedTable, seededRandom } from './duckdb-table.ts';

const ROWS = 300;
const COLUMNS = 'site:category? time:timestamp? day:date level:int32? price:float64? note:string? load:float64?';
const SQL_TYPES = {
  site: 'VARCHAR',
  time: 'TIMESTAMP',
  day: 'DATE',
  level: 'INTEGER',
  price: 'DOUBLE',
  note: 'VARCHAR',
  load: 'DOUBLE',
};

/** Few distinct values, so that ties are common, and a column that is mostly null. */
function generatedRows(random) {
  const orNull = (share, value) => (random.chance(share) ? null : value);
  return Array.from({ length: ROWS }, () => ({
    site: orNull(0.05, random.oneOf(['Oslo', 'oslo', 'Århus', '東京', '𝄞', 'ｚ'])),
    time: orNull(0.05, new Date(Date.UTC(2024, 1, 29) + random.below(120) * 1000).toISOString()),
    day: new Date(Date.UTC(1969, 10, random.below(150))).toISOString().slice(0, 10),
    level: orNull(0.1, random.below(60) - 30),
    price: orNull(0.3, (random.below(200) - 50) / 10),
    note: orNull(0.85, random.oneOf(['', "it's", 'late'])),
    // In quarters, which DuckDB too adds exactly.
    load: orNull(0.3, (random.below(4000) - 1000) / 4),
  }));
}

async function generatedTable(sortBy, seed) {
  const random = seededRandom(seed);
  const rows = generatedRows(random);
  const dataset = await openDataset({ leafCapacity: 4 });
  await dataset.define(COLUMNS, sortBy);
  await dataset.insert(rows);

  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  onTestFinished(() => {
    connection.closeSync();
    instance.closeSync();
  });
  const literal = (value) => (value === null ? 'NULL' : `'${String(value).replaceAll("'", "''")}'`);
  const values = rows.map((row, arrival) => `(${arrival}, ${Object.values(row).map(literal)})`);
  const columns = Object.entries(SQL_TYPES).map((column) => column.join(' '));
  await connection.run(`CREATE TABLE given (arrival INTEGER, ${columns}); INSERT INTO given VALUES ${values}`);
  return pairedTable(connection, dataset.ok, 'given', random);
}

/** With how many of each are asked. */
const QUESTIONS = [
  [asofQuestion, 15],
  [shiftQuestion, 30],
  [aggregateQuestion, 12],
  [bucketQuestion, 12],
  [rollingQuestion, 12],
];

test.for([
  ['site time', 1],
  ['-site -day level', 2],
  ['level -price', 3],
  ['-time', 4],
])('as-of, shifts, totals, buckets and windows are those of DuckDB when sorted by %s', async ([sortBy, seed]) => {
  const table = await generatedTable(sortBy, seed);
  for (const [questionOf, questions] of QUESTIONS) {
    let matched = 0;
    for (let asked = 0; asked < questions; asked++) {
      const question = questionOf(table);
      const { rankline, duckdb } = await table.bothAnswers(question);
      expect(rankline, `/${question.route} ${JSON.stringify(question.request)}`).toEqual(duckdb);
      matched += duckdb.filter(([first]) => first !== null).length;
    }
    // Agreeing on empty answers alone would show nothing.
    expect(matched, questionOf.name).toBeGreaterThan(questions);
  }
});
