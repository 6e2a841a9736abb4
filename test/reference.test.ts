import { expect, test } from "vitest";
import { type Key, rigSections } from "./support/rig-keys.ts";

const INTRODUCTION = `# Rig reference

Every key of [a rig](rig.md), as \`npm test -- --update\` writes them from the schemas. A source is named under
\`adapter\`, an operator under \`use\`, and the control's link under \`send.adapter\`. A quantity is text with
its unit, such as \`10 kHz\`. \`fields[].name\` is the key \`name\` of each entry in the list \`fields\`.`;

const cell = (text: string) => text.replaceAll("|", "\\|").replace(/\$\{\w+\}/g, "`$&`");
const rowOf = ({ path, takes, byDefault, description = "" }: Key) =>
  `| ${[`\`${path}\``, takes, byDefault, description].map(cell).join(" | ")} |`;

test("the rig reference is current, and explains every key", async () => {
  const sections = rigSections();
  const firstWith = new Map<string, string>();
  const anchor = (title: string) => `#${title.toLowerCase().replaceAll(" ", "-")}`;
  const texts = sections.map(({ title, description, keys }) => {
    // A large group of keys that several parts share, such as a packet's, stands once.
    const rows = keys
      .filter(({ path }) => !path.includes("."))
      .flatMap((key) => {
        const inner = [
          ...new Set(
            keys
              .filter(({ path }) => path.split(/[.[]/)[0] === key.path && path !== key.path)
              .map(rowOf),
          ),
        ];
        const first = inner.length > 4 ? firstWith.get(inner.join()) : undefined;
        if (first) return rowOf({ ...key, takes: `as in [${first}](${anchor(first)})` });
        firstWith.set(inner.join(), title);
        return [rowOf(key), ...inner];
      });
    const table = [
      "| Key | Takes | Default | Meaning |",
      "| --- | --- | --- | --- |",
      ...rows,
    ].join("\n");
    return [`## ${title}`, description ?? [], table].flat().join("\n\n");
  });
  const contents = sections.map(({ title }) => `[${title}](${anchor(title)})`).join(" · ");
  await expect(`${[INTRODUCTION, contents, ...texts].join("\n\n")}\n`).toMatchFileSnapshot(
    "../docs/reference.md",
  );
  const unexplained = sections.flatMap(({ title, keys }) =>
    keys.filter(({ description }) => !description).map(({ path }) => `${title}: ${path}`),
  );
  expect(unexplained).toEqual([]);
});
