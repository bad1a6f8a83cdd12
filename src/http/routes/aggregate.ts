import { Type } from 'typebox';
import { invalidRequest } from '../../base/errors.ts';
import { DEFAULT_PAGE_ROWS } from '../../base/limits.ts';
import { zoneRulesVersion } from '../../base/time-zone.ts';
import { printArrow } from '../../formats/arrow/print-table.ts';
import { printTableMember } from '../../formats/json/print-table.ts';
import type { Printing } from '../../formats/printing.ts';
import { aggregate } from '../../queries/aggregate.ts';
import { addRead } from '../read-route.ts';
import type { App } from '../route.ts';
import {
  cursor,
  epoch,
  flag,
  groupBy,
  int64,
  integer,
  layout,
  MEASURE_LISTS,
  minVersion,
  names,
  SELECTION_ACROSS,
  text,
  value,
} from '../schemas/parameters.ts';
import { answerContext, jsonOptions, metadataOf, pageSize, printEnd, withoutNulls } from './reading.ts';

export function addAggregate(app: App): void {
  addRead(app, {
    path: '/aggregate',
    parameters: Type.Object({
      ...MEASURE_LISTS,
      groupBy,
      every: value(
        'The width of buckets of the `on` column: a number, a duration such as `15m`, or whole `w`, `mo` or `y`.',
      ),
      origin: value('Where one bucket starts. By default 0 or 1970-01-01, and for weeks a Monday.'),
      timeZone: text('An IANA name. Buckets of whole `d`, `w`, `mo` or `y` then start at its local midnights.'),
      fill: flag(
        'Answer empty buckets too, between the bounds or else between the least and greatest value of a group.',
      ),
      merge: flag('Let the groups that `key` and `groupBy` leave open before `on` share their buckets.'),
      ...SELECTION_ACROSS,
      sortBy: Type.Optional(
        names(
          'Sort the answer by these of its columns, each with `-` in front to descend. It needs `limit`, and has no next page.',
        ),
      ),
      reverse: flag('Go from the last group or bucket to the first.'),
      limit: integer(`The most groups or buckets to return: ${DEFAULT_PAGE_ROWS} by default.`),
      cursor,
      layout,
      int64,
      epoch,
      minVersion,
    }),
    formats: ['json', 'arrow'],
    docs: {
      operationId: 'aggregate',
      summary: 'Total a selection, or its groups or buckets',
      description:
        'Each row of the answer has `count` and the measures asked for, and costs time logarithmic in the dataset; with `merge`, for each group that shares it. `sortBy` works out every row to find the first. Nulls are passed over.',
      answer: 'Totals',
    },
    *print(read, out): Printing {
      const { order, parameters } = read;
      const { version } = read;
      if (parameters.sortBy !== undefined) checkSorted(parameters);
      const request = {
        ...withoutNulls(parameters, 'every', 'origin'),
        // In a query, `+` comes as a space.
        sortBy: parameters.sortBy?.map((entry) => entry.replace(/^ /, '+')),
        limit: pageSize(read, 'limit', parameters.limit),
      };
      const { table, next } = yield* aggregate(order, request, answerContext(read));
      const zoneRules = parameters.timeZone === undefined ? null : zoneRulesVersion();
      if (read.format === 'arrow') {
        yield* printArrow(table, { metadata: metadataOf({ version, next, zoneRules }) }, out);
        return;
      }
      out.ascii(`{"version":${version}`);
      yield* printTableMember(table, parameters.layout ?? 'rows', jsonOptions(read), out);
      out.ascii(`,"next":${JSON.stringify(next)}${zoneRules === null ? '' : `,"zoneRules":"${zoneRules}"`}`);
      printEnd(read, out);
    },
  });
}

function checkSorted({ limit, reverse, cursor }: { limit?: number; reverse?: boolean; cursor?: string }): void {
  if (limit === undefined) throw invalidRequest('sortBy needs limit, to say how many of the first rows to answer.');
  if (reverse === true) throw invalidRequest('sortBy takes no reverse; put - in front of a column to descend.');
  if (cursor !== undefined)
    throw invalidRequest('sortBy answers one page, so it takes no cursor; raise limit for more.');
}
