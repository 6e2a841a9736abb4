import { readTemplate, writeRig } from "../templates.ts";
import { print, printJson } from "../terminal.ts";

export async function init(
  template: string,
  { out, json }: { readonly out: string; readonly json?: boolean },
): Promise<void> {
  await writeRig(out, await readTemplate(template));
  if (json) printJson({ rig: out });
  else print(`Wrote ${out}. Edit it, then:\n  wakescope check ${out}\n  wakescope run ${out}`);
}
