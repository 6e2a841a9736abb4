# The demo of docker-compose.yml: the simulated tunnel, shown in Grafana and published over MQTT.
version: 1
name: mowito-dic
rotor: { diameter: 0.58 m, blades: 3 }
inflow: { speed: 4 m/s, density: 1.2 kg/m3 }

sources:
  turbine:
    adapter: udp
    listen: 127.0.0.1:25000
    rate: 10 kHz
    packet:
      fields:
        - { name: step, type: uint32, role: counter }
        - { name: rotorSpeed, type: float32, unit: rpm }
        - { name: pitch, type: float32, unit: deg }
        - { name: thrust, type: float32, unit: N }
        - { name: torque, type: float32, unit: Nm }
  piv: { adapter: folder, path: ./piv-export, rate: 4 Hz }

operators:
  stats: { use: rolling, input: turbine, window: 1 s }
  tip: { use: vortices, input: piv }

outputs:
  web: { listen: "0.0.0.0:8080", token: "${WAKESCOPE_TOKEN}" }
  influx: { url: "http://influxdb:8086", org: lab, database: wakescope, token: "${INFLUX_TOKEN}" }
  mqtt:
    url: mqtt://mosquitto:1883
    username: wakescope
    password: "${MQTT_PASSWORD}"
    node: tunnel
    streams: [stats, tip, events]
