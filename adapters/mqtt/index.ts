import { requireStreams } from "../../src/core/options.ts";
import type { SinkAdapter } from "../../src/core/sink.ts";
import type { SourceAdapter } from "../../src/core/source.ts";
import { TICKS } from "../../src/core/stream.ts";
import type { WorkerAdapter } from "../../src/core/task.ts";
import { Broker } from "./broker.ts";
import { Dispatcher } from "./dispatcher.ts";
import {
  type BrokerOptions,
  brokerOptions,
  type MqttSinkOptions,
  type MqttSourceOptions,
  sinkOptions,
  sourceOptions,
} from "./options.ts";
import { Publisher } from "./publisher.ts";
import { createSource } from "./source.ts";

const probe = (options: BrokerOptions, rigFolder: string): Promise<string> =>
  Broker.probe(options, rigFolder);

/** A sensor's topic, or a stream of another Wakescope. */
export const mqttSource: SourceAdapter<MqttSourceOptions> = {
  options: sourceOptions,
  create: createSource,
};

/** This run's streams, for other Wakescopes. */
export const mqttSink: SinkAdapter<MqttSinkOptions> = {
  options: sinkOptions,
  isOnByDefault: false,
  check: (options, streams) =>
    requireStreams(
      options.streams ?? [],
      streams.filter(({ name }) => name !== TICKS),
      "streams",
    ),
  open: async (options, context) =>
    new Publisher(
      await Broker.connect(options, context.rigFolder, context.reporter),
      options,
      context,
    ),
  probe,
};

export const mqttWorkers: WorkerAdapter<BrokerOptions> = {
  options: brokerOptions.describe(
    "Hands frames to `wakescope worker` on other computers, through an MQTT broker.",
  ),
  open: async (options, { rigFolder, reporter, local }) =>
    new Dispatcher(
      await Broker.connect(options, rigFolder, reporter),
      options.prefix,
      local,
      reporter,
    ),
  probe,
};
