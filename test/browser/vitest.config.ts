import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/browser/**/*.test.ts'],
    // One worker, so that every file shares one browser and one server.
    fileParallelism: false,
    isolate: false,
    globalSetup: ['test/browser/global-setup.ts'],
    testTimeout: 180_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 40_000, interval: 50 } },
  },
});
