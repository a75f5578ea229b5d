"""The engine alone, through engine_bench.c."""
def measure(bench):
    pass
