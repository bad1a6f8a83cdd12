// The layout of each kind of change, in each format.
import type { Vector } from '../../columns/vector.ts';
import type { MemberName } from '../../dataset/optional-members.ts';
import type { Edge, Selection } from '../../dataset/selection.ts';
import type { Batch } from '../../tree/leaves/chunk.ts';
import type { Change, ChangedColumn, ChosenRows, Expectation, RowChange, Update } from '../../writes/command.ts';
import {
  COUNT,
  type Codec,
  choice,
  type Fields,
  FLAG,
  FLOAT,
  list,
  optional,
  orNull,
  struct,
  TEXT,
  WIDE_TEXT,
  WIDE_TEXTS,
} from './codec.ts';
import { readDefinition, writeDefinition } from './parts.ts';
import { readVector, writeVector } from './vector-codec.ts';

/** A change without its kind and its tagged fields, which come before it. */
type Body<Kind> = Omit<Extract<Change, { kind: Kind }>, 'kind' | MemberName>;

const TIES = ['last', 'first'] as const;
const CONFLICT_RULES = ['error', 'replace', 'ignore', 'update'] as const;

const VALUE: Codec<Vector> = {
  write: (out, value) => writeVector(out, value, 1),
  read: (input) => readVector(input, 1),
};
const VALUES = list(VALUE);
const BATCH: Codec<Batch> = {
  write(out, { vectors, count }) {
    out.count(count);
    out.list(vectors, (vector) => writeVector(out, vector, count));
  },
  read(input) {
    const count = input.count();
    return { vectors: input.list(() => readVector(input, count)), count };
  },
};

const EDGES = list(struct<Edge>({ values: VALUES, after: FLAG }));
const EXPECTED = list(struct<Expectation>({ column: COUNT, value: orNull(VALUE) }));
const UPDATE = struct<Update>({ set: list(COUNT), add: list(COUNT), maxKeyBytes: FLOAT });
const GUARD = optional(struct({ column: COUNT, wins: choice(['greater', 'less']) }));
const ROW_CHANGE: Fields<RowChange> = {
  set: list(struct({ column: COUNT, value: VALUE })),
  add: list(struct({ column: COUNT, amount: TEXT })),
  maxKeyBytes: FLOAT,
};
const REDEFINE = struct<Body<'redefine'>>({
  rename: list(struct({ from: WIDE_TEXT, to: WIDE_TEXT })),
  drop: WIDE_TEXTS,
  change: list(struct<ChangedColumn>({ name: WIDE_TEXT, type: optional(TEXT), nullable: optional(FLAG) })),
  add: list(struct({ name: WIDE_TEXT, type: TEXT, nullable: FLAG, value: VALUE })),
  sortBy: optional(WIDE_TEXTS),
  uniqueBy: optional(WIDE_TEXTS),
  epoch: choice([undefined, 's', 'ms', 'us', 'ns']),
  maxKeyBytes: FLOAT,
  maxValueBytes: FLOAT,
});

/** The order of the kinds is part of the format. */
export function changeCodecs(format: number): { readonly [Kind in Change['kind']]: Codec<Body<Kind>> } {
  const id = { target: COUNT, id: VALUES };
  const expected = sinceFormat2(format, EXPECTED);
  const chosen = chosenRows(format);
  return {
    create: struct({ definition: { write: writeDefinition, read: readDefinition } }),
    drop: struct({}),
    insert: insert(format),
    patch: struct<Body<'patch'>>({ ...id, ...ROW_CHANGE, expected }),
    deleteSelection: chosen,
    deleteId: struct<Body<'deleteId'>>({ ...id, returning: FLAG, expected }),
    patchSelection: joined(chosen, struct(ROW_CHANGE)),
    deleteIds: struct({ target: COUNT, ids: BATCH, returning: FLAG }),
    redefine: REDEFINE,
  };
}

function sinceFormat2<Value>(format: number, codec: Codec<Value>): Codec<Value | undefined> {
  return format < 2 ? { write: () => {}, read: () => undefined } : optional(codec);
}

function joined<First, Second>(first: Codec<First>, second: Codec<Second>): Codec<First & Second> {
  return {
    write(out, value) {
      first.write(out, value);
      second.write(out, value);
    },
    read: (input) => ({ ...first.read(input), ...second.read(input) }),
  };
}

/** What format 2 adds to the selection comes last. */
function chosenRows(format: number): Codec<ChosenRows> {
  const run = struct({
    target: COUNT,
    selection: struct({ from: EDGES, to: EDGES, start: FLOAT, end: FLOAT }),
    paging: struct({ reverse: FLAG, skip: FLOAT, limit: FLOAT }),
    returning: FLAG,
  });
  const groups = struct<Pick<Selection, 'across' | 'keep'>>({
    across: sinceFormat2(format, struct({ depth: COUNT, from: EDGES, to: EDGES })),
    keep: sinceFormat2(format, struct({ end: choice(['head', 'tail']), count: FLOAT })),
  });
  return {
    write(out, chosen) {
      run.write(out, chosen);
      groups.write(out, chosen.selection);
    },
    read(input) {
      const chosen = run.read(input);
      return { ...chosen, selection: { ...chosen.selection, ...groups.read(input) } };
    },
  };
}

/** By hand, as most commands are small inserts, and a `struct` looks each member up by its name. */
function insert(format: number): Codec<Body<'insert'>> {
  return {
    write(out, insert) {
      const { target } = insert;
      out.flag(typeof target !== 'number');
      if (typeof target === 'number') out.count(target);
      else writeDefinition(out, target);
      out.flag(insert.replaceAll);
      out.choice(TIES, insert.ties);
      out.choice(CONFLICT_RULES, insert.onConflict);
      out.flag(insert.wantsPositions);
      WIDE_TEXTS.write(out, insert.warnings);
      BATCH.write(out, insert.rows);
      if (format < 2) return;
      if (insert.update !== undefined) UPDATE.write(out, insert.update);
      GUARD.write(out, insert.guard);
      out.flag(insert.returning ?? false);
    },
    read(input) {
      const insert = {
        target: input.flag() ? readDefinition(input) : input.count(),
        replaceAll: input.flag(),
        ties: input.choice(TIES),
        onConflict: input.choice(CONFLICT_RULES),
        wantsPositions: input.flag(),
        warnings: WIDE_TEXTS.read(input),
        rows: BATCH.read(input),
        returning: false,
      };
      if (format < 2) return insert;
      const update = insert.onConflict === 'update' ? UPDATE.read(input) : undefined;
      return { ...insert, update, guard: GUARD.read(input), returning: input.flag() };
    },
  };
}
