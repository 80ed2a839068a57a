"""The reduction of biderivations: one plan, and the evaluators that run it."""
