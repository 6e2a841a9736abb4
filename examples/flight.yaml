# The computer on board: a five-hole probe and an autopilot, behind a turbine. docs/flight.md explains it.
# `wakescope simulate flight` stands in for the aircraft.
version: 1
name: flight
rotor: { diameter: 114 m, blades: 3 }

sources:
  pressures:
    adapter: tcp # or serial, with path and baudRate in place of listen
    listen: 127.0.0.1:25010
    rate: 100 Hz
    frame: { sync: "AA 55", length: uint8, checksum: crc16-ccitt }
    packet:
      fields:
        - { name: step, type: uint16, role: counter }
        - { name: centre, type: float32, unit: Pa }
        - { name: top, type: float32, unit: Pa }
        - { name: bottom, type: float32, unit: Pa }
        - { name: right, type: float32, unit: Pa }
        - { name: left, type: float32, unit: Pa }
        - { name: static, type: float32, unit: Pa }
  autopilot:
    adapter: mavlink
    listen: 127.0.0.1:14550 # or path: /dev/ttyACM0, or connect: HOST:5760
    rate: 50 Hz

operators:
  probe:
    use: probe
    input: pressures
    calibration: flight-probe.json # the simulator's; `wakescope calibrate probe` makes yours
    range: [-550 Pa, 550 Pa]
    staticPressure: static
    temperature: 15 °C
  wind:
    use: wind
    input: probe
    with: autopilot
    leverArm: [1.1 m, 0 m, 0.05 m] # forward, right, down
    delay: 20 ms
    turbine: { latitude: 53.62, longitude: 8.06 }
  encounters: { use: encounters, input: wind, drift: wind, bandwidth: 35 Hz }
  legs: { use: legs, input: wind, encounters: encounters, rotorSpeed: 9.36 rpm, hubHeight: 124 m }

outputs:
  # Back to the ground station, over the autopilot's link.
  mavlink: { listen: 127.0.0.1:14550, streams: [encounters, legs] }
  # For the page on the ground (`wakescope init ground`):
  # mqtt: { url: "mqtt://ground", node: aircraft, streams: [wind] }
