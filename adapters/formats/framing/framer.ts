/** Cuts a stream of bytes into packets. What it finds does not depend on how the bytes are split. */
export interface Framer {
  push(bytes: Uint8Array): void;
  /** The stream has stopped. What it holds is never joined to what comes next. */
  interrupt(): void;
}

export interface FrameListener {
  /** The bytes are the listener's to keep. */
  packet(bytes: Uint8Array): void;
  /** Bytes were left out, for a `reason` that can follow a colon. They stood for `lost` packets. */
  reject(kind: "checksum" | "length" | "noise" | "text", reason: string, lost: number): void;
}
