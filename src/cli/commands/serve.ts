import { endianness } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import closeWithGrace from 'close-with-grace';
import { Refusal } from '../../base/errors.ts';
import { CLOSING_MS } from '../../base/limits.ts';
import { buildApp } from '../../http/app.ts';
import type { App } from '../../http/route.ts';
import type { ServiceOptions } from '../../service/options.ts';
import { Service } from '../../service/service.ts';
import { type Command, Failure } from '../command.ts';
import { addDemoDatasets } from '../demo.ts';
import { SERVE_FLAGS, type ServeSettings, serveSettings } from '../serve-settings.ts';
import { describeFlags } from '../settings-reader.ts';
import { tuneRuntime } from '../tune-runtime.ts';

export const serve: Command = {
  summary: 'Run the service',
  help: `Usage: rankline serve [flags]

${describeFlags(SERVE_FLAGS)}

Each flag is also a variable: --data-dir is RANKLINE_DATA_DIR.
RANKLINE_WRITE_TOKENS and RANKLINE_READ_TOKENS (comma-separated, or in a file named by ..._FILE) turn on bearer tokens.

Example:
  rankline serve --port 9000 --data-dir /var/lib/rankline --max-memory 4gb`,

  async run(args): Promise<number> {
    const settings = serveSettings(args, process.env);
    if (endianness() !== 'LE') throw new Failure('Rankline runs only on little-endian processors.');
    const service = await makeService({ ...settings.app, runtime: tuneRuntime() }, settings.cluster);
    const { logger } = service;
    const { drainMs } = settings;
    const app = buildApp(service, settings.app);
    const stop = closeWithGrace({ delay: drainMs + CLOSING_MS * 3, logger: false }, async ({ signal, err }) => {
      // After a broken invariant nothing more may be written, least of all a snapshot.
      if (err !== undefined) return logger.fatal({ err }, 'crashed');
      logger.info({ signal }, 'stopping');
      if (signal === 'SIGTERM' && service.phase === 'serving' && drainMs > 0) {
        service.isDraining = true;
        await sleep(drainMs);
      }
      await app.close();
      logger.info('stopped');
    });
    try {
      const url = await listen(app, settings.host, settings.port);
      logger.info({ url }, 'listening');
      await service.open();
      if (settings.demo) await addDemoDatasets(service);
      logger.info({ url, datasets: service.datasets().length, maxMemory: service.budget.limitBytes }, 'ready');
      return 0;
    } catch (error) {
      if (service.phase === 'closing') return 0;
      stop.uninstall();
      await app.close();
      throw error instanceof Refusal ? new Failure(error.message) : error;
    }
  },
};

async function makeService(options: ServiceOptions, cluster: ServeSettings['cluster']): Promise<Service> {
  if (cluster === null) return new Service(options);
  // A single node never loads the NATS client.
  const { JetStreamLog } = await import('../../storage/jetstream/jetstream-log.ts');
  return new Service(options, (parts) => new JetStreamLog(parts, cluster));
}

async function listen(app: App, host: string, port: number): Promise<string> {
  await app.ready();
  try {
    return await app.listen({ host, port });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE')
      throw new Failure(`Port ${port} is in use on ${host}; stop what has it, or pass another --port.`);
    if (code === 'EACCES') throw new Failure(`This user may not listen on port ${port}; pass a --port above 1023.`);
    throw new Failure(`Cannot listen on ${host} port ${port} (${code ?? message}); check --host.`);
  }
}
