type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Users' text stays text, and XML has no place for control characters. */
function escaped(text: string): string {
  return text.replace(/\p{Cc}/gu, " ").replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A tenth of a pixel is fine enough. */
export function short(pixels: number): number {
  return Math.round(10 * pixels) / 10;
}

/** `children` are elements. Text goes through `label`. */
export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const list = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined
      ? []
      : ` ${key}="${typeof value === "number" ? short(value) : escaped(value)}"`,
  );
  return `<${name}${list.join("")}>${children.join("")}</${name}>`;
}

export function label(
  text: string,
  x: number,
  y: number,
  anchor: "start" | "middle" | "end",
  attributes: Attributes = {},
): string {
  return element("text", { x, y, "text-anchor": anchor, ...attributes }, escaped(text));
}
