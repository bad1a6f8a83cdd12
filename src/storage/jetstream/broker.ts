import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type JetStreamClient, type JetStreamManager, jetstreamManager } from '@nats-io/jetstream';
import {
  AuthorizationError,
  connect,
  credsAuthenticator,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';
import { Refusal } from '../../base/errors.ts';
import type { Logger } from '../log.ts';
import { reasonOf } from './faults.ts';
import type { NatsAccess, Tuning } from './options.ts';

export const RETRY_MS = 250;
export const UNREACHABLE = 'NATS cannot be reached';

/** Like a sleep, but ends early and quietly when the signal is aborted. */
export async function rest(ms: number, signal: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => {});
}

/** The connection to NATS, which mends itself for as long as it takes. */
export class Broker {
  readonly connection: NatsConnection;
  readonly manager: JetStreamManager;
  readonly client: JetStreamClient;
  readonly tuning: Tuning;
  readonly #closing = new AbortController();
  #isConnected = true;

  /** Waits for a server to be there. Rejects if it refuses the credentials, or the signal is aborted. */
  static async connect(access: NatsAccess, tuning: Tuning, logger: Logger, signal: AbortSignal): Promise<Broker> {
    for (let lastReason = ''; !signal.aborted; await rest(RETRY_MS, signal)) {
      try {
        const connection = await connect(connectionOptions(access));
        const manager = await jetstreamManager(connection, { checkAPI: false, timeout: tuning.requestMs });
        return new Broker(connection, manager, tuning, logger);
      } catch (error) {
        if (error instanceof AuthorizationError) {
          throw new Refusal('unavailable', 'NATS refused the credentials; check --nats and --nats-creds.');
        }
        const reason = reasonOf(error);
        if (reason !== lastReason) logger.warn({ servers: access.servers, reason }, 'waiting for NATS');
        lastReason = reason;
      }
    }
    throw new Refusal('unavailable', 'The service is shutting down.');
  }

  private constructor(connection: NatsConnection, manager: JetStreamManager, tuning: Tuning, logger: Logger) {
    this.connection = connection;
    this.manager = manager;
    this.client = manager.jetstream();
    this.tuning = tuning;
    // Every dataset listens to it.
    setMaxListeners(0, this.closed);
    logger.info({ server: connection.getServer(), version: this.serverVersion }, 'connected to NATS');
    void this.#watch(logger);
  }

  get isConnected(): boolean {
    return this.#isConnected;
  }

  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  /** Empty between connections. */
  get serverVersion(): string {
    return this.connection.info?.version ?? '';
  }

  /** Repeats a request until it succeeds, its error is final, or patience runs out. */
  async persist<Result>(request: () => Promise<Result>, isFinal?: (error: unknown) => boolean): Promise<Result> {
    const deadline = performance.now() + this.tuning.patienceMs;
    for (;;) {
      try {
        if (!this.#isConnected) throw new Error(UNREACHABLE);
        return await request();
      } catch (error) {
        if (isFinal?.(error) || this.closed.aborted || performance.now() > deadline) throw error;
      }
      await rest(RETRY_MS, this.closed);
    }
  }

  close(): Promise<void> {
    this.#closing.abort();
    this.#isConnected = false;
    return this.connection.close();
  }

  async #watch(logger: Logger): Promise<void> {
    for await (const status of this.connection.status()) {
      if (status.type === 'error') logger.warn({ reason: reasonOf(status.error) }, 'NATS reported an error');
      if (status.type !== 'disconnect' && status.type !== 'reconnect') continue;
      this.#isConnected = status.type === 'reconnect';
      if (this.#isConnected) logger.info({ server: status.server, version: this.serverVersion }, 'connected to NATS');
      else logger.warn({ server: status.server }, 'disconnected from NATS');
    }
  }
}

function connectionOptions({ servers, user, password, token, credentials, tls }: NatsAccess): NodeConnectionOptions {
  return {
    name: 'rankline',
    servers: [...servers],
    user,
    pass: password,
    token,
    ...(credentials !== undefined && { authenticator: credsAuthenticator(Buffer.from(credentials)) }),
    ...(tls !== undefined && { tls }),
    timeout: 5000,
    // Left alone, the client gives up after ten tries or two refusals, and takes minutes to notice a silent server.
    maxReconnectAttempts: -1,
    ignoreAuthErrorAbort: true,
    reconnectTimeWait: RETRY_MS,
    pingInterval: 2000,
    maxPingOut: 3,
    noAsyncTraces: true,
  };
}
