import { expect, test } from "vitest";
import { cliJson, command } from "../support/cli.ts";
import { csv, scratch } from "../support/files.ts";
import { recordRun } from "../support/recorded-run.ts";

test("a complaint about a list names the flag that is repeated for it", async () => {
  const table = csv(36, 1, { "azimuth [deg]": (t) => 10 * t, "AB1N001Fn [N/m]": Math.sin });
  const file = scratch({ "a.csv": table })("a.csv");
  const { stderr } = await command(["blade", file, "--quantity", "Fx"]);
  expect(stderr).toContain('--quantity: There is no quantity "Fx"');
});

test("compare lists a quantity once, however many --channel fit it", async () => {
  const run = await recordRun(scratch()());
  const [once] = await cliJson("compare", run, "--channel", "thrust");
  const [twice] = await cliJson("compare", run, "--channel", "thrust", "--channel", "thrus");
  expect(twice.quantities).toEqual(once.quantities);
});
