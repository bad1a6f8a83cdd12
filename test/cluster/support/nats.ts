import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { freePort, startProgram, until } from './programs.ts';

/** A nats-server on loopback that keeps its port and its data when it is killed and started again. */
export class NatsServer {
  #folder = mkdtempSync(join(tmpdir(), 'rankline-nats-'));
  #stop = null;

  constructor(name, port, settings = '') {
    this.name = name;
    this.address = `127.0.0.1:${port}`;
    this.port = port;
    this.url = `nats://${this.address}`;
    const store = JSON.stringify(join(this.#folder, 'store'));
    const text = `server_name: ${name}\nlisten: "${this.address}"\njetstream { store_dir: ${store} }\n${settings}`;
    writeFileSync(join(this.#folder, 'nats.conf'), text);
  }

  async start() {
    this.#stop ??= await startProgram('nats-server', ['-c', join(this.#folder, 'nats.conf')], 'Server is ready');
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

export async function loneServer(settings = '') {
  return new NatsServer('lone', await freePort(), settings);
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
export async function startNatsCluster() {
  const routePorts = [await freePort(), await freePort(), await freePort()];
  const routes = routePorts.map((port) => `"nats://127.0.0.1:${port}"`).join(', ');
  const servers = [];
  for (const [index, port] of routePorts.entries()) {
    const settings = `cluster { name: test, listen: "127.0.0.1:${port}", routes: [${routes}] }`;
    servers.push(new NatsServer(`nats-${index}`, await freePort(), settings));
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
