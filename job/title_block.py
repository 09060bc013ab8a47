"""The job's [report]: what the report is called, and who is to sign it."""

from dataclasses import dataclass

from ..filters.base.options import Options, option


@dataclass(frozen=True)
class TitleBlock(Options):
    title: str = option("", "The report's title. Without one it is named after the model.")
    reference: str = option("", "The number of the part, the drawing or the report.", advanced=True)
    prepared_by: str = option("", "The name on the first line for a signature.")
    checked_by: str = option("", "The name on the second.", advanced=True)
    approved_by: str = option("", "The name on the third.", advanced=True)
