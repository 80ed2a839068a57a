"""t-modules, their morphisms and extensions, the reduction, and Ext."""
