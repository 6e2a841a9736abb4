import { causeOf, InputError } from "../../core/errors.ts";
import { withoutSecrets } from "../../core/secrets.ts";
import { rowsOf } from "../../core/stream.ts";
import { sleep } from "../../core/time.ts";
import { plural } from "../../core/words.ts";
import type { Feed } from "../../pipeline/feed.ts";
import { Health } from "../../pipeline/health.ts";
import { liveFeed } from "../../pipeline/live-feed.ts";
import { planRun } from "../../pipeline/plan.ts";
import type { Rig } from "../../pipeline/rig/parse.ts";
import { formatTable, print, printJson } from "../terminal.ts";
import { loadRig } from "../wiring.ts";

interface Finding {
  readonly part: string;
  /** A device that is not sending yet is `silent`, which is no mistake of the rig's. */
  readonly status: "ok" | "silent" | "problem";
  readonly message: string;
}

const LISTENING_SECONDS = 1;

export async function check(rigPath: string, { json }: { readonly json?: boolean }): Promise<void> {
  const rig = await loadRig(rigPath);
  const feed = await liveFeed(rig);
  const operators = planRun(rig, feed.streams).operators.map(({ stream }): Finding => ({
    part: stream.name,
    status: "ok",
    message: `${stream.producer} of ${stream.inputs.join(", ")}`,
  }));
  const findings = [
    ...(await probeSources(rig, feed)),
    ...operators,
    ...(await probeOutputs(rig)),
  ].map((own) => ({ ...own, message: withoutSecrets(own.message, rig.secrets) }));
  const problems = findings.filter(({ status }) => status === "problem");

  if (json) printJson({ ok: problems.length === 0, findings });
  else
    print(
      `${rigPath} is a valid rig.\n${formatTable(findings.map(({ part, status, message }) => [`  ${status}`, part, message]))}`,
    );
  if (problems.length > 0)
    throw new InputError(
      problems.map(({ part, message }) => `${rigPath}: ${part}: ${message}`).join("\n"),
    );
}

/** Opens the sources as a run would, and listens for a moment. */
async function probeSources(rig: Rig, feed: Feed): Promise<Finding[]> {
  const reports: Finding[] = [];
  const health = new Health(rig, feed.clock, (part, { type, message }) => {
    if (type === "alarm") reports.push({ part, status: "problem", message });
  });
  const stopping = new AbortController();
  const rows = new Map<string, number>();
  try {
    const connections = await feed.open({
      health,
      stopping: stopping.signal,
      untilRoom: () => sleep(0),
    });
    await feed.probe?.();
    const timer = setTimeout(() => stopping.abort(), LISTENING_SECONDS * 1e3);
    await feed.play((name, item) => rows.set(name, (rows.get(name) ?? 0) + rowsOf(item)));
    clearTimeout(timer);
    return [...connections].flatMap(([part, description]): Finding[] => {
      const count = rows.get(part) ?? 0;
      const noun =
        feed.streams.find(({ name }) => name === part)?.kind === "block" ? "sample" : "frame";
      const message = `${description}; ${count > 0 ? plural(count, noun) : "nothing"} in ${LISTENING_SECONDS} s`;
      return [
        { part, status: count > 0 ? "ok" : "silent", message },
        ...reports.filter((report) => report.part === part),
      ];
    });
  } finally {
    await feed.close();
  }
}

function probeOutputs(rig: Rig): Promise<Finding[]> {
  return Promise.all(
    [...rig.outputs, ...(rig.workers ? [rig.workers] : [])].map(
      ({ name: part, definition, options }) =>
        definition.probe(options, rig.folder).then(
          (message): Finding => ({ part, status: "ok", message }),
          (error: unknown): Finding => ({ part, status: "problem", message: `${causeOf(error)}.` }),
        ),
    ),
  );
}
