import { Type } from 'typebox';
import { invalidRequest } from '../../base/errors.ts';
import { tableOf } from '../../dataset/table.ts';
import { printArrow } from '../../formats/arrow/print-table.ts';
import { printObjects, printPositions, printTableMember } from '../../formats/json/print-table.ts';
import type { Printing } from '../../formats/printing.ts';
import { asof } from '../../queries/asof.ts';
import { copiedBytesPerRow } from '../../queries/copied-rows.ts';
import { addRead } from '../read-route.ts';
import type { App } from '../route.ts';
import {
  choice,
  epoch,
  flag,
  INTERVAL_END,
  int64,
  KEY_OR_KEYS,
  layout,
  minVersion,
  order,
  select,
  value,
  where,
} from '../schemas/parameters.ts';
import { batchKeys, jsonOptions, selectedColumns, singleKey, withoutNulls } from './reading.ts';

export function addAsof(app: App): void {
  addRead(app, {
    path: '/asof',
    parameters: Type.Object({
      ...KEY_OR_KEYS,
      direction: choice(
        ['backward', 'forward', 'nearest'],
        'By value: at or below the point (the default), at or above, or the closer.',
      ),
      exact: flag('Whether a value equal to the point counts. True by default.'),
      tolerance: value('The greatest distance allowed: a number, or for dates and times a duration such as `15m`.'),
      ...INTERVAL_END,
      nested: flag(
        'With `through` or `until`: find the innermost of all intervals that hold the point. Without it, only the one that starts last is tried.',
      ),
      where,
      order,
      select,
      layout,
      int64,
      epoch,
      minVersion,
    }),
    formats: ['json', 'arrow'],
    takesArrowKeys: true,
    docs: {
      operationId: 'asof',
      summary: 'Find the row in force',
      description:
        "The key's last value is the point asked about, and any before it must be equal. In a `cidr` column it finds the longest prefix.",
      answer: 'Match',
      batchAnswer: 'BatchMatches',
    },
    *print(read, out): Printing {
      const { order, parameters } = read;
      const columns = selectedColumns(read);
      const key = singleKey(read);
      if (key !== null && parameters.layout === 'columns')
        throw invalidRequest('layout=columns is for a batch of keys.');
      const request = withoutNulls(parameters, 'tolerance');
      const { positions, source } = yield* asof(
        order,
        key ?? (yield* batchKeys(read, copiedBytesPerRow(columns))),
        request,
        columns,
        read.reservation,
      );
      const table = tableOf(columns, source, positions.length, true);
      if (read.format === 'arrow') {
        const metadata = { version: String(read.version) };
        yield* printArrow(table, { metadata, positions: [{ name: 'position', values: positions }] }, out);
        return;
      }
      out.ascii(`{"version":${read.version}`);
      if (key === null) {
        out.ascii(',"positions":');
        yield* printPositions(positions, out);
        yield* printTableMember(table, parameters.layout ?? 'rows', jsonOptions(read), out);
      } else {
        out.ascii(`,"position":${positions[0] < 0 ? null : positions[0]},"row":`);
        yield* printObjects(table, jsonOptions(read), out);
      }
      out.byte(0x7d);
    },
  });
}
