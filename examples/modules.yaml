# A source and an operator of your own: a weather station that answers HTTP, and the air's density.
version: 1
name: weather

sources:
  station:
    adapter: module
    path: ./weather-station.mjs
    options:
      # This address holds its own answer. Put your station's in its place.
      url: 'data:application/json,{"temperature": 21.5, "pressure": 1013.2}'

operators:
  air: { use: module, path: ./air-density.mjs, input: station }
  stats: { use: rolling, input: air, window: 10 s }
