import { Type } from 'typebox';
import { invalidRequest } from '../../base/errors.ts';
import { PositionSource, tableOf } from '../../dataset/table.ts';
import { printArrow } from '../../formats/arrow/print-table.ts';
import { printPositions } from '../../formats/json/print-table.ts';
import type { Printing } from '../../formats/printing.ts';
import { searchMany, searchOne } from '../../queries/search.ts';
import { addRead } from '../read-route.ts';
import type { App } from '../route.ts';
import { choice, epoch, KEY_OR_KEYS, minVersion, order } from '../schemas/parameters.ts';
import { batchKeys, singleKey } from './reading.ts';

const SIDES = ['lower', 'upper'] as const;

export function addSearch(app: App): void {
  addRead(app, {
    path: '/search',
    parameters: Type.Object({
      ...KEY_OR_KEYS,
      side: choice(SIDES, 'For a batch: answer only this bound.'),
      epoch,
      order,
      minVersion,
    }),
    formats: ['json', 'arrow'],
    takesArrowKeys: true,
    docs: {
      operationId: 'search',
      summary: "Find a key's bounds",
      description: 'The rows with the key stand at `[lower, upper)`. When there are none, both are where one would go.',
      answer: 'Bounds',
      batchAnswer: 'BatchBounds',
    },
    *print(read, out): Printing {
      const { order, version, parameters, format } = read;
      const { tree } = order;
      const key = singleKey(read);
      if (key !== null && parameters.side !== undefined)
        throw invalidRequest('side is for a batch of keys; one key gets both bounds.');
      if (key !== null && format === 'json') {
        const { lower, upper } = searchOne(tree, key);
        out.ascii(`{"version":${version},"found":${upper > lower},"lower":${lower},"upper":${upper}}`);
        return;
      }
      const probes = key ?? (yield* batchKeys(read));
      const sides = parameters.side ? [parameters.side] : SIDES;
      const positions = (yield* searchMany(tree, probes, sides)).map((values, at) => ({ name: sides[at], values }));
      if (format === 'arrow') {
        const table = tableOf([], new PositionSource(tree, []), probes.count);
        yield* printArrow(table, { metadata: { version: String(version) }, positions }, out);
        return;
      }
      out.ascii(`{"version":${version}`);
      for (const { name, values } of positions) {
        out.ascii(`,"${name}":`);
        yield* printPositions(values, out);
      }
      out.byte(0x7d);
    },
  });
}
