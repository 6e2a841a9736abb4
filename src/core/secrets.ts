/** The keys of a rig that hold secrets. */
export const SECRET_KEYS = ["token", "password"];

/** Blanking a shorter one would garble other words, and so give it away. */
const LEAST_LENGTH = 4;

/** Those at any depth of some options. */
export function secretsIn(options: unknown): string[] {
  if (typeof options !== "object" || options === null) return [];
  return Object.entries(options).flatMap(([key, value]) =>
    SECRET_KEYS.includes(key) && typeof value === "string" ? value : secretsIn(value),
  );
}

/** For text from elsewhere, which may repeat what it was sent. */
export function withoutSecrets(text: string, secrets: readonly string[]): string {
  return secrets
    .filter(({ length }) => length >= LEAST_LENGTH)
    .reduce((rest, secret) => rest.replaceAll(secret, "[withheld]"), text);
}
