import { Type } from 'typebox';
import { invalidRequest } from '../../base/errors.ts';
import { selectionOf } from '../../dataset/selection.ts';
import { SelectionWalk } from '../../dataset/selection-walk.ts';
import { PositionSource, tableOf } from '../../dataset/table.ts';
import { listPrinter } from '../../formats/json/print-table.ts';
import { isFull, type Printing } from '../../formats/printing.ts';
import { findGroups, Groups } from '../../queries/groups.ts';
import { addRead } from '../read-route.ts';
import type { App } from '../route.ts';
import { cursor, epoch, groupBy, int64, integer, limit, minVersion, SELECTION } from '../schemas/parameters.ts';
import { jsonOptions, pageSize, printEnd } from './reading.ts';

export function addGroups(app: App): void {
  addRead(app, {
    path: '/groups',
    parameters: Type.Object({
      ...SELECTION,
      groupBy,
      minCount: integer('Leave out smaller groups. 2 lists the duplicates.'),
      limit,
      cursor,
      int64,
      epoch,
      minVersion,
    }),
    formats: ['json'],
    docs: {
      operationId: 'groups',
      summary: 'List runs of equal keys',
      description:
        'Groups are by the whole sort key unless `groupBy` says otherwise, and are clipped to the selection.',
      answer: 'Groups',
    },
    *print(read, out): Printing {
      const { order, parameters } = read;
      const length = parameters.groupBy === undefined ? order.key.length : order.groupLength(parameters.groupBy);
      if (length === 0) throw invalidRequest('groupBy is empty; name a sort column, or leave it out for all of them.');
      const { minCount = 1, cursor: after } = parameters;
      const request = { length, minCount, limit: pageSize(read, 'limit', parameters.limit), cursor: after };
      const walk = new SelectionWalk(order.passing ?? order.tree, selectionOf(order, parameters), false);
      const groups = new Groups(read.reservation);
      yield* findGroups(order, walk, request, groups);
      const { keyPositions: starts, next } = groups;
      const keys = tableOf(order.key.slice(0, length), new PositionSource(order.tree, starts), starts.length);
      const printer = listPrinter(keys, jsonOptions(read));
      out.ascii(`{"version":${read.version},"groups":[`);
      for (const [index, start] of starts.entries()) {
        out.ascii(index === 0 ? '{"key":' : ',{"key":');
        printer.printRows(index, index + 1, out);
        out.ascii(`,"start":${start},"count":${groups.counts[index]}}`);
        if (isFull(out)) yield;
      }
      out.ascii(`],"next":${JSON.stringify(next)}`);
      printEnd(read, out, false);
    },
  });
}
