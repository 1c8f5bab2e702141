from tests.benchmarks.simulated_plant import Conditions, score


def test_the_tracker_holds_on_a_plant_simulated_independently():
    figures = score(Conditions(), rounds=6)
    assert figures["median Rf error"] <= 0.02
    assert figures["worst Rf error"] <= 0.08
    assert figures["wrong states"] == figures["wrong cleanings"] == figures["false dates"] == 0
    # The wandering rate alone makes a date some 12 % uncertain here, however well the past is known.
    assert figures["median date error"] <= 0.18
    assert figures["range covers"] >= 0.7
    assert figures["median width"] <= 0.75
