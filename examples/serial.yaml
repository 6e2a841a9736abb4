# Two serial devices: one that sends binary frames, and one that sends lines of text.
# `wakescope ports` lists the ports, with the serial numbers of USB adapters.
version: 1

sources:
  turbine:
    adapter: serial
    path: /dev/ttyUSB0 # or COM3; or serialNumber: A50285BI, which follows the adapter to any socket
    baudRate: 230400
    rate: 1 kHz
    frame: { sync: "AA 55", length: uint8, checksum: crc16-ccitt }
    packet:
      fields:
        - { name: step, type: uint16, role: counter }
        - { name: rotorSpeed, type: float32, unit: rpm }
        - { name: pitch, type: float32, unit: deg }
  weather:
    adapter: serial # or tcp, with connect: HOST:PORT in place of the path
    path: /dev/ttyUSB1
    baudRate: 9600
    rate: 10 Hz
    lines: # such as 4.02,21.5
      fields:
        - { name: windSpeed, unit: m/s }
        - { name: temperature, unit: °C }

operators:
  stats: { use: rolling, input: turbine, window: 1 s }
