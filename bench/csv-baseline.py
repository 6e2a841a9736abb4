"""The NumPy side of bench/campaign.ts. Prints the median seconds for reading a table, as JSON."""
import json
import sys
import timeit

import numpy as np

times = timeit.repeat(lambda: np.loadtxt(sys.argv[1], delimiter=",", skiprows=1), repeat=5, number=1)
print(json.dumps({"loadtxt": float(np.median(times))}))
