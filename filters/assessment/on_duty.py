"""An analysis that gives a life, for a duty that is repeated until the part fails."""

from dataclasses import dataclass
from typing import Any, TypeVar

from ...inputs.results.model import Array
from ..loading.history import History, history_of
from .applied_loads import spectrum_loads
from .charts import Loads
from .duty import DutyOptions, duty_of, spectrum_of
from .life import LifeOptions, life_rating, per_repeat
from .on_history import HistoryAnalysis
from .options import CommonOptions
from .rating import Rating


@dataclass(frozen=True)
class OnDutyOptions(DutyOptions, LifeOptions, CommonOptions):
    pass


OptionsT = TypeVar("OptionsT", bound=OnDutyOptions)


class LifeAnalysis(HistoryAnalysis[OptionsT]):
    def applied_weights(self, options: OptionsT, history: History) -> Array | None:
        return duty_of(options, history).weights

    def counts_events(self, options: OptionsT) -> bool:
        return options.cycles == "history"

    def scales_a_step(self, options: OptionsT) -> bool:
        return options.cycles != "history"

    def loads(self, options: OptionsT, data: Any) -> list[Loads]:
        found = super().loads(options, data)
        if options.cycles != "history":
            step = f"step {options.reference_step}" if options.reference_step else "the loaded step"
            title = f"Cycles ({options.cycles}), which scale {step}"
            found.append(spectrum_loads(title, spectrum_of(options)))
        return found

    def rating(self, options: OptionsT, data: Any) -> Rating:
        duty = duty_of(options, history_of(data))
        return life_rating(options, per_repeat(options.life_unit, duty))
