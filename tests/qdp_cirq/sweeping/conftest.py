import pytest

from qdp_cirq.common import parallel


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    """Another process would spend seconds on its imports."""
    monkeypatch.setattr(parallel, "cores", lambda: 1)
