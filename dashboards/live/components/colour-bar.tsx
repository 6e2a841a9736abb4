import type { VNode } from "preact";
import { figure } from "../../../src/core/words.ts";
import { cssGradient } from "../../figures/colour-maps.ts";
import type { Colouring } from "../../figures/colouring.ts";
import { niceTicks } from "../../figures/ticks.ts";

export function ColourBar({
  colouring: { map, low, high },
  label,
}: {
  readonly colouring: Colouring;
  readonly label: string;
}): VNode {
  return (
    <div
      class="colour-bar"
      role="img"
      aria-label={`${label}, from ${figure(low)} to ${figure(high)}`}
    >
      {label}
      <i style={{ background: cssGradient(map) }}>
        {niceTicks(low, high, 4).map((tick) => (
          <b key={tick} style={{ left: `${(100 * (tick - low)) / (high - low)}%` }}>
            {Math.abs(tick) >= 1e5 ? tick.toExponential().replace("+", "") : figure(tick)}
          </b>
        ))}
      </i>
    </div>
  );
}
