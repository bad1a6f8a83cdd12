import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';

const LOOKS_PER_STALL = 4;
const SOCKET_TABLES = ['/proc/net/tcp', '/proc/net/tcp6'];
const ROW = /^ *\d+: \w+:(\w{4}) \w+:(\w{4}) \w+ (\w{8}):/gm;

/**
 * Calls `cut` once a reader has taken nothing for `stallMs`.
 *
 * Linux asks for more only when a third of a socket's buffer, megabytes, has been sent, which takes a slow reader
 * minutes. So while nothing is asked for, this looks at how much the kernel still holds.
 */
export class StallWatch {
  readonly #timer: NodeJS.Timeout;
  #idleLooks = 0;
  #unsent: string | undefined;

  constructor(socket: Socket | null, stallMs: number, cut: () => void) {
    const look = async (): Promise<void> => {
      const unsent = socket === null ? undefined : await unsentBytes(socket);
      if (this.#unsent !== undefined && unsent !== this.#unsent) this.#idleLooks = 0;
      else if (++this.#idleLooks >= LOOKS_PER_STALL) cut();
      this.#unsent = unsent;
    };
    this.#timer = setInterval(look, stallMs / LOOKS_PER_STALL);
  }

  noteProgress(): void {
    this.#idleLooks = 0;
    this.#unsent = undefined;
    this.#timer.refresh();
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}

let reading: Promise<Map<number, string>> | null = null;

/** As text that changes when they do. Undefined where the system does not tell. */
async function unsentBytes({ localPort = 0, remotePort = 0 }: Socket): Promise<string | undefined> {
  // All that look meanwhile share one reading.
  reading ??= readSocketTables().finally(() => {
    reading = null;
  });
  return (await reading).get(localPort * 65_536 + remotePort);
}

async function readSocketTables(): Promise<Map<number, string>> {
  const byPorts = new Map<number, string>();
  for (const path of SOCKET_TABLES) {
    for (const [, local, remote, unsent] of (await readFile(path, 'latin1').catch(() => '')).matchAll(ROW)) {
      const ports = Number.parseInt(local + remote, 16);
      byPorts.set(ports, (byPorts.get(ports) ?? '') + unsent);
    }
  }
  return byPorts;
}
