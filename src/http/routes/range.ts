import { type Static, Type } from 'typebox';
import type { ByteWriter } from '../../base/byte-writer.ts';
import type { Steps } from '../../base/steps.ts';
import { cursorAt, positionPast } from '../../dataset/cursor.ts';
import { type Page, pageOf } from '../../dataset/page.ts';
import { sourceOf } from '../../dataset/passing-source.ts';
import { selectionOf } from '../../dataset/selection.ts';
import { type TableColumn, tableOf } from '../../dataset/table.ts';
import { printArrow } from '../../formats/arrow/print-table.ts';
import { printTableMember } from '../../formats/json/print-table.ts';
import type { Printing } from '../../formats/printing.ts';
import { rollingColumns } from '../../queries/rolling.ts';
import { shiftedColumns } from '../../queries/shift.ts';
import { addRead, type Read } from '../read-route.ts';
import type { App } from '../route.ts';
import {
  anyValue,
  choice,
  flag,
  groupBy,
  integer,
  MEASURE_LISTS,
  names,
  PAGE,
  text,
  value,
} from '../schemas/parameters.ts';
import {
  answerContext,
  jsonOptions,
  metadataOf,
  pageSize,
  printEnd,
  selectedColumns,
  withoutNulls,
} from './reading.ts';

const RANGE = Type.Object(PAGE);
const edge = choice(
  ['window', 'dataset'],
  'Whether a row sees only the selection, the default, or the rows around it too.',
);
const ROLLING = Type.Object({
  ...MEASURE_LISTS,
  size: integer('The window is this row and those before it, so many in all.', 1),
  span: value('The window is the rows whose `on` value is less than this far below that of this row, such as `1h`.'),
  groupBy,
  edge,
  ...PAGE,
});
const SHIFT = Type.Object({
  column: names('The columns to shift. Each adds a value to every row.'),
  offset: integer('Take the value this many rows later in stored order, or earlier if negative.', null),
  lead: integer('Take the value this many rows later.'),
  lag: integer('Take the value this many rows earlier.'),
  ago: value('Take the value from the last row whose `on` value is at least this far below, such as `24h`.'),
  tolerance: value('How much further back than `ago` that row may be.'),
  groupBy,
  edge,
  default: anyValue('Stands in where there is no row to take a value from. Null by default.'),
  ignoreNulls: flag('Count only the rows where the column is not null.'),
  suffix: text("Added to a column's name to name its shifted value. `_shifted` by default."),
  ...PAGE,
});

export function addRanges(app: App): void {
  addRead(app, {
    path: '/range',
    parameters: RANGE,
    formats: ['json', 'arrow'],
    docs: {
      operationId: 'range',
      summary: 'Read a run of rows',
      description: 'A page of the rows that the selection keeps. The k-th row is `skip=k&limit=1`.',
      answer: 'Page',
    },
    *print(read, out): Printing {
      yield* printPage(read, yield* requestedPage(read), [], out);
    },
  });

  addRead(app, {
    path: '/shift',
    parameters: SHIFT,
    formats: ['json', 'arrow'],
    docs: {
      operationId: 'shift',
      summary: 'Read rows beside earlier or later values',
      description:
        'A range with lagged or led columns. Give one of `offset`, `lead`, `lag` and `ago`; a positive `offset` leads.',
      answer: 'Page',
    },
    *print(read, out): Printing {
      const page = yield* requestedPage(read);
      const request = withoutNulls(read.parameters, 'ago', 'tolerance');
      yield* printPage(read, page, yield* shiftedColumns(read.order, page, request, answerContext(read)), out);
    },
  });

  addRead(app, {
    path: '/rolling',
    parameters: ROLLING,
    formats: ['json', 'arrow'],
    docs: {
      operationId: 'rolling',
      summary: 'Read rows with moving or running totals',
      description:
        'A range with measures over a window that ends at each row. With neither `size` nor `span`, the window starts where the group does.',
      answer: 'Page',
    },
    *print(read, out): Printing {
      const page = yield* requestedPage(read);
      const request = withoutNulls(read.parameters, 'span');
      const added = yield* rollingColumns(read.order, page, selectedColumns(read), request, answerContext(read));
      yield* printPage(read, page, added, out);
    },
  });
}

function requestedPage(read: Read<Static<typeof RANGE>>): Steps<Page> {
  const { order, parameters } = read;
  const { reverse = false, skip = 0, limit, cursor } = parameters;
  const selection = selectionOf(order, parameters);
  const paging = { reverse, skip, limit: pageSize(read, 'limit', limit) };
  const resumed = cursor === undefined ? null : positionPast(order, cursor, reverse);
  return pageOf(order.passing ?? order.tree, selection, paging, read.reservation, resumed);
}

function* printPage(
  read: Read<Static<typeof RANGE>>,
  { selection, total, rows, hasMore }: Page,
  added: readonly TableColumn[],
  out: ByteWriter,
): Printing {
  const { version } = read;
  const isOneRun = selection !== null && read.order.passing === null;
  const start = isOneRun ? selection.start : null;
  const end = isOneRun ? selection.end : null;
  const { source, count, columns } = tableOf(selectedColumns(read), sourceOf(read.order.tree, rows), rows.count);
  const table = { count, columns: added.length === 0 ? columns : [...columns, ...added], source };
  const position = count === 0 ? null : rows.positionAt(0, 0);
  const next = hasMore ? cursorAt(read.order, rows.positionAt(count - 1, rows.length - 1)) : null;
  if (read.format === 'arrow') {
    yield* printArrow(table, { metadata: metadataOf({ version, count: total, start, end, position, next }) }, out);
    return;
  }
  out.ascii(`{"version":${version},"count":${total},"start":${start},"end":${end},"position":${position}`);
  yield* printTableMember(table, read.parameters.layout ?? 'rows', jsonOptions(read), out);
  out.ascii(next === null ? ',"next":null' : `,"next":"${next}"`);
  printEnd(read, out);
}
