"""The DAG of each recipe, and the schedule. Imports as ``cascade.flows``."""
