# Loads along a blade over its revolution, for a rotor of the NREL 5MW's size.
# `wakescope simulate flexible`, `rigid` or `flexible-no-gravity` stands in for it.
version: 1
name: blade
rotor: { diameter: 126 m, blades: 3 }
inflow: { speed: 11.4 m/s, density: 1.225 kg/m3 }

sources:
  turbine:
    adapter: udp
    listen: 127.0.0.1:25000
    rate: 20 Hz
    packet:
      fields:
        - { name: step, type: uint32, role: counter }
        - { name: azimuth, type: float32, unit: deg }
        - { name: rotorSpeed, type: float32, unit: rpm }
        - { name: thrust, type: float32, unit: kN }
        - { name: power, type: float32, unit: kW }
        - { name: tipFlap, type: float32, unit: m }
        - { name: tipEdge, type: float32, unit: m }
        # A quantity at a radius in metres. OpenFAST's names, such as AB1N007Fn, also work.
        - { name: Fn@12, type: float32, unit: N/m }
        - { name: Fn@20, type: float32, unit: N/m }
        - { name: Fn@28, type: float32, unit: N/m }
        - { name: Fn@36, type: float32, unit: N/m }
        - { name: Fn@43, type: float32, unit: N/m }
        - { name: Fn@49, type: float32, unit: N/m }
        - { name: Fn@54, type: float32, unit: N/m }
        - { name: Fn@58, type: float32, unit: N/m }
        - { name: Fn@61, type: float32, unit: N/m }
        - { name: Ft@12, type: float32, unit: N/m }
        - { name: Ft@20, type: float32, unit: N/m }
        - { name: Ft@28, type: float32, unit: N/m }
        - { name: Ft@36, type: float32, unit: N/m }
        - { name: Ft@43, type: float32, unit: N/m }
        - { name: Ft@49, type: float32, unit: N/m }
        - { name: Ft@54, type: float32, unit: N/m }
        - { name: Ft@58, type: float32, unit: N/m }
        - { name: Ft@61, type: float32, unit: N/m }
        - { name: Alpha@12, type: float32, unit: deg }
        - { name: Alpha@20, type: float32, unit: deg }
        - { name: Alpha@28, type: float32, unit: deg }
        - { name: Alpha@36, type: float32, unit: deg }
        - { name: Alpha@43, type: float32, unit: deg }
        - { name: Alpha@49, type: float32, unit: deg }
        - { name: Alpha@54, type: float32, unit: deg }
        - { name: Alpha@58, type: float32, unit: deg }
        - { name: Alpha@61, type: float32, unit: deg }
        - { name: AxInd@12, type: float32, unit: "" }
        - { name: AxInd@20, type: float32, unit: "" }
        - { name: AxInd@28, type: float32, unit: "" }
        - { name: AxInd@36, type: float32, unit: "" }
        - { name: AxInd@43, type: float32, unit: "" }
        - { name: AxInd@49, type: float32, unit: "" }
        - { name: AxInd@54, type: float32, unit: "" }
        - { name: AxInd@58, type: float32, unit: "" }
        - { name: AxInd@61, type: float32, unit: "" }

operators:
  blade: { use: bladeMap, input: turbine, tip: [tipFlap, tipEdge] }
  spectrum:
    use: spectrum
    input: turbine
    channels: [tipFlap]
    resolution: 0.05 Hz
    upTo: 2 Hz
    rotorSpeed: rotorSpeed
    modes: { edgewise: 1.08 Hz }
