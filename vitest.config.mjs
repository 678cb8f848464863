import { defineConfig } from 'vitest/config';

export default defineConfig({
  // No test is timed. The limit only ends one that hangs.
  test: { include: ['test/**/*.test.ts'], testTimeout: 240_000, hookTimeout: 240_000, maxWorkers: 2 },
});
