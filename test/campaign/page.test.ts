import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { newPage } from "../support/browser.ts";
import { cliJson, command, startCli } from "../support/cli.ts";
import { scratch } from "../support/files.ts";
import { HOSTILE, recordRun } from "../support/recorded-run.ts";

test("a campaign's run is found, sought, zoomed, played, reviewed and reported, and users' text stays text", async (context) => {
  const [page, path] = [
    await newPage(context),
    scratch({ "runs/broken/segment-000001.mcap": "no" }),
  ];
  await recordRun(path("runs"), { name: "other" });
  const folder = await recordRun(path("runs"), { name: HOSTILE });
  const server = await startCli(["campaign", path("runs"), "--listen", "127.0.0.1:0"]);
  await page.goto(server.page);
  await expect.poll(() => page.getByRole("alert").textContent()).toContain("broken");
  await page.getByLabel("Filter the runs").fill("-cmd");
  await expect
    .poll(() => page.locator("tbody tr").allTextContents())
    .toEqual([expect.stringContaining(`baseline · DIC · ${HOSTILE}`)]);
  await page.locator("tbody a").click();

  const [reading, frame] = [
    () => page.locator(".card .value b").nth(1).textContent(),
    () => page.locator(".frame").getAttribute("data-frame"),
  ];
  await expect.poll(reading).toBe("59999");
  await page.getByLabel("Time in the run").fill("12.5");
  await expect.poll(async () => [await reading(), await frame()]).toEqual(["12500", "B10.dat"]);
  await page.getByRole("button", { name: "DIC", exact: true }).click();
  for (let step = 0; step < 6; step++) await page.getByLabel("Zoom in").click();
  await expect
    .poll(async () => [await page.locator("output").textContent(), await reading()])
    .toEqual(["4.88 ms shown", "40002"]);
  await page.getByRole("group", { name: "Charts" }).press("ArrowRight");
  await expect.poll(reading).toBe("40004");
  for (const width of [768, 1024]) {
    await page.setViewportSize({ width, height: 768 });
    const tooWide = await page
      .locator("html, aside, .panel, .cards, .vortices")
      .evaluateAll((all) =>
        all.filter((own) => own.scrollWidth > own.clientWidth).map((own) => own.className),
      );
    expect(tooWide).toEqual([]);
  }
  await page.getByLabel("Speed", { exact: true }).selectOption("100×");
  await page.getByRole("button", { name: "Play" }).click();
  await expect.poll(frame).toBe("B50.dat");

  await page.getByRole("combobox", { name: "Verdict" }).selectOption("bad");
  await page.getByLabel("Note on the run").fill(`Laser off ${HOSTILE}`);
  await page.getByRole("button", { name: "Save" }).click();
  await expect.poll(() => page.locator("header .state").textContent()).toBe("bad");
  const [{ runs }] = await cliJson("campaign", folder, "--no-web");
  expect(runs).toMatchObject([
    { id: basename(folder), verdict: "bad", review: { note: `Laser off ${HOSTILE}` } },
  ]);

  const save = async (click: Promise<void>, name: string) =>
    (await Promise.all([page.waitForEvent("download"), click]))[0].saveAs(path(name));
  await save(page.getByRole("link", { name: "Report" }).click(), "report.html");
  await page.route("**/report.html", (route) => route.fulfill({ path: path("report.html") }));
  await page.goto(`${server.page}/report.html`);
  expect([await page.title(), await page.locator("img").count()]).toEqual([HOSTILE, 0]);
  expect(await page.locator("main").textContent()).toContain(
    `The run is bad, as reviewed. Laser off ${HOSTILE}`,
  );
  await save(page.getByRole("button", { name: "Save SVG" }).last().click(), "figure.svg");
  expect(readFileSync(path("figure.svg"), "utf8")).toMatch(/^<svg xmlns=.*&lt;img src=x/s);
});

test("no request leads out of the folder, and beyond loopback there has to be a token", async () => {
  const path = scratch();
  const [, secret] = [await recordRun(path("runs")), await recordRun(path("secret"))];
  const { page } = await startCli(["campaign", path("runs"), "--listen", "127.0.0.1:0"]);
  const outside = await fetch(
    `${page}/api/runs/${encodeURIComponent(`../secret/${basename(secret)}`)}`,
  );
  const foreign = await fetch(`${page}/api/runs`, {
    headers: { origin: "http://elsewhere.invalid" },
  });
  expect([outside.status, foreign.status, (await fetch(`${page}/api/runs/%`)).status]).toEqual([
    400, 403, 400,
  ]);
  expect(await command(["campaign", path("runs"), "--listen", "0.0.0.0:0"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("WAKESCOPE_TOKEN"),
  });
});
