"""Why a reading is left out of the trend."""

from enum import IntFlag, auto


class Flag(IntFlag):
    """In order of precedence: a reading with several is counted under its first."""

    OUT_OF_SERVICE = auto()
    IMPOSSIBLE = auto()
    MISSING = auto()
    FROZEN = auto()
    IMBALANCE = auto()
    SMALL_DT = auto()
    SPIKE = auto()

    @property
    def slug(self) -> str:
        return str(self.name).lower()


DESCRIPTIONS = {
    "out_of_service": ("Out of service", "a flow is far below its design or usual value"),
    "impossible": ("Impossible", "the temperatures cross, a side runs backwards, or a value is out of all range"),
    "missing": ("Missing values", "too little is known to close the heat balance"),
    "frozen": ("Frozen sensor", "a sensor that normally moves is stuck on one value"),
    "imbalance": ("Heat imbalance", "the two sides disagree on the duty, which points to a meter or a leak"),
    "small_dt": ("ΔT too small", "the temperature differences are too small for the sensors to resolve"),
    "spike": ("Spike", "the reading is far from both those before it and those after it"),
}


def flag_names(flags: int) -> list[str]:
    return [flag.slug for flag in Flag(flags)]
