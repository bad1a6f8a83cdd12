import { createHash } from 'node:crypto';
import { type Static, Type } from 'typebox';
import type { Steps } from '../../base/steps.ts';
import { pageOf } from '../../dataset/page.ts';
import { sourceOf } from '../../dataset/passing-source.ts';
import { selectionOf } from '../../dataset/selection.ts';
import { ALL_ROWS } from '../../dataset/selection-walk.ts';
import { type Table, tableOf } from '../../dataset/table.ts';
import { printArrow } from '../../formats/arrow/print-table.ts';
import { printCsv } from '../../formats/csv/print-table.ts';
import { printNdjson } from '../../formats/json/print-table.ts';
import type { Printing } from '../../formats/printing.ts';
import { addRead, type Read } from '../read-route.ts';
import type { App } from '../route.ts';
import { choice, epoch, flag, int64, minVersion, SELECTION_ACROSS, select } from '../schemas/parameters.ts';
import { jsonOptions, printEnd, selectedColumns } from './reading.ts';

const FORMATS = ['ndjson', 'csv', 'arrow'] as const;
const DIGEST = Type.Object({ ...SELECTION_ACROSS, select, int64, minVersion });

export function addExports(app: App): void {
  addRead(app, {
    path: '/export',
    parameters: Type.Object({
      format: choice(FORMATS, 'Overrides `Accept`. NDJSON by default.'),
      escapeFormulas: flag("CSV: put `'` before text that a spreadsheet would run as a formula. True by default."),
      ...DIGEST.properties,
      epoch,
    }),
    formats: FORMATS,
    isDownload: true,
    docs: {
      operationId: 'exportRows',
      summary: 'Stream a selection of any size',
      description: 'From one version, while writes go on. `Accept-Encoding: gzip` compresses it.',
    },
    *print(read, out): Printing {
      const table = yield* selectedTable(read);
      const { escapeFormulas = true, epoch: unit } = read.parameters;
      if (read.format === 'csv') return yield* printCsv(table, { escapeFormulas, epoch: unit }, out);
      if (read.format === 'ndjson') return yield* printNdjson(table, jsonOptions(read), out);
      yield* printArrow(table, { metadata: { version: String(read.version), count: String(table.count) } }, out);
    },
  });

  addRead(app, {
    path: '/digest',
    parameters: DIGEST,
    formats: ['json'],
    docs: {
      operationId: 'digest',
      summary: 'Hash a selection',
      description: 'The SHA-256 of its NDJSON export, which is the same on every release and replica.',
      answer: 'Digest',
    },
    *print(read, out): Printing {
      const table = yield* selectedTable(read);
      const hash = createHash('sha256');
      // Printed into `out` and taken back, so that long rows are counted as any answer's are.
      const printing = printNdjson(table, jsonOptions(read), out);
      for (let isDone = false; !isDone; ) {
        isDone = printing.next().done === true;
        hash.update(out.buffer.subarray(0, out.length));
        out.length = 0;
        if (!isDone) yield;
      }
      out.ascii(`{"version":${read.version},"count":${table.count},"sha256":"${hash.digest('hex')}"`);
      printEnd(read, out);
    },
  });
}

function* selectedTable(read: Read<Static<typeof DIGEST>>): Steps<Table> {
  const { order, parameters, reservation } = read;
  const { rows } = yield* pageOf(order.passing ?? order.tree, selectionOf(order, parameters), ALL_ROWS, reservation);
  return tableOf(selectedColumns(read), sourceOf(order.tree, rows), rows.count);
}
