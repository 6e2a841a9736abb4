import { defineConfig } from "vitest/config";

/** These drive real-time rigs whose alarms would notice a busy neighbour, so they run alone. */
const REAL_TIME = [
  "test/scenarios/{control,endings,flight,machines,page,replay,wake}.test.ts",
  "test/adapters/{folder,serial,udp}.test.ts",
  "test/dashboards/grafana.test.ts",
];

const project = (name, groupOrder, test) => ({
  extends: true,
  test: { name, sequence: { groupOrder }, ...test },
});

export default defineConfig({
  test: {
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 25 } },
    projects: [
      project("together", 1, { include: ["test/**/*.test.ts"], exclude: REAL_TIME, maxWorkers: 2 }),
      project("alone", 2, { include: REAL_TIME, maxWorkers: 1 }),
    ],
  },
});
