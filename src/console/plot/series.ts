import { keyOf } from '../dataset.ts';
import { pairsNamed } from '../query/query.ts';
import { cellOf, naming, type Parameter, readPage } from '../rows.ts';
import type { Extent } from './figure.ts';
import type { Ruler } from './ruler.ts';
import { keyParameters, type Subject } from './subject.ts';

const MOST_LISTED = 1000;

/** The selected rows of one group of the sort columns before the axis. */
export interface Group {
  readonly name: string;
  readonly key: readonly Parameter[];
  readonly count: number;
  readonly selection: readonly Parameter[];
  /** How many rows of the selection come before them. */
  readonly skip: number;
  /** Its first and last values on the axis; null if one is not finite. */
  readonly ends: readonly (bigint | null)[];
}

/** A group's rows that have a place on the axis. With `gte` and `lte` within `extent`, `scope` selects some of them. */
export interface Series extends Group {
  readonly scope: readonly Parameter[];
  readonly extent: Extent;
}

interface Groups {
  readonly groups: Group[];
  readonly hasMore: boolean;
}

/** A page of /aggregate: the columns of each group's key, then its count of rows. */
interface Ends {
  readonly columns: readonly (readonly string[])[];
  readonly hasMore: boolean;
  endsAt(row: number): Group['ends'];
}

async function readEnds(subject: Subject, ruler: Ruler, selection: readonly Parameter[]): Promise<Ends> {
  const { dataset, depth } = subject;
  const key = keyOf(dataset);
  const axis = key[depth];
  const { lists, members } = await readPage(`/${dataset.name}/aggregate`, [
    ...selection,
    ...naming('groupBy', key.slice(0, depth)),
    ['first', axis.name],
    ['last', axis.name],
    ['limit', MOST_LISTED],
  ]);
  const columns = [...lists.values()];
  const endsAt = (row: number): (bigint | null)[] =>
    columns.slice(-2).map((list) => ruler.read(cellOf(axis, list[row]) ?? ''));
  return { columns, endsAt, hasMore: members.get('next') !== 'null' };
}

async function listGroups(subject: Subject, ruler: Ruler, selection: readonly Parameter[]): Promise<Groups> {
  const { columns, endsAt, hasMore } = await readEnds(subject, ruler, selection);
  const leading = keyOf(subject.dataset).slice(0, subject.depth);
  let skip = 0;
  const groups = columns[subject.depth].map(Number).map((count, row): Group => {
    const cells = leading.map((column, index) => cellOf(column, columns[index][row]));
    const name = cells.map((cell) => (cell === '' ? '""' : (cell ?? 'null'))).join(', ');
    skip += count;
    return { name, key: keyParameters(leading, cells), count, selection, skip: skip - count, ends: endsAt(row) };
  });
  return { groups: groups.filter(({ count }) => count > 0), hasMore };
}

export function isFollowed({ followed }: Subject, { key }: Group): boolean {
  return JSON.stringify(key) === JSON.stringify(followed);
}

/** The first groups of the selection, and the one that is followed wherever it stands. */
export async function readGroups(subject: Subject, ruler: Ruler): Promise<Groups> {
  const { groups, hasMore } = await listGroups(subject, ruler, subject.selection);
  if (hasMore && subject.followed !== undefined && !groups.some((group) => isFollowed(subject, group))) {
    groups.push(...(await listGroups(subject, ruler, subject.followed)).groups);
  }
  return { groups, hasMore };
}

/** The position of a group's first selected row. */
export async function startOf({ dataset }: Subject, { selection, skip }: Group): Promise<number> {
  const { members } = await readPage(`/${dataset.name}/range`, [...selection, ['skip', skip], ['limit', 1]]);
  return Number(members.get('position'));
}

/** Null if no row has a place. */
export async function seriesOf(subject: Subject, ruler: Ruler, group: Group): Promise<Series | null> {
  const scope = [...group.key];
  let { ends } = group;
  // `head` and `tail` may cut between equal values, and would count anew after each zoom.
  const isCut = subject.query !== undefined && pairsNamed(subject.query, 'head', 'tail').length > 0;
  const hasOddEnd = ends.includes(null);
  if (isCut || hasOddEnd) {
    const start = await startOf(subject, group);
    scope.push(['start', start], ['end', start + group.count]);
  }
  if (hasOddEnd && keyOf(subject.dataset)[subject.depth].type.startsWith('float')) {
    const finite = await readEnds(subject, ruler, [...scope, ['gt', '-Infinity'], ['lt', 'Infinity']]);
    if (finite.columns[0].length > 0) ends = finite.endsAt(0);
  }
  const [first, last] = ends;
  if (first === null || last === null) return null;
  return { ...group, scope, extent: first < last ? { from: first, to: last } : { from: last, to: first } };
}
