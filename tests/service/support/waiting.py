"""Waiting for something that another process does."""
import time


def wait_for(check, what="the condition", seconds=60):
    """Returns the first true value of `check()`. The limit only ends a test that has hung."""
    deadline = time.monotonic() + seconds
    while not (value := check()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value
