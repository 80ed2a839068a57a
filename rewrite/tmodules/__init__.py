"""The mathematics of one t-module: validation, blocks, slopes, the action of F_q[t], and series."""
