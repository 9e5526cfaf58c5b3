"""The instruments of a run: setting its sources, reading its meters, and leaving them safe (docs/bench.md)."""
