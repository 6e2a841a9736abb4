# One tip vortex in frames that are locked to one phase: its jitter, its mean, and when to stop.
# `wakescope simulate bert` stands in for the camera.
version: 1
name: bert
rotor: { diameter: 3 m, blades: 3 }
inflow: { speed: 6.5 m/s, density: 1.2 kg/m3 }

sources:
  piv: { adapter: folder, path: ./piv-export, rate: 5 Hz }

operators:
  tip: { use: vortices, input: piv }
  tracks: { use: vortexTracks, input: tip, phase: 40 deg, rotorSpeed: 180 rpm }
  statistics: { use: vortexStatistics, input: tracks }
  means: { use: meanFlow, input: piv, tracks: tracks, precision: 1 % }
