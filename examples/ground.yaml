# The ground station of examples/flight.yaml. After a dropout of the link, it gets all that it has missed.
version: 1
name: ground
rotor: { diameter: 114 m, blades: 3 }

sources:
  wind:
    adapter: mqtt
    url: mqtt://127.0.0.1
    node: aircraft
    stream: wind
    rate: 100 Hz
    channels:
      - { name: x, unit: m }
      - { name: y, unit: m }
      - { name: z, unit: m }
      - { name: u, unit: m/s }
      - { name: v, unit: m/s }
      - { name: w, unit: m/s }
      - { name: airspeed, unit: m/s }
      - { name: saturated }
      - { name: outOfRange }

operators:
  encounters: { use: encounters, input: wind, drift: wind, bandwidth: 35 Hz }
  legs: { use: legs, input: wind, encounters: encounters, rotorSpeed: 9.36 rpm, hubHeight: 124 m }
