import pytest


@pytest.fixture
def without_assessments(monkeypatch):
    """For tests of the reader alone, most of whose time would otherwise go on assessing two readings."""
    monkeypatch.setattr("equipment.fouling.assessments.refresh", lambda ids: None)
    monkeypatch.setattr("equipment.fouling.readings.first_assessments", lambda *given: None)
