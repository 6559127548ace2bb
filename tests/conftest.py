import signal

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

matplotlib.use("Agg")
signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell that runs us in the background ignores Ctrl-C.
settings.register_profile(
    "seeded", derandomize=True, max_examples=40, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(params=["numpy", "compiled"])
def backend(request):
    if request.param == "compiled":
        pytest.importorskip("rocket_fft")
    return request.param
