# A row of tip vortices, in two windows and at 21 phases that the frames' names tell, as in B00007_ph018_w1.dat.
# `wakescope simulate metu` or `metu-winglet` stands in for the camera.
version: 1
name: metu
rotor: { diameter: 0.94 m, blades: 3 }
inflow: { speed: 11.5 m/s, density: 1.2 kg/m3 }

sources:
  piv: { adapter: folder, path: ./piv-export, rate: 15 Hz }

operators:
  # If both windows were exported with the same coordinates, put this before the rest:
  # placed: { use: prepare, input: piv, shifts: { _w2: [0.205, 0] } }
  tip: { use: vortices, input: piv }
  tracks: { use: vortexTracks, input: tip, phaseAfter: ph, rotorSpeed: 1348 rpm, rotorX: 0 }
  statistics: { use: vortexStatistics, input: tracks }
  means: { use: meanFlow, input: piv, tracks: tracks }
