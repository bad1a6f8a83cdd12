import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('../..', import.meta.url));

const fetched = (debianRelease: string): string =>
  execFileSync('.ci/nats-binary', [debianRelease], { cwd: root, encoding: 'utf8' }).trim();

/** The tests run on each of these. `--project` picks one. */
const NATS_SERVERS = { system: 'nats-server', current: fetched('forky') };

export default defineConfig({
  test: {
    root,
    globalSetup: ['test/cluster/support/require-programs.ts'],
    // Much of the time goes on waiting for elections and timeouts, which needs no processor.
    maxWorkers: 3,
    projects: Object.entries(NATS_SERVERS).map(([name, program]) => ({
      test: {
        name,
        root,
        include: ['test/cluster/**/*.test.ts'],
        // How builds get on with each other does not depend on the server.
        exclude: name === 'current' ? [] : ['test/cluster/released.test.ts'],
        env: { NATS_SERVER: program },
        testTimeout: 240_000,
        hookTimeout: 90_000,
      },
    })),
  },
});
