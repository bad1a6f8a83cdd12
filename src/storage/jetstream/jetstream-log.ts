import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { quote, Refusal } from '../../base/errors.ts';
import { CLOSING_MS } from '../../base/limits.ts';
import { finish } from '../../base/steps.ts';
import { Turns } from '../../base/turns.ts';
import { applyCommand, StaleDefinition } from '../../writes/apply.ts';
import type { Capture } from '../../writes/catalog.ts';
import type { Command, Outcome } from '../../writes/command.ts';
import type { Log, LogStatus } from '../log.ts';
import { captureEntry, commandEntry } from './batch.ts';
import { Broker, UNREACHABLE } from './broker.ts';
import type { HeldDataset, Submission } from './held-dataset.ts';
import { Holdings } from './holdings.ts';
import type { Host } from './member.ts';
import { type ClusterOptions, DEFAULT_TUNING, trimWarning } from './options.ts';
import { Placement } from './placement.ts';
import { WRITER_BYTES } from './record.ts';
import { notApplied } from './refusals.ts';
import { nameInUse, type Result } from './replica.ts';
import { Shortage } from './shortage.ts';
import { StreamShape } from './stream-shape.ts';

const CLOSING = 'the service is shutting down';
const SALVAGING = 'this node only reads, as it runs with --salvage-before';

/** Keeps each dataset's writes in a JetStream stream, which every node that holds the dataset applies. */
export class JetStreamLog implements Log {
  readonly isReplicated = true;
  readonly #host: Host;
  readonly #options: ClusterOptions;
  readonly #placement: Placement;
  readonly #closing = new AbortController();
  readonly #underWay = new Set<Promise<unknown>>();
  /** The writes to a name take turns while its stream is being looked for or made. */
  readonly #arrivals = new Turns();
  #broker: Broker | null = null;
  #holdings: Holdings | null = null;
  #isReady = false;

  constructor(host: Host, options: ClusterOptions) {
    this.#host = host;
    this.#options = options;
    this.#placement = new Placement(options.datasets);
    setMaxListeners(0, this.#closing.signal);
  }

  /** Waits for as long as NATS is away. */
  async open(): Promise<void> {
    const { access, trim, salvageBefore, tuning } = this.#options;
    const { logger } = this.#host;
    const closing = this.#closing.signal;
    const broker = await Broker.connect(access, { ...DEFAULT_TUNING, ...tuning }, logger, closing);
    this.#broker = broker;
    if (closing.aborted) return broker.close();
    const warning = salvageBefore === undefined ? trimWarning(trim, broker.serverVersion) : null;
    if (warning !== null) logger.warn({ version: broker.serverVersion }, warning);
    const shape = new StreamShape(broker, this.#options);
    const shortage = new Shortage(broker);
    const writer = randomBytes(WRITER_BYTES).toString('hex');
    const member = { ...this.#host, broker, writer, shape, shortage, trim, salvageBefore, closing };
    this.#holdings = new Holdings(member, this.#placement);
    await this.#holdings.open();
    this.#isReady = true;
  }

  async append(command: Command): Promise<Outcome> {
    const isCreation = command.kind === 'create' || (command.kind === 'insert' && typeof command.target !== 'number');
    // These are refused whenever the name is unused, and must not leave a stream behind.
    const refuse = (): void =>
      void finish(applyCommand({ version: 0, dataset: null }, command, this.#host.applier.catalog));
    const ifUnused = isCreation && command.ifMatch === null ? null : refuse;
    const write = { entry: commandEntry(command), isDrop: command.kind === 'drop' };
    try {
      return (await this.#submit(command.dataset, write, ifUnused)) as Outcome;
    } catch (error) {
      // This node had not yet seen the drop. Typed afresh, the request may create the dataset, as on a single node.
      const isDropped = command.kind === 'insert' && error instanceof Refusal && error.code === 'dataset_not_found';
      throw isDropped ? new StaleDefinition(command.dataset) : error;
    }
  }

  /** Makes the capture the state of its name, which the cluster must never have used. */
  async adopt(capture: Capture): Promise<void> {
    const version = this.#host.applier.catalog.version(capture.name);
    if (version > 0) throw nameInUse(capture.name, version);
    await this.#submit(capture.name, { entry: await captureEntry(capture), isDrop: false }, null);
  }

  async catchUp(name: string): Promise<void> {
    const holdings = this.#holdingsFor(name);
    const extent = await holdings.locate(name).catch((error) => {
      throw holdings.refusalFor(error);
    });
    const held = holdings.all.get(name);
    if (extent === null || held === undefined || (await held.follower.progress.reaches(extent.last))) return;
    throw held.refusal() ?? notApplied(`this node cannot catch up with dataset ${quote(name)}`);
  }

  refusalFor(name: string): Refusal | null {
    const held = this.#holdings?.all.get(name);
    return held === undefined ? this.#placement.refusalFor(name) : held.refusal();
  }

  status(): LogStatus {
    const lag = new Map<string, number>();
    const { catalog } = this.#host.applier;
    for (const [name, { follower }] of this.#holdings?.all ?? []) {
      if (follower.progress.lag > 0 || catalog.dataset(name) !== null) lag.set(name, follower.progress.lag);
    }
    const reason = this.#whyStopped() ?? this.#whySomeStopped() ?? this.#whyNoNew();
    return { ready: this.#isReady, writesStopped: reason && `${reason[0].toUpperCase()}${reason.slice(1)}.`, lag };
  }

  async close(): Promise<void> {
    this.#closing.abort();
    const held = (): HeldDataset[] => [...(this.#holdings?.all.values() ?? [])];
    // Closing the connection ends whatever still waits for NATS.
    const limit = setTimeout(() => this.#broker?.close(), CLOSING_MS);
    await Promise.allSettled([...this.#underWay, ...held().map(({ archivist }) => archivist.idle())]);
    clearTimeout(limit);
    await this.#broker?.close();
    await Promise.all(held().map(({ ended }) => ended));
  }

  #whyStopped(): string | null {
    if (this.#closing.signal.aborted) return CLOSING;
    if (this.#options.salvageBefore !== undefined) return SALVAGING;
    return this.#broker?.isConnected ? null : UNREACHABLE;
  }

  #whySomeStopped(): string | null {
    const stopped = [...(this.#holdings?.all ?? [])].filter(([, held]) => held.whyWritesStopped !== null);
    if (stopped.length === 0) return null;
    const [name, { whyWritesStopped }] = stopped[0];
    const others = stopped.length > 1 ? ` and ${stopped.length - 1} more` : '';
    return `for dataset ${quote(name)}${others}, ${whyWritesStopped}`;
  }

  #whyNoNew(): string | null {
    const reason = this.#holdings?.creationStatus.whyStopped ?? null;
    return reason && `for new datasets, ${reason}`;
  }

  /** Throws unless the name can be written to now. */
  #holdingsFor(name: string): Holdings {
    const reason = this.#whyStopped();
    const refusal = this.refusalFor(name);
    if (refusal !== null) throw refusal;
    if (reason !== null || this.#holdings === null) throw notApplied(reason ?? UNREACHABLE);
    return this.#holdings;
  }

  /** When the name has no stream, `ifUnused` throws; without it the stream is made. */
  async #submit(name: string, write: Submission, ifUnused: (() => void) | null): Promise<Outcome | null> {
    const holdings = this.#holdingsFor(name);
    const held = this.#arrivals.isBusy(name) ? undefined : holdings.all.get(name);
    const result = held?.submit(write) ?? this.#submitInTurn(holdings, name, write, ifUnused);
    this.#underWay.add(result);
    try {
      const outcome = await result;
      if (outcome instanceof Refusal) throw outcome;
      return outcome;
    } finally {
      this.#underWay.delete(result);
    }
  }

  #submitInTurn(holdings: Holdings, name: string, write: Submission, ifUnused: (() => void) | null): Promise<Result> {
    const find = async (earlierFailure: unknown): Promise<HeldDataset> => {
      if (earlierFailure instanceof Refusal && earlierFailure.code === 'unavailable') throw earlierFailure;
      try {
        if (ifUnused !== null && !holdings.all.has(name) && (await holdings.locate(name)) === null) ifUnused();
        return holdings.all.get(name) ?? (await holdings.create(name));
      } catch (error) {
        throw error instanceof Refusal ? error : holdings.refusalFor(error);
      }
    };
    // The turn ends once the write is submitted, and does not wait for its result.
    const submit = async (earlierFailure: unknown) => ({ result: (await find(earlierFailure)).submit(write) });
    return this.#arrivals.take(submit, name).then(({ result }) => result);
  }
}
