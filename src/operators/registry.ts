import type { Field } from "../core/field.ts";
import type { Task } from "../core/task.ts";
import { alarmsOperator } from "./alarms.ts";
import { bladeMapOperator } from "./blade-map.ts";
import { conditionOperator } from "./condition.ts";
import { decimateOperator } from "./decimate.ts";
import type { OperatorDefinition } from "./definition.ts";
import { encountersOperator } from "./encounters.ts";
import { frameTagsOperator } from "./frame-tags.ts";
import { joinOperator } from "./join.ts";
import { leapfrogOperator } from "./leapfrog.ts";
import { legsOperator } from "./legs.ts";
import { meanFlowOperator } from "./mean-flow.ts";
import { moduleOperator } from "./module.ts";
import { orderSpectrumOperator } from "./order-spectrum.ts";
import { performanceMapOperator } from "./performance-map.ts";
import { performanceOperator } from "./performance.ts";
import { phaseAverageOperator } from "./phase-average.ts";
import { phaseOperator } from "./phase.ts";
import { prepareOperator } from "./prepare.ts";
import { probeOperator } from "./probe.ts";
import { rollingOperator } from "./rolling.ts";
import { spectrumOperator } from "./spectrum.ts";
import { trackingOperator } from "./tracking.ts";
import { vortexStatisticsOperator } from "./vortex-statistics.ts";
import { vortexTracksOperator } from "./vortex-tracks.ts";
import { FIND_VORTICES, vorticesOperator } from "./vortices.ts";
import { wakeOperator } from "./wake.ts";
import { windOperator } from "./wind.ts";

export const OPERATORS: Record<string, OperatorDefinition> = {
  rolling: rollingOperator,
  vortices: vorticesOperator,
  join: joinOperator,
  condition: conditionOperator,
  decimate: decimateOperator,
  performance: performanceOperator,
  performanceMap: performanceMapOperator,
  phase: phaseOperator,
  phaseAverage: phaseAverageOperator,
  frameTags: frameTagsOperator,
  spectrum: spectrumOperator,
  orderSpectrum: orderSpectrumOperator,
  tracking: trackingOperator,
  alarms: alarmsOperator,
  prepare: prepareOperator,
  vortexTracks: vortexTracksOperator,
  vortexStatistics: vortexStatisticsOperator,
  meanFlow: meanFlowOperator,
  probe: probeOperator,
  wind: windOperator,
  encounters: encountersOperator,
  legs: legsOperator,
  wake: wakeOperator,
  leapfrog: leapfrogOperator,
  bladeMap: bladeMapOperator,
  module: moduleOperator,
};

/** What `wakescope worker` can be asked to do. Each takes a field and gives JSON. */
export const FIELD_TASKS: readonly Task<Field, unknown>[] = [FIND_VORTICES];
