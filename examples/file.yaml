# Plays a recorded series, in any of the formats of docs/formats.md.
version: 1
name: recorded

sources:
  turbine:
    adapter: file
    path: ./turbine.csv # your file; paths start at this file's folder
    speed: 1 # a multiple of real time, or max
    # time: Elapsed  # the time column, if it is not named like "time"
    # rate: 1 kHz    # for a file without one

operators:
  stats: { use: rolling, input: turbine, window: 1 s }
