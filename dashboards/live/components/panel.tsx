import type { ComponentChildren, VNode } from "preact";
import type { StreamInfo } from "../../../src/core/stream.ts";
import { reading } from "../model/format.ts";
import type { Link } from "../model/link.ts";
import type { Snapshot } from "../model/run-model.ts";
import type { View } from "../model/view.ts";
import { CommandButton } from "./command-button.tsx";

/** What every panel of a view is given. */
export interface PanelProps {
  readonly stream: StreamInfo;
  readonly snapshot: Snapshot;
  readonly view: View;
  /** A recorded run has none, and takes no commands. */
  readonly link?: Link;
  /** Why what it shows is not current, if it is not. */
  readonly stale: string | undefined;
}

export interface PanelBoxProps extends Pick<PanelProps, "stream" | "link" | "stale"> {
  readonly title: string;
  readonly note?: string;
  readonly tools?: ComponentChildren;
  readonly isWide?: boolean;
  /** Of several panels of one stream, only one needs the button. Default: if the stream can be reset. */
  readonly hasReset?: boolean;
  readonly children: ComponentChildren;
}

export function Panel({
  stream,
  link,
  stale,
  title,
  note,
  tools,
  isWide,
  hasReset = "reset" in (stream.actions ?? {}),
  children,
}: PanelBoxProps): VNode {
  return (
    <article
      class={isWide ? "card wide" : "card"}
      data-stream={stream.name}
      data-stale={stale !== undefined && stale !== "paused"}
    >
      <div class="title">
        <h2>
          {title} {stale && <mark>{stale}</mark>} <small>{note}</small>
        </h2>
        {tools}
        {hasReset && link && (
          <CommandButton
            link={link}
            command={{ target: stream.name, action: "reset" }}
            label="Reset"
            question="Start afresh?"
          />
        )}
      </div>
      {children}
    </article>
  );
}

export type FigureRow = readonly [label: string, value: number | undefined, unit?: string];

export function Figures({ rows }: { readonly rows: readonly FigureRow[] }): VNode {
  return (
    <dl class="figures">
      {rows.map(([label, value, unit]) => (
        <div key={label} data-figure={label}>
          <dt>{label}</dt>
          <dd>
            <b>{reading(value, 3)}</b> {unit}
          </dd>
        </div>
      ))}
    </dl>
  );
}
