"""Someone who sits at the English console with a data file at hand."""

import re

from poverka.record.outline import every_step


def given(data, address):
    for name, number in re.findall(r"([^.\[\]]+)|\[(\d+)\]", address):
        if isinstance(data, dict):
            data = data.get(name) if name else list(data.values())[int(number) - 1]
        elif isinstance(data, list):
            data = data[int(number) - 1] if int(number) <= len(data) else None
    return data


def paths_in(data, path=""):
    yield path
    for row in data if isinstance(data, list) else [data]:
        for key, value in row.items() if isinstance(row, dict) else ():
            yield from paths_in(value, f"{path}.{key}".lstrip("."))


class Verifier:
    def __init__(self, method, data, **sets):
        """`sets` has the composition to type for a repeat."""
        self.data, self.sets, paths = data, sets, set(paths_in(data))
        self.labels = {step.title.en for step in every_step(method.outline.steps) if step.path and step.path in paths}

    def reply(self, card):
        """The line to type; None at the last screen of a run."""
        if re.search("Finish,|Finish with|cannot be judged", card):
            return None
        if "countdown" in card or "/skip cuts" in card:
            return "/skip"
        if "Enter takes all as shown" in card:
            lines = re.findall(r"^ +(\d+) (?:.* · )?(.*?) — ", re.sub(r"\n {3,}(?![ \d])", " ", card), re.M)
            return " ".join(number for number, label in lines if label in self.labels)
        if "usual answers" in card:
            return ""
        if "list them all in one line" in card:
            return self.sets.get(card.partition("\n")[0].split()[-1], "")
        if "The reason, for the record" in card:
            return "1"
        address = card.partition("\n")[0].split()[-1]
        value = given(self.data, address)
        if "Correct or confirm?" in card:
            assert address == "date", card
            return "1"
        if row := re.search(r"(\d+): add it\?", card):
            value = len(value or ()) >= int(row[1])
        elif "part of this verification?" in card:
            value = value is not None
        elif "yes, all of it" in card:
            items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
            assert all(items), card
            value = True
        return {None: "", True: "yes", False: "no"}[value] if value is None or isinstance(value, bool) else str(value)
