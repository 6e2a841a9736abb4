import { execSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { tryInstalled } from "../../bench/install.ts";
import { packageFile } from "../../src/core/package-files.ts";
import { scratch } from "../support/files.ts";

// Offline. `npm run bench -- install` does the same with npm itself, from a tarball and from git.
test("what is packed works outside the checkout, with its stated dependencies alone", async () => {
  const path = scratch({ "package.json": '{ "type": "module" }' });
  const listing = execSync("npm pack --dry-run --ignore-scripts --json", {
    cwd: packageFile(""),
    encoding: "utf8",
    stdio: "pipe",
  });
  const files: string[] = JSON.parse(listing)[0].files.map((file) => file.path);
  for (const file of files) cpSync(packageFile(file), path("node_modules/wakescope", file));
  const { dependencies } = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));
  for (const name of [...Object.keys(dependencies), "@types/node"]) {
    mkdirSync(dirname(path("node_modules", name)), { recursive: true });
    symlinkSync(packageFile(join("node_modules", name)), path("node_modules", name), "junction");
  }
  const { page, vortices } = await tryInstalled(
    path(),
    packageFile("node_modules/typescript/bin/tsc"),
  );
  expect([page, vortices]).toEqual([expect.stringContaining("<title>Wakescope"), 1]);
  expect(files).toEqual(
    expect.arrayContaining([
      "dashboards/grafana/json/mowito-dic-health.json",
      "examples/wakescope.service",
      "rig.schema.json",
    ]),
  );
  expect(files.filter((file) => /^(dist\/bench|test)\//.test(file))).toEqual([]);
}, 120_000);
