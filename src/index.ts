// The library. Every export here is a promise to keep it: see docs/library.md.

export { readSeries } from "../adapters/file/open.ts";
export { readField } from "../adapters/file/read.ts";
export type { ReadOptions } from "../adapters/formats/registry.ts";
export type { Series } from "../adapters/formats/series/series.ts";
export { openRecording } from "../adapters/recording/reader.ts";
export {
  type Replay,
  type ReplayOptions,
  type RunOptions,
  startReplay,
  startRun,
} from "./cli/wiring.ts";
export type { Block, Channel } from "./core/block.ts";
export { type Command, Refusal } from "./core/command.ts";
export { InputError } from "./core/errors.ts";
export type { Ending, LogEvent, RunEvent } from "./core/events.ts";
export type { Field } from "./core/field.ts";
export type { RecordedItem, Recording } from "./core/recording.ts";
export type { RunInfo } from "./core/sink.ts";
export type { Item, StreamInfo } from "./core/stream.ts";
export type { OperatorModule, Samples, SourceModule } from "./core/user-module.ts";
export type { AlarmsEvent } from "./operators/alarms.ts";
export type { EncounterEvent } from "./operators/encounters.ts";
export type { LegEvent } from "./operators/legs.ts";
export type { FrameTagsEvent } from "./operators/frame-tags.ts";
export type { PerformanceMapEvent } from "./operators/performance-map.ts";
export type { PhaseAverageEvent } from "./operators/phase-average.ts";
export type { SpectrumEvent } from "./operators/spectrum-bank.ts";
export type { ControlCommand } from "./pipeline/control/commands.ts";
export { rolling, type RollingOptions } from "./operators/rolling.ts";
export type { VorticesEvent } from "./operators/vortices.ts";
export type { Run } from "./pipeline/run.ts";
export type { ConvergenceEvent, MeanFieldEvent } from "./operators/mean-flow.ts";
export type { VortexStatisticsEvent } from "./operators/vortex-statistics.ts";
export type { VortexTracksEvent } from "./operators/vortex-tracks.ts";
export { criteriaOf, type Criterion, type CriterionOptions } from "./vortex/criteria.ts";
export { type FindOptions, findVortices } from "./vortex/find.ts";
export { readTracks } from "../adapters/file/read-tracks.ts";
export type { Tracks } from "./core/tracks.ts";
export type { BladeMapEvent } from "./operators/blade-map.ts";
export type { WakeEvent, WakeVolumeEvent } from "./operators/wake-events.ts";
export type { Vortex } from "./vortex/vortex.ts";
