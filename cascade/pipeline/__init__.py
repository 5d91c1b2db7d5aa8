"""Configuration, and the planning and running of stages over the store."""
