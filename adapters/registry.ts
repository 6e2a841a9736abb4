import type { SinkAdapter } from "../src/core/sink.ts";
import type { SourceAdapter } from "../src/core/source.ts";
import { fileSource } from "./file/index.ts";
import { folderSource } from "./folder/index.ts";
import { recordingSink } from "./recording/index.ts";
import { udpSource } from "./udp/index.ts";
import { webSink } from "./web/index.ts";

export const SOURCES: Record<string, SourceAdapter> = {
  udp: udpSource,
  folder: folderSource,
  file: fileSource,
};

/** In the order in which they are written to: the recording comes first. */
export const SINKS: Record<string, SinkAdapter> = {
  recording: recordingSink,
  web: webSink,
};
