import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    root: fileURLToPath(new URL('../..', import.meta.url)),
    include: ['test/cluster/**/*.test.ts'],
    globalSetup: ['test/cluster/support/require-programs.ts'],
    // Much of the time goes on waiting for elections and timeouts, which needs no processor.
    maxWorkers: 3,
    testTimeout: 240_000,
    hookTimeout: 90_000,
  },
});
