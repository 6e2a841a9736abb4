# Finds the vortices in PIV frames as they are exported.
version: 1
name: piv

sources:
  piv:
    adapter: folder
    path: ./piv-export # paths start at this file's folder
    existing: read # or skip the frames that are there at the start
    # pattern: B*.dat
    # rate: 15 Hz  # without it, or a time in the files, frames are timed by their arrival

operators:
  tip: { use: vortices, input: piv }
