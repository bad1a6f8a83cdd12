import { Definition, type DefinitionSpec } from '../dataset/definition.ts';
import { ColumnBuilder } from '../formats/column-builder.ts';
import type { Service } from '../service/service.ts';

interface Demo {
  readonly spec: DefinitionSpec;
  /** Each row's values as text, in the order of the columns. */
  rows(random: () => number): Iterable<readonly (string | null)[]>;
}

const columnsOf = (types: Record<string, string>): DefinitionSpec['columns'] =>
  Object.entries(types).map(([name, type]) => ({ name, type }));

const DEMOS: Record<string, Demo> = {
  'demo-quotes': {
    spec: {
      columns: columnsOf({ symbol: 'category', time: 'timestamp(s)', price: 'float64', size: 'int32' }),
      sortBy: ['symbol', 'time'],
    },
    *rows(random) {
      const randomSize = seededRandom(19_700_101);
      for (const symbol of ['ACME', 'BOLT', 'CRUX', 'DUNE', 'ECHO']) {
        let price = 50 + random() * 150;
        let time = Date.UTC(2024, 0, 1);
        for (let tick = 0; tick < 10_000; tick++) {
          price *= 1 + (random() - 0.5) / 100;
          time += Math.ceil(random() * 1800) * 1000;
          yield [
            symbol,
            new Date(time).toISOString(),
            price.toFixed(2),
            String(Math.ceil(randomSize() ** 3 * 50) * 10),
          ];
        }
      }
    },
  },
  'demo-leaderboard': {
    spec: { columns: columnsOf({ player: 'string', score: 'int32' }), sortBy: ['-score'], uniqueBy: ['player'] },
    *rows(random) {
      for (let player = 1; player <= 10_000; player++)
        yield [`player-${player}`, String(Math.floor(random() * random() * 5000))];
    },
  },
  // For examples that replace, change or drop a dataset.
  'demo-scratch': {
    spec: {
      columns: [...columnsOf({ player: 'string' }), { name: 'score', type: 'int64', nullable: true }],
      sortBy: ['-score'],
      uniqueBy: ['player'],
    },
    rows: () => [
      ['ada', '80'],
      ['kit', '95'],
    ],
  },
  'demo-networks': {
    spec: { columns: columnsOf({ network: 'cidr', site: 'category' }), sortBy: ['network'], uniqueBy: ['network'] },
    *rows() {
      yield ['10.0.0.0/8', 'backbone'];
      yield ['2001:db8::/32', 'backbone'];
      for (let region = 0; region < 16; region++) {
        const site = ['north', 'east', 'south', 'west'][region % 4];
        yield [`10.${region}.0.0/16`, site];
        yield [`2001:db8:${region.toString(16)}::/48`, site];
        for (let block = 0; block < 256; block++) {
          if (block % 4 !== 3) yield [`10.${region}.${block}.0/24`, 'office'];
          if (block % 4 === 2) yield [`10.${region}.${block}.128/25`, 'lab'];
        }
      }
    },
  },
  'demo-prices': {
    spec: {
      columns: [
        ...columnsOf({ product: 'category', from: 'date' }),
        { name: 'until', type: 'date', nullable: true },
        ...columnsOf({ price: 'decimal(8,2)', offer: 'category' }),
      ],
      sortBy: ['product', 'from'],
    },
    *rows() {
      for (const [product, price] of Object.entries({ coffee: 12, tea: 8, cocoa: 10 })) {
        yield [product, '2024-01-01', null, price.toFixed(2), 'list'];
        yield [product, '2024-06-01', '2024-09-01', (price * 0.9).toFixed(2), 'season'];
        for (let number = 1; number <= 12; number++) {
          const month = `2024-${String(number).padStart(2, '0')}`;
          yield [product, `${month}-08`, `${month}-15`, (price * 0.75).toFixed(2), 'week'];
        }
      }
    },
  },
};

/** Adds the sample datasets that are not there yet. They are the same every time. */
export async function addDemoDatasets(service: Service): Promise<void> {
  const context = { limits: service.limits, reservation: { reserve(): void {}, checkWanted(): void {} }, hints: {} };
  for (const [name, demo] of Object.entries(DEMOS)) {
    if (service.catalog.dataset(name) !== null || service.log.refusalFor(name) !== null) continue;
    const definition = new Definition(demo.spec);
    const builders = definition.columns.map((column) => new ColumnBuilder(column, context));
    for (const row of demo.rows(seededRandom(20_240_101))) {
      for (const [index, text] of row.entries()) {
        if (text === null) builders[index].addNull();
        else builders[index].parse(Buffer.from(text), 0, text.length);
      }
    }
    const rows = { vectors: builders.map((builder) => builder.vector), count: builders[0].length };
    // Replacing, so that replicas which start together do not each add the rows.
    await service.log.append({
      dataset: name,
      ifMatch: null,
      idempotency: null,
      kind: 'insert',
      target: definition,
      rows,
      replaceAll: true,
      ties: 'last',
      onConflict: 'error',
      wantsPositions: false,
      warnings: [],
    });
  }
}

function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
