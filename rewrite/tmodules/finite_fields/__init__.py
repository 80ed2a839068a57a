"""Over a finite K, on FLINT's types: Frobenius, Hom and Ext^1 as modules over F_q[t]."""
