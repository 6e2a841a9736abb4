import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { spawnCli, startCli, command } from "../support/cli.ts";
import { scratch } from "../support/files.ts";

const env = { PAGE: "sesame-page", INFLUX: "sesame-influx", STATION: "sesame-station" };

test("no secret reaches a log, recording, report or page, even from a server that repeats it", async () => {
  const server = createServer(({ headers }, response) =>
    response.writeHead(401).end(`Bad ${headers.authorization}`),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const path = scratch({
    "own.mjs": `export default ({ token }) => ({ channels: [{ name: "a" }], async *read({ now }) {
      yield { time: [now()], values: [[1]] }; throw new Error("no way in with " + token); } });`,
    "rig.yaml": `sources:
  own: { adapter: module, path: own.mjs, options: { token: "\${STATION}" } }
outputs:
  web: { listen: "127.0.0.1:0", token: "\${PAGE}" }
  influx: { url: "http://127.0.0.1:${server.address().port}", database: lab, token: "\${INFLUX}" }`,
  });
  const run = await startCli(["run", path("rig.yaml")], env);
  await expect.poll(() => run.output.stdout).toMatch(/Bad Token \[withheld\]/);
  await expect.poll(() => run.output.stdout).toMatch(/no way in with \[withheld\]/);
  let shown = await (await fetch(`${run.page}/api/status?token=${env.PAGE}`)).text();
  const socket = new WebSocket(`${run.page.replace("http", "ws")}/live?token=${env.PAGE}`);
  socket.on("message", (data) => (shown += data));
  await expect.poll(() => shown).toContain("no way in");
  run.child.kill("SIGINT");
  await run.done;

  const checked = await spawnCli(["check", path("rig.yaml"), "--verbose"], { env }).done;
  expect(checked.stderr).toContain("Bad Token [withheld]");
  await command(["report", run.recording, "--out", join(run.recording, "report.html")]);
  const files = readdirSync(run.recording).map((name) =>
    readFileSync(join(run.recording, name), "latin1"),
  );
  expect(files.filter((text) => text.includes("no way in"))).toHaveLength(2);
  expect(
    [shown, run.output.stdout, run.output.stderr, checked.stdout, checked.stderr, ...files].join(),
  ).not.toContain("sesame");
});
