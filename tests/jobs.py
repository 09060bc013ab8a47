"""Small jobs, run as `pvfatigue run` runs them but with no files written."""

from pathlib import Path

import models
import numpy as np

from pvfatigue.job import pipeline, summary
from pvfatigue.job.file import read_job

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")


def states(**components):
    """(steps, 6) from a list of values for each component that is not zero."""
    steps = max(map(np.size, components.values()))
    return np.column_stack([np.broadcast_to(components.get(c, 0.0), steps) for c in COMPONENTS])


def uniform(cell_data=None, **components):
    """A cube in which every node has that history."""
    meshes = [
        models.cube({"stress": np.tile(state, (models.NODES, 1)).astype(float)}, cell_data)
        for state in states(**components)
    ]
    return models.write_series(meshes)


def judge_file(path):
    stages = read_job(path)
    result, warnings = pipeline.execute(path, stages, pipeline.connect(stages))
    origin = summary.Origin(stages[0].options["file"], stages, warnings, inputs=[])
    return summary.summarise(result, origin) | {"arrays": models.arrays(result)}


def write(file, analysis="[strength]", loading="", material="6061-T6", model=""):
    material = f'material = "{material}"' if material else ""
    text = f'[model]\nfile = "{file}"\n{model}\n[loading]\n{material}\n{loading}\n{analysis}\n'
    Path("job.toml").write_text(text)
    return Path("job.toml")


def judge(*arguments, **options):
    """The summary, with the result's point arrays as "arrays"."""
    return judge_file(write(*arguments, **options))


def outcome(found):
    """The verdict, and then the codes of its doubts."""
    return " ".join([found["verdict"], *sorted({doubt["code"] for doubt in found["doubts"]})])


def least(found):
    first = found["analyses"][0]
    return first.get("min_margin", first.get("min_life"))
