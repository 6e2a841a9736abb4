import type { ComponentChildren, VNode } from "preact";
import { clockText } from "../model/format.ts";
import type { RunModel } from "../model/run-model.ts";

interface HeaderProps {
  readonly run: RunModel;
  readonly isAlive: boolean;
  readonly children: ComponentChildren;
}

export function Header({ run, isAlive, children }: HeaderProps): VNode {
  const { name, replayOf, startTime } = run.hello;
  const state = run.hasEnded
    ? "ended"
    : !isAlive
      ? "offline"
      : replayOf === undefined
        ? "live"
        : "replay";
  return (
    <header>
      <img src="/icon.svg" alt="Wakescope" />
      <div class="identity">
        <h1>{name}</h1>
        <p>
          {replayOf === undefined
            ? `started ${new Date(startTime).toLocaleString()}`
            : `replay of ${replayOf}`}
        </p>
      </div>
      <span class="state" data-state={state} role="status">
        {state}
      </span>
      <span class="clock" title="Time since the run's start">
        {clockText(run.time)}
      </span>
      {children}
    </header>
  );
}
