"""Prefect tasks around the stages. Imports as ``cascade.tasks``."""
