import { Pacer } from '../base/pace.ts';
import { Layout } from '../tree/leaves/layout.ts';
import type { Shape, Tree } from '../tree/tree.ts';
import type { SweepKind } from '../tree/writing/leaf-policy.ts';
import { Sweep } from '../tree/writing/sweep.ts';
import type { Catalog } from '../writes/catalog.ts';

/** A dataset with no write for this long is packed whole. */
const QUIET_MS = 2000;
/** In one that is being written to, a leaf is packed when it has had no write for between one and two such times. */
const SWEEP_MS = 5000;
/** Both times, for a dataset that was written to again this soon after it was packed: its writes come in bursts. */
const PATIENT_MS = 30_000;
/** Packing less than this, a few thousand splices, is not worth avoiding. */
const LEAST_REGRETTED_BYTES = 256 * 1024;
const CROWDED_SWEEP_MS = 250;
/** Packing a spliced leaf frees little, so it waits until idle open leaves have had their turn. */
const SWEEPS_BEFORE_SPLICED = 2;
const LEAST_RENEWED_BYTES = 1024 * 1024;
const UNFINISHED = -1;

interface Watched {
  writtenMs: number;
  sweptMs: number;
  /** How many in a row were for lack of room. */
  crowdedSweeps: number;
  readonly isBursty: boolean;
}

/** What a tree's dictionaries took, and the most rows that it has had, since they were last made anew. */
interface Renewal {
  readonly bytes: number;
  rows: number;
}

/** Decides when which leaves are packed, and packs them between requests. */
export class Packer {
  isStopped = false;
  readonly #catalog: Catalog;
  /** The names that may have open leaves. */
  readonly #watched = new Map<string, Watched>();
  /** By the shape of its rows, when a dataset last had many leaves packed for being quiet. */
  readonly #quietMs = new WeakMap<Shape, number>();
  readonly #renewals = new WeakMap<Layout, Renewal>();
  /** The trees that `move` has begun or finished since `startMoving`. */
  #moves = new WeakMap<Shape, Sweep>();
  readonly #pacer = new Pacer();

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  /** Resolves to whether it could pack all that was due. It cannot while a large write is under way. */
  async pack(need: 'none' | 'room' | 'all'): Promise<boolean> {
    const now = performance.now();
    this.#noteWrites(now);
    let isComplete = true;
    for (const [name, watched] of this.#watched) {
      const isPatient = watched.isBursty && need === 'none';
      const isQuiet = now - watched.writtenMs >= (isPatient ? PATIENT_MS : QUIET_MS);
      const isDue = now - watched.sweptMs >= (need === 'room' ? CROWDED_SWEEP_MS : isPatient ? PATIENT_MS : SWEEP_MS);
      if (need === 'none') watched.crowdedSweeps = 0;
      if (!(isQuiet || isDue || need === 'all')) continue;
      const isWhole = isQuiet || need === 'all';
      const kind = isWhole ? 'open' : watched.crowdedSweeps >= SWEEPS_BEFORE_SPLICED ? 'spliced' : 'idle';
      if (isQuiet) this.#noteQuiet(name, now);
      const isDone = await this.#sweep(name, kind, isQuiet && need === 'none');
      isComplete &&= isDone;
      if (isDone) watched.sweptMs = performance.now();
      if (isDone && need === 'room') watched.crowdedSweeps++;
      if (isDone && isWhole) this.#watched.delete(name);
    }
    return isComplete;
  }

  startMoving(): void {
    this.#moves = new WeakMap();
  }

  /** Moves all leaves that are not packed to new memory. As `pack`, but each call goes on where the last had to stop. */
  async move(): Promise<boolean> {
    this.#noteWrites(performance.now());
    let isComplete = true;
    for (const name of this.#watched.keys()) isComplete = (await this.#sweep(name, 'move', false)) && isComplete;
    return isComplete;
  }

  #noteQuiet(name: string, now: number): void {
    const dataset = this.#catalog.dataset(name);
    if (dataset !== null && dataset.openBytes >= LEAST_REGRETTED_BYTES) this.#quietMs.set(dataset.rows.shape, now);
  }

  #noteWrites(now: number): void {
    for (const name of this.#catalog.changed) this.#noteWrite(name, now);
    this.#catalog.changed.clear();
  }

  #noteWrite(name: string, now: number): void {
    const shape = this.#catalog.dataset(name)?.rows.shape;
    const watched = this.#watched.get(name);
    const isSoon = shape !== undefined && now - (this.#quietMs.get(shape) ?? Number.NEGATIVE_INFINITY) < PATIENT_MS;
    const isBursty = isSoon || (shape !== undefined && watched?.isBursty === true);
    this.#watched.set(name, { sweptMs: now, crowdedSweeps: 0, ...watched, writtenMs: now, isBursty });
  }

  /** With `endsAtWrite` it gives up when the dataset is written to. */
  async #sweep(name: string, kind: SweepKind, endsAtWrite: boolean): Promise<boolean> {
    for (let at = 0; at < (this.#catalog.dataset(name)?.trees.length ?? 0); at++)
      if (!(await this.#sweepTree(name, at, kind, endsAtWrite))) return false;
    return true;
  }

  async #sweepTree(name: string, at: number, kind: SweepKind, endsAtWrite: boolean): Promise<boolean> {
    let sweep: Sweep | undefined;
    for (;;) {
      if (this.#pacer.due) await this.#pacer.rest();
      const tree = this.#catalog.dataset(name)?.trees[at] ?? null;
      if (tree === null) return true;
      if (endsAtWrite && this.#catalog.changed.has(name)) return false;
      if (kind === 'move') {
        sweep = this.#moves.get(tree.shape) ?? new Sweep(kind);
        this.#moves.set(tree.shape, sweep);
      }
      if (sweep?.isDone(tree)) {
        if (sweep.kind === 'all') this.#renewals.set(tree.shape.layout, renewalOf(tree));
        return true;
      }
      const isFree = this.#catalog.repack(name, (dataset) => {
        sweep ??= new Sweep(this.#renews(tree) ? 'all' : kind);
        return dataset.with(sweep.step(tree));
      });
      if (!isFree || this.isStopped) return false;
    }
  }

  /** A dictionary never forgets a text. Once it may be mostly dead, the tree gets new ones and is packed again. */
  #renews(tree: Tree): boolean {
    const { shape } = tree;
    const last = this.#renewals.get(shape.layout) ?? { bytes: 0, rows: 0 };
    if (last.bytes === UNFINISHED) return true;
    last.rows = Math.max(last.rows, tree.count);
    const bytes = shape.layout.memoryBytes;
    const isWorthIt = bytes > Math.max(LEAST_RENEWED_BYTES, tree.root.memoryBytes);
    if (!isWorthIt || (bytes < 2 * last.bytes && tree.count > last.rows / 2)) return false;
    shape.layout = new Layout(shape.storages);
    this.#renewals.set(shape.layout, { bytes: UNFINISHED, rows: 0 });
    return true;
  }
}

function renewalOf({ shape, count }: Tree): Renewal {
  return { bytes: shape.layout.memoryBytes, rows: count };
}
