import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The time goes to npm, and depends on its cache and the network.
  test: { include: ['test/package/*.test.ts'], testTimeout: 120_000, hookTimeout: 600_000 },
});
