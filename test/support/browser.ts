import { chromium } from "playwright-core";
import { expect, onTestFinished, type TestContext } from "vitest";
import { needProgram } from "./needs.ts";

/** A page in real Chromium. The test fails if it throws, or asks for anything beyond loopback. */
export async function newPage(context: TestContext) {
  const executablePath = needProgram(context, "chromium", "chromium-browser", "google-chrome");
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--enable-unsafe-swiftshader", "--disable-quic"],
  });
  const page = await browser.newPage({
    viewport: { width: 1280, height: 800 },
    colorScheme: "dark",
  });
  const problems: string[] = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on(
    "console",
    (message) => /Content.Security/.test(message.text()) && problems.push(message.text()),
  );
  page.on(
    "request",
    (request) => new URL(request.url()).hostname !== "127.0.0.1" && problems.push(request.url()),
  );
  onTestFinished(async () => {
    await browser.close();
    expect(problems).toEqual([]);
  });
  return page;
}
