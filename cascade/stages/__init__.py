"""The stages: plain functions from input folders and settings to one output folder."""
