import type { VNode } from "preact";

/** What is wrong, where it cannot be missed. */
export function Banner({ texts }: { readonly texts: readonly string[] }): VNode {
  return (
    <div class="banner" role="alert" tabIndex={0}>
      {[...new Set(texts)].map((text) => (
        <p key={text}>{text}</p>
      ))}
    </div>
  );
}
