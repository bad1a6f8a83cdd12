import { Type } from 'typebox';
import { DEFAULT_PAGE_ROWS } from '../../base/limits.ts';
import { PositionSource, tableOf } from '../../dataset/table.ts';
import { printArrow } from '../../formats/arrow/print-table.ts';
import { printPositions, printTableMember } from '../../formats/json/print-table.ts';
import type { Printing } from '../../formats/printing.ts';
import { overlaps } from '../../queries/intervals/overlaps.ts';
import { addRead } from '../read-route.ts';
import type { App } from '../route.ts';
import {
  cursor,
  epoch,
  INTERVAL_END,
  int64,
  integer,
  layout,
  minVersion,
  order,
  select,
  text,
  value,
  values,
  where,
} from '../schemas/parameters.ts';
import { jsonOptions, metadataOf, pageSize, selectedColumns, withoutNulls } from './reading.ts';

export function addOverlaps(app: App): void {
  addRead(app, {
    path: '/overlaps',
    parameters: Type.Object({
      key: Type.Optional(values('Values for the sort columns before the one where the intervals start.')),
      on: text(
        'The sort column where the intervals start; by default the next after `key`. A later one looks in every group of those before it.',
      ),
      at: value('Find the intervals that hold this point, or the networks that hold this address or network.'),
      from: value('Find the intervals that share a point with the stretch from here on.'),
      to: value('Where that stretch ends; the point itself is not in it.'),
      ...INTERVAL_END,
      where,
      order,
      limit: integer(`The most rows to return: ${DEFAULT_PAGE_ROWS} by default.`),
      cursor,
      select,
      layout,
      int64,
      epoch,
      minVersion,
    }),
    formats: ['json', 'arrow'],
    docs: {
      operationId: 'overlaps',
      summary: 'Find all intervals that hold a point or meet a stretch',
      description:
        'In stored order. Each row found, and with `on` each group, costs logarithmic time, however many intervals have ended.',
      answer: 'Overlaps',
    },
    *print(read, out): Printing {
      const { order, parameters } = read;
      const { version } = read;
      const columns = selectedColumns(read);
      const request = { ...withoutNulls(parameters, 'from', 'to'), limit: pageSize(read, 'limit', parameters.limit) };
      const page = yield* overlaps(order, request, read.reservation);
      const positions = Float64Array.from(page.positions);
      const table = tableOf(columns, new PositionSource(order.tree, positions), positions.length);
      if (read.format === 'arrow') {
        const metadata = metadataOf({ version, next: page.next });
        yield* printArrow(table, { metadata, positions: [{ name: 'position', values: positions }] }, out);
        return;
      }
      out.ascii(`{"version":${version},"positions":`);
      yield* printPositions(positions, out);
      yield* printTableMember(table, parameters.layout ?? 'rows', jsonOptions(read), out);
      out.ascii(`,"next":${JSON.stringify(page.next)}}`);
    },
  });
}
