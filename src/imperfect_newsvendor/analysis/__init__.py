"""Sweeps, many scenarios, simulation and fitting."""
