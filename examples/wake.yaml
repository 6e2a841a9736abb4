# Does the next turbine get more power? Particle tracks and a PIV plane behind MoWiTO-0.6, with
# and without dynamic induction control. `wakescope simulate wake` stands in for all of it.
# Nothing is sent until someone arms it. Read docs/control.md before you connect a real turbine.
version: 1
name: mowito-wake
rotor: { diameter: 0.58 m, blades: 3 }
inflow: { speed: 4 m/s, density: 1.2 kg/m3 }

sources:
  turbine:
    adapter: udp
    listen: 127.0.0.1:25000
    rate: 2 kHz
    packet:
      fields:
        - { name: step, type: uint32, role: counter }
        - { name: rotorSpeed, type: float32, unit: rpm }
        - { name: pitch, type: float32, unit: deg }
        - { name: strain, type: float32, unit: V }
        - { name: current, type: float32, unit: A }
        - { name: hall, type: boolean, unit: "" } # once per revolution
        - { name: camera, type: boolean, unit: "" } # at each exposure
        - { name: heartbeat, type: uint32, unit: "" } # of the last set-point that the box took
  # Both systems are on the camera's trigger. Its rate is no multiple of the pitch's or the rotor's.
  piv: { adapter: folder, path: ./piv-export, rate: 3.1 Hz }
  tracks: { adapter: folder, kind: tracks, path: ./track-export, rate: 3.1 Hz, patience: 0.5 s }

control:
  send: { adapter: udp, to: 127.0.0.1:25001 }
  feedback: { input: turbine, heartbeat: heartbeat, staleAfter: 1 s }
  limits: { pitch: [4 deg, 18 deg], pitchRate: 30 deg/s, rotorSpeed: 1000 rpm, pitchError: 3 deg }
  safePitch: 15 deg
  watchdog: 1 s
  torque: { powerCoefficient: 0.37, tipSpeedRatio: 5.5 } # Q = KΩ²
  repeat: true
  cases:
    - { name: baseline, mean: 9 deg, duration: 20 s }
    - { name: St 0.24, mean: 10 deg, amplitude: 2 deg, strouhal: 0.24, duration: 40 s }
    - { name: St 0.19, mean: 10 deg, amplitude: 2 deg, strouhal: 0.19, duration: 40 s }

operators:
  locked: { use: phase, input: turbine, pulse: hall, speed: rotorSpeed }
  loads:
    use: condition
    input: locked
    channels:
      - { name: moment, from: strain, calibration: { gain: 0.35, offset: -0.14 }, unit: Nm }
  rotor:
    use: performance
    input: loads
    moment: moment
    arm: 0.45 m
    towerDrag: 3 %
    rotorSpeed: rotorSpeed
    current: current
    generatorConstant: 0.04 Nm/A
  joined: { use: join, input: rotor, with: [control], maxGap: 0.2 s }

  trackTags:
    use: frameTags
    input: tracks
    with: joined
    trigger: camera
    channels:
      - rotorPhase
      - control.phase
      - control.case
      # These three name a case, and the next two give the actuator disc and the array's power.
      - control.mean
      - control.amplitude
      - control.frequency
      - thrustCoefficient
      - powerCoefficient
  wake:
    use: wake
    input: tracks
    tags: trackTags
    bin: 50 mm
    overlap: 50 %
    leastCount: 2
    pitchBins: 6
    rotorBins: 3

  tip: { use: vortices, input: piv, model: scully }
  planeTags: { use: frameTags, input: piv, with: joined, trigger: camera }
  leapfrog: { use: leapfrog, input: tip, tags: planeTags }
