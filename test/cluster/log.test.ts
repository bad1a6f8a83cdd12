import { onTestFinished } from 'vitest';
import { JetStreamLog } from '../../src/storage/jetstream/jetstream-log.ts';
import { logSuite } from '../storage/log-suite.ts';
import { loneServer } from './support/nats.ts';

const FORMS = {
  JetStream: {},
  'often trimmed JetStream': { trim: 'on', tuning: { snapshotBytes: 1000, trimDelayMs: 0 } },
};

for (const [form, options] of Object.entries(FORMS)) {
  logSuite(form, {
    isDurable: true,
    async newStore() {
      const server = await loneServer();
      onTestFinished(() => server.remove());
      const access = { servers: [(await server.start()).address] };
      return (parts) => new JetStreamLog({ ...parts, limitBytes: Infinity }, { access, ...options });
    },
  });
}
