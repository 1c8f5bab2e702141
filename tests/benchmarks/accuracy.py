"""`make accuracy`: how well the tracker does on simulated plants, as a Markdown table."""

from tests.benchmarks.simulated_plant import Conditions, score

PLANTS = {
    "Four readings a day": Conditions(),
    "No film coefficients": Conditions(films_known=False),
    "Twice the sensor noise": Conditions(noise=2),
    "Rate wanders twice as far, for twice as long": Conditions(wander=0.5, wander_days=60),
    "One reading a day": Conditions(readings_a_day=1),
    "One reading a week": Conditions(readings_a_day=1 / 7),
}

if __name__ == "__main__":
    for index, (name, conditions) in enumerate(PLANTS.items()):
        figures = score(conditions, rounds=20, first_seed=1000 * (index + 1))
        if not index:
            print("| Plant |", " | ".join(figure.capitalize().replace("rf", "Rf") for figure in figures), "|")
            print("|---" * (len(figures) + 1) + "|")
        cells = [
            str(value) if isinstance(value, int) else f"{100 * value:.{int(value < 0.1)}f} %"
            for value in figures.values()
        ]
        print(f"| {name} |", " | ".join(cells), "|")
