"""knockpy's Lasso filter at FDR 0.2. Prints, for each run, its seconds and then the selected columns from 0.

usage: knockpy_lasso.py DATA.csv CONSTRUCTION RUNS      (the target is the column y)
"""
import sys
import time

import knockpy
import numpy as np
import pandas as pd

table = pd.read_csv(sys.argv[1])
y = table.pop("y").to_numpy()
for run in range(int(sys.argv[3])):
    np.random.seed(run)
    start = time.perf_counter()
    knockoffs = knockpy.KnockoffFilter(ksampler="gaussian", fstat="lasso", knockoff_kwargs={"method": sys.argv[2]})
    selected = knockoffs.forward(X=table.to_numpy(), y=y, fdr=0.2)
    print(time.perf_counter() - start, *np.flatnonzero(selected))
