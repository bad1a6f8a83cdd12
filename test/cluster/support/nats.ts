import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { deployed } from './nginx.ts';
import { freePort, PROGRAM_ENVIRONMENT, startProgram, until } from './programs.ts';

export const NATS_SERVER = process.env.NATS_SERVER ?? 'nats-server';
export const NATS_VERSION = execFileSync(NATS_SERVER, ['-v'], { env: PROGRAM_ENVIRONMENT, encoding: 'utf8' })
  .trim()
  .replace('nats-server: v', '');
/** Whether it is of the series that deploy/cluster runs, or a later one. */
export const IS_RECOMMENDED =
  NATS_VERSION.localeCompare(/image: nats:([\d.]+)/.exec(deployed('compose.yaml'))[1], 'en', { numeric: true }) > 0;
/** The setting came with 2.10. */
export const HAS_SYNC_INTERVAL = !NATS_VERSION.startsWith('2.9.');

/** A nats-server on loopback that keeps its port and its data when it is killed and started again. */
export class NatsServer {
  #folder = mkdtempSync(join(tmpdir(), 'rankline-nats-'));
  #stop = null;
  #head;

  constructor(name, port, settings = '', jetstream = '') {
    this.name = name;
    this.address = `127.0.0.1:${port}`;
    this.port = port;
    this.url = `nats://${this.address}`;
    this.#head = `server_name: ${name}\nlisten: "${this.address}"\n${settings}`;
    this.configure(jetstream);
  }

  /** Sets more of the `jetstream` block, from the next start on. */
  configure(jetstream) {
    const store = JSON.stringify(join(this.#folder, 'store'));
    const sync = HAS_SYNC_INTERVAL ? 'sync_interval: always' : '';
    const text = `${this.#head}\njetstream {\nstore_dir: ${store}\n${sync}\n${jetstream}\n}`;
    writeFileSync(join(this.#folder, 'nats.conf'), text);
  }

  /** From the next start on. */
  replaceSetting(old, text) {
    const path = join(this.#folder, 'nats.conf');
    writeFileSync(path, readFileSync(path, 'utf8').replace(old, text));
  }

  async start() {
    this.#stop ??= await startProgram(NATS_SERVER, ['-c', join(this.#folder, 'nats.conf')], 'Server is ready');
    return this;
  }

  async kill(signal = 'SIGKILL') {
    await this.#stop?.(signal);
    this.#stop = null;
  }

  async remove() {
    await this.kill();
    rmSync(this.#folder, { recursive: true, force: true });
  }
}

export async function loneServer(settings = '', jetstream = '') {
  return new NatsServer('lone', await freePort(), settings, jetstream);
}

/** A client of its own, to look at streams and to tamper with them. */
export async function administer(servers) {
  const connection = await connect({
    servers: servers.map(({ address }) => address),
    maxReconnectAttempts: -1,
    reconnectTimeWait: 100,
  });
  const manager = await jetstreamManager(connection, { checkAPI: false, timeout: 2000 });
  return { connection, streams: manager.streams, consumers: manager.consumers, client: manager.jetstream() };
}

/** Three servers, once they can place a stream on all of them. */
export async function startNatsCluster(jetstream = '') {
  const routePorts = [await freePort(), await freePort(), await freePort()];
  const routes = routePorts.map((port) => `"nats://127.0.0.1:${port}"`).join(', ');
  const servers = [];
  for (const [index, port] of routePorts.entries()) {
    const settings = `cluster { name: test, listen: "127.0.0.1:${port}", routes: [${routes}] }`;
    servers.push(new NatsServer(`nats-${index}`, await freePort(), settings, jetstream));
  }
  let admin = null;
  const remove = async () => {
    await admin?.connection.close();
    await Promise.all(servers.map((server) => server.remove()));
  };
  try {
    for (const server of servers) await server.start();
    admin = await administer(servers);
    await until(() => admin.streams.add({ name: 'probe', num_replicas: 3 }));
  } catch (error) {
    await remove();
    throw error;
  }
  return { servers, admin, remove, urls: servers.map(({ url }) => url).join(',') };
}
