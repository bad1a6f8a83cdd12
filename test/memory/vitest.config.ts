import { defineConfig } from 'vitest/config';

export default defineConfig({
  // These move gigabytes, and read /proc.
  test: { include: ['test/memory/*.test.ts'], testTimeout: 300_000, maxWorkers: 2 },
});
