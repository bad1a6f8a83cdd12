import { scramble } from '../../load/support/seeded.ts';
import { isTime, storedSql } from './duckdb-questions.ts';

export function seededRandom(seed) {
  let drawn = scramble(seed);
  const fraction = () => scramble(drawn++) / 2 ** 32;
  const below = (bound) => Math.floor(fraction() * bound);
  return { below, chance: (share) => fraction() < share, oneOf: (items) => items[below(items.length)] };
}

const plain = (value) => (value instanceof Date || typeof value === 'bigint' ? Number(value) : value);

/**
 * Gives DuckDB the rows of a dataset, from SQL that has its columns and `arrival`.
 * `ok` calls the dataset, and `bothAnswers` puts a question to the two, as rows that begin with their position
 * unless it says `hasNoPositions`.
 */
export async function pairedTable(connection, ok, source, random) {
  const { columns, sortBy } = await ok('GET', '');
  const key = sortBy.map((entry) => ({
    ...columns.find(({ name }) => name === entry.replace(/^-/, '')),
    isDescending: entry.startsWith('-'),
  }));
  const query = async (sql) => (await connection.runAndReadAll(sql)).getRowsJS().map((row) => row.map(plain));
  await connection.run(storedSql({ columns, key }, source));
  const names = ['position', ...columns.map(({ name }) => name)];
  const rows = (await query('FROM stored')).map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));

  const bothAnswers = async (question) => {
    const answer = await ok('POST', `/${question.route}`, question.request);
    const step = question.request.reverse ? -1 : 1;
    const cell = (column, value) => (value !== null && isTime(column) ? Date.parse(value) : value);
    const rankline = answer.rows.map((row, index) => [
      ...(question.hasNoPositions ? [] : [answer.positions?.[index] ?? (row && answer.position + step * index)]),
      ...question.columns.map((column) => (row === null ? null : cell(column, row[column.name]))),
    ]);
    return { rankline, duckdb: await query(question.sql) };
  };
  return { columns, key, rows, random, bothAnswers };
}
