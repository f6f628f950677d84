"""Speed and pool-size measurements. Each module runs as `python -m benchmarks.NAME`."""
