import { z } from "zod";
import { displayName, quantity, serverUrl } from "../../src/core/options.ts";

const secret = z.string().regex(/^\P{Cc}+$/u, "It is empty, or has a line break in it.");

export const influxOptions = z
  .strictObject({
    url: serverUrl(["http", "https"], "http://127.0.0.1:8086").describe(
      "The server's address, such as http://127.0.0.1:8086.",
    ),
    database: displayName.describe("The database or, in 2.x, the bucket. It must exist."),
    org: displayName.optional().describe("The organisation, in 2.x."),
    token: z
      .union([z.literal(""), secret.regex(/^[ -~]+$/, "A token is plain ASCII.")])
      .optional()
      .describe("For 2.x and 3. Write it as ${VARIABLE}."),
    username: displayName.optional().describe("For 1.x."),
    password: secret.optional().describe("For 1.x. Write it as ${VARIABLE}."),
    interval: quantity("time")
      .refine((seconds) => seconds >= 1e-3, "The least is 1 ms.")
      .prefault("10 ms")
      .describe("Streams over 100 Hz are written as mean, minimum and maximum over this."),
    everySample: z
      .union([z.boolean(), z.array(z.string())], {
        error: "Expected true, false, or a list of streams.",
      })
      .default(false)
      .describe("The fast streams to write sample for sample, or true for all."),
  })
  .describe("Uploads the recording to InfluxDB 1.x, 2.x or 3 while it is written.");

export type InfluxOptions = z.output<typeof influxOptions>;
