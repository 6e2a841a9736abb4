import type { VNode } from "preact";
import type { Link } from "../model/link.ts";
import type { RunModel } from "../model/run-model.ts";
import { alarmsOf, stopReason } from "../model/turbine.ts";

/** What is wrong right now, where it cannot be missed. */
export function Banner({ run, link }: { readonly run: RunModel; readonly link: Link }): VNode {
  return (
    <div class="banner" role="alert">
      {[...new Set(troubles(run, link))].map((text) => (
        <p key={text}>{text}</p>
      ))}
    </div>
  );
}

function troubles(run: RunModel, link: Link): string[] {
  if (run.hasEnded) return [];
  if (!link.isAlive)
    return [link.refusal ?? "No connection to Wakescope. What is shown is old. Reconnecting…"];
  const raised = alarmsOf(run).filter(({ state }) => state === "raised");
  return [stopReason(run) ?? [], raised.map(({ message }) => message), faults(run)].flat();
}

function faults(run: RunModel): string[] {
  return Object.entries(run.health).flatMap(([part, health]) => {
    const alarm = run.log.find(({ type, origin }) => type === "alarm" && origin === part);
    if (health?.faulty && alarm && !health.stale) return `${part}: ${alarm.message}`;
    return health?.stale ? `${part}: no data for ${health.age?.toFixed(0)} s.` : [];
  });
}
