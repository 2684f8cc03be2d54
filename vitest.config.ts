import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Vitest would leave a core idle.
    maxWorkers: '100%',
    // Tests start real brokers, browsers and child processes. These limits catch a hang; they measure nothing.
    testTimeout: 480_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 150_000, interval: 100 }, requireAssertions: true },
  },
});
