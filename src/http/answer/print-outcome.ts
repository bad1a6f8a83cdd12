import type { ByteWriter } from '../../base/byte-writer.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import { LeafSource, tableOf } from '../../dataset/table.ts';
import { type JsonOptions, printObjects, printPositions } from '../../formats/json/print-table.ts';
import type { Printing } from '../../formats/printing.ts';
import type { Dropped, LooseRows, Outcome } from '../../writes/command.ts';

export function describe(
  name: string,
  dataset: Pick<Dataset, 'definition' | 'count' | 'version' | 'memoryBytes'>,
): string {
  const { definition, count, version, memoryBytes } = dataset;
  return JSON.stringify({ name, ...definition.spec, count, version, memoryBytes });
}

export function bytesHeldBy(outcome: Outcome): number {
  const leaves = ('rows' in outcome && outcome.rows?.leaves) || [];
  const positionBytes = outcome.kind === 'inserted' ? (outcome.positions?.byteLength ?? 0) : 0;
  return leaves.reduce((bytes, leaf) => bytes + leaf.memoryBytes, positionBytes);
}

export function* printOutcome(
  outcome: Exclude<Outcome, Dropped>,
  context: JsonOptions & { readonly name: string; readonly memoryBytes: number; readonly warnings: readonly string[] },
  out: ByteWriter,
): Printing {
  if (outcome.kind === 'defined') {
    out.text(describe(context.name, { ...outcome, memoryBytes: context.memoryBytes }));
    return;
  }
  out.ascii(`{"version":${outcome.version}`);
  if (outcome.kind === 'inserted') {
    out.ascii(`,"inserted":${outcome.inserted},"replaced":${outcome.replaced},"ignored":${outcome.ignored}`);
    if (outcome.positions !== null) {
      out.ascii(',"positions":');
      yield* printPositions(outcome.positions, out);
    }
  } else if (outcome.kind === 'patched') {
    out.ascii(`,"position":${outcome.position},"row":`);
    yield* printLooseRows(outcome.rows, context, out);
  } else {
    out.ascii(outcome.kind === 'updated' ? `,"updated":${outcome.updated}` : `,"deleted":${outcome.deleted}`);
  }
  if (outcome.kind !== 'patched' && outcome.rows !== null) {
    out.ascii(',"rows":[');
    yield* printLooseRows(outcome.rows, context, out);
    out.byte(0x5d);
  }
  const { warnings } = outcome.kind === 'inserted' ? outcome : context;
  if (warnings.length > 0) out.text(`,"warnings":${JSON.stringify(warnings)}`);
  out.byte(0x7d);
}

function* printLooseRows({ definition, leaves, reverse }: LooseRows, options: JsonOptions, out: ByteWriter): Printing {
  for (const [index, leaf] of (reverse ? leaves.toReversed() : leaves).entries()) {
    if (index > 0) out.byte(0x2c);
    const source = new LeafSource(leaf, reverse ? -1 : 1);
    yield* printObjects(tableOf(definition.columns, source, leaf.length), options, out);
  }
}
