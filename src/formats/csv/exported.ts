import { pace } from '../../base/pace.ts';
import { inSlices, WORK } from '../../base/steps.ts';
import { compareValues } from '../../columns/vector.ts';
import type { Definition } from '../../dataset/definition.ts';
import type { Batch } from '../../tree/leaves/chunk.ts';
import type { TextFile } from '../text/text-file.ts';
import type { Layout } from './layout.ts';
import type { RowPass } from './rows.ts';

// An export prints a row of nulls just as a spreadsheet prints a blank row. They are told apart by the rest of the file.

/** Whether the file has the form of this definition's export, with blank rows that the definition might hold. */
export function mayHideRows({ encoding }: TextFile, layout: Layout, pass: RowPass, { columns }: Definition): boolean {
  const { header, delimiter, isDelimiterAssumed } = layout;
  return (
    (columns.every((column) => column.nullable) ? pass.fullBlankRows : pass.spacedBlankRows) > 0 &&
    encoding.name === 'utf-8' &&
    encoding.markBytes === 0 &&
    (delimiter === ',' || isDelimiterAssumed) &&
    !pass.hasBareLineEnds &&
    header.line === 1 &&
    header.cells.length === columns.length &&
    columns.every((column) => column.name === header.cells[column.index])
  );
}

export async function isSorted({ vectors, count }: Batch, { key, signs }: Definition): Promise<boolean> {
  const compareWithPrevious = (row: number): number => {
    for (const [part, { index }] of key.entries()) {
      const order = compareValues(vectors[index], row - 1, vectors[index], row, signs[part]);
      if (order !== 0) return order;
    }
    return 0;
  };
  let sorted = true;
  await pace(
    inSlices(1, count, WORK.value, (from, to) => {
      for (let row = from; sorted && row < to; row++) sorted = compareWithPrevious(row) <= 0;
    }),
  );
  return sorted;
}
