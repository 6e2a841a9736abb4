import { render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import "uplot/dist/uPlot.min.css";
import type { CampaignList, RunDetails } from "../../../adapters/web/campaign-protocol.ts";
import { useTheme } from "../components/theme.tsx";
import "../styles/page.css";
import "../styles/campaign.css";
import { runPath, useJson } from "./api.ts";
import { RunList } from "./run-list.tsx";
import { RunView } from "./run-view.tsx";

/** The address's fragment names the open run, so that Back and bookmarks work. */
function Campaign(): VNode {
  const [fragment, setFragment] = useState(location.hash);
  useEffect(() => addEventListener("hashchange", () => setFragment(location.hash)), []);
  const [theme, themeButton] = useTheme();
  const id = new URLSearchParams(fragment.slice(1)).get("run");
  const { content, failure } = useJson<CampaignList | RunDetails>(
    id === null ? "/api/runs" : runPath(id),
  );
  if (!content)
    return (
      <p class="splash" role="status">
        {failure ?? "Opening…"} {failure && id !== null && <a href="#">All runs</a>}
      </p>
    );
  return "runs" in content ? (
    <RunList list={content}>{themeButton}</RunList>
  ) : (
    <RunView key={id} details={content} theme={theme}>
      {themeButton}
    </RunView>
  );
}

render(<Campaign />, document.body);
