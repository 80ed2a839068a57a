"""Classes, morphisms and points over a function field, by one kernel over F_q[t]. See docs/classes.md."""
