"""Run a job, and write its outputs."""

from pathlib import Path

from ..filters.base.outputs import prepare
from ..inputs import signals
from ..inputs.text import read_text
from ..job import pipeline
from ..job.file import read_job, title_block_of
from ..job.outputs import OUTPUTS, with_companions, write_outputs
from ..job.summary import Origin, Summary
from .jobs import parallel


def run_job(job: Path, out: Path, ranks: int = 1) -> Summary:
    stages, title_block, job_text = read_job(job), title_block_of(job), read_text(job)
    filters = pipeline.connect(stages)
    filters[-1].UpdateInformation()
    signals.stop_if_asked()
    model, *others = (step.files_read() for step in filters)
    named = [file for stage in stages for file in stage.files]
    named += [file for files in others for file in files]
    inputs = with_companions([job.absolute(), *model, *named])
    prepare(out, OUTPUTS, inputs)
    if ranks > 1:
        del filters  # the ranks read the model themselves
        result, messages = parallel.execute(job, ranks, out)
    else:
        result, messages = pipeline.execute(job, stages, filters)
    origin = Origin(
        model=stages[0].options["file"],
        stages=stages,
        warnings=messages,
        inputs=inputs,
        job_text=job_text,
        job_file=job,
        title_block=title_block,
    )
    return write_outputs(result, origin, out)
