"""Estimates over a grid of sizes and options, as flat rows."""
