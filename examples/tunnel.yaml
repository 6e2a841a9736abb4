# A wind-tunnel rig: turbine signals from a dSPACE box, and PIV frames from a folder.
# `wakescope simulate tunnel` stands in for both.
version: 1
name: mowito-dic
rotor: { diameter: 0.58 m, blades: 3 }
inflow: { speed: 4 m/s, density: 1.2 kg/m3 }

sources:
  turbine:
    adapter: udp
    listen: 127.0.0.1:25000 # 0.0.0.0:25000 to hear a box on the network
    rate: 10 kHz
    packet:
      byteOrder: big
      # In the order in which the model sends them. The counter gives the time, and shows loss.
      fields:
        - { name: step, type: uint32, role: counter }
        - { name: rotorSpeed, type: float32, unit: rpm }
        - { name: pitch, type: float32, unit: deg }
        - { name: thrust, type: float32, unit: N }
        - { name: torque, type: float32, unit: Nm }
  piv:
    adapter: folder
    path: ./piv-export # paths start at this file's folder
    rate: 4 Hz # for frames that carry no time of their own

operators:
  stats: { use: rolling, input: turbine, window: 1 s }
  tip: { use: vortices, input: piv }

outputs:
  recording: { folder: runs } # one subfolder per run
  web: { listen: 127.0.0.1:8080 } # or: web: false
