"""What all our filters share: options, messages, and what happens on failure."""

import logging
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar, cast, get_args

from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataObjectTypes
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from ...inputs.doubts import Doubt, DoubtWarning
from ...inputs.errors import FAULT, InputError, error_of
from ...inputs.materials import Material
from ...kernels.runtime.arguments import ArgumentError
from ..mesh import ranks
from ..mesh.datasets import copy_mesh_into, record, set_record
from .display_info import DisplayInfo, results_info
from .option import Option
from .options import Options
from .vtk_algorithm import VtkAlgorithm

ERROR = "fatigue_error"  # a record: why the filter that made this data has failed
INTERRUPTED = "Interrupted."
_LOG = logging.getLogger("pvfatigue")

OptionsT = TypeVar("OptionsT", bound=Options)


class JobTable(NamedTuple):
    """What a job must say in order to repeat a filter."""

    name: str
    options: dict[str, Any]


class Algorithm(VtkAlgorithm, Generic[OptionsT]):
    """A filter whose output is of its input's type. A subclass names the class of its options in
    brackets, as in `class Scale(Algorithm[ScaleOptions])`, and gives `execute`."""

    JOB_TABLE: ClassVar[str] = ""  # its heading in a job file, if a job can have it
    MANUAL: ClassVar[str] = "usage"  # its page of the manual
    INPUTS: ClassVar[int] = 1
    OUTPUTS: ClassVar[Mapping[str, str]] = {"Model": ""}  # each port's type; "" for the input's

    UNLESS_LOADED: ClassVar[tuple[str, ...]] = ()  # options that the input's own loading replaces

    # These two follow from the class in brackets.
    OPTIONS_CLASS: ClassVar[type[Options]] = Options
    OPTIONS: ClassVar[tuple[Option, ...]] = ()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for base in vars(cls).get("__orig_bases__", ()):
            for argument in get_args(base):
                if isinstance(argument, type) and issubclass(argument, Options):
                    cls.OPTIONS_CLASS, cls.OPTIONS = argument, argument.declarations()

    def __init__(self, source: Any = None, **options: Any) -> None:
        super().__init__(
            nInputPorts=self.INPUTS,
            inputType="vtkDataObject",
            nOutputPorts=len(self.OUTPUTS),
        )
        self.given = options
        self.on_progress: Callable[[float], object] | None = None
        self.error = ""  # why the last execution failed
        self.warnings: list[str] = []  # every message, those of doubts too
        self.doubts: list[Doubt] = []  # raised by this execution, whether or not they matter
        self.shown: DisplayInfo = {}  # from `display_info`, on any rank
        self._warned_at = 0
        if source is not None:
            self.SetInputConnection(source.GetOutputPort())

    def set(self, **options: Any) -> None:
        """Change options. The next `run` uses them.

        Args:
            options: by the names that they have in a job file.
        """
        if any(self.given.get(name) != value for name, value in options.items()):
            self.given = self.given | options
            self.Modified()

    def run(self, time: float | None = None) -> Any:
        """Update this filter and those before it. Raises `InputError` if one of them fails.

        Args:
            time: for a reader, the time of the step that is wanted.

        Returns:
            The VTK dataset, or the table, of the first output port.
        """
        if time is None:
            self.Update()
        else:
            self.UpdateTimeStep(time)
        if self.error:
            raise error_of(self.error)
        return self.GetOutputDataObject(0)

    def options(self) -> OptionsT:
        """The options as they are now, checked and with the defaults.

        Returns:
            An object that has each option as an attribute.
        """
        return cast(OptionsT, self.OPTIONS_CLASS.checked(self.given))

    @classmethod
    def name_in_pipeline(cls, given: Mapping[str, Any]) -> str:
        """For ParaView's pipeline browser, when a job with these options is opened."""
        return cls.JOB_TABLE

    @classmethod
    def for_proxy(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """A job's options as a ParaView proxy must get them, since it cannot tell a value that is
        stated from its default."""
        return given

    def own_materials(self) -> list[Material | None]:
        """Those that its options name: the main one, then those of its regions."""
        return []

    def stated(self, name: str) -> bool:
        """Whether the user has set that option, rather than left it at its default."""
        return name in self.given

    def execute(self, request: Any, source: Any, output: Any) -> None:
        raise NotImplementedError

    def job_tables(self) -> list[JobTable]:
        """Those that repeat its last execution."""
        stated = {name: value for name, value in self.given.items() if self.stated(name)}
        return [JobTable(self.JOB_TABLE, stated)] if self.JOB_TABLE else []

    def files_read(self) -> list[Path]:
        """Those that its options do not name one by one."""
        return []

    def execute_within(self, whole: "Algorithm[Any]", request: Any, source: Any) -> Any:
        """Execute as a part of another filter, which gets its messages, its progress and its error.
        Returns the first output."""
        self.take_piece_of(whole)
        self.warnings, self.doubts, self.error = [], [], ""
        self.on_progress = whole.UpdateProgress
        outputs = [source.NewInstance()]
        outputs += [vtkDataObjectTypes.NewDataObject(kind) for kind in [*self.OUTPUTS.values()][1:]]
        for port, output in enumerate(outputs):
            self.GetOutputInformation(port).Set(vtkDataObject.DATA_OBJECT(), output)
        self._guarded(request, source, outputs[0])
        self.on_progress = None
        for message in self.warnings:
            whole.warn(message)
        if self.error:
            raise InputError(self.error)
        return outputs[0]

    def take_piece_of(self, whole: "Algorithm[Any]") -> None:
        """Work on the same piece of the model as that filter."""
        for key in (Pipeline.UPDATE_PIECE_NUMBER(), Pipeline.UPDATE_NUMBER_OF_PIECES()):
            self.GetOutputInformation(0).Set(key, whole.GetOutputInformation(0).Get(key))

    def UpdateProgress(self, fraction: float) -> None:
        if self.GetAbortExecute():
            raise KeyboardInterrupt
        if self.on_progress:
            self.on_progress(fraction)
        super().UpdateProgress(fraction)

    def display_info(self, output: Any) -> DisplayInfo:
        return results_info(output)

    def sees_whole_model(self) -> bool:
        """False on one piece of a model, where it is no fault to find nothing."""
        return bool(self.GetOutputInformation(0).Get(Pipeline.UPDATE_NUMBER_OF_PIECES()) <= 1)

    def refuse_empty_input(self) -> None:
        if self.sees_whole_model():
            raise InputError("The input has no nodes. Check the source or filter before this.")

    def warn(self, message: str | Doubt | Warning) -> None:
        """A note, or a doubt."""
        if isinstance(message, DoubtWarning):
            message = message.doubt
        if isinstance(message, Doubt) and message not in self.doubts:
            self.doubts.append(message)
        if str(message) not in self.warnings:
            self.warnings.append(str(message))

    @contextmanager
    def doubts_apart(self) -> Iterator[list[Doubt]]:
        """The doubts that are raised inside go to a list of their own, and not to `doubts`."""
        outer, self.doubts = self.doubts, []
        try:
            yield self.doubts
        finally:
            self.doubts = outer

    def report(self, warnings: list[str], error: str) -> None:
        """Tell the user how an execution went. An error that `run` raises is not logged too."""
        for message in warnings:
            _LOG.warning(message)

    def _output_type(self, port: int) -> str:
        own = [*self.OUTPUTS.values()][port]
        return own or ("vtkDataObject" if self.INPUTS else "vtkUnstructuredGrid")

    def FillOutputPortInformation(self, port: int, information: Any) -> int:
        information.Set(vtkDataObject.DATA_TYPE_NAME(), self._output_type(port))
        return 1

    def RequestDataObject(self, request: Any, inputs: Any, outputs: Any) -> int:
        source = vtkDataObject.GetData(inputs[0]) if self.INPUTS else None
        output = vtkDataObject.GetData(outputs)
        if self._output_type(0) != "vtkDataObject":
            return 1
        if source is not None and (not output or output.GetClassName() != source.GetClassName()):
            outputs.GetInformationObject(0).Set(vtkDataObject.DATA_OBJECT(), source.NewInstance())
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        source = vtkDataObject.GetData(inputs[0]) if self.INPUTS else None
        output = vtkDataObject.GetData(outputs)
        # A reader runs once for each step, and its warnings add up until it is changed.
        told = self.warnings if not self.INPUTS and self._warned_at == self.GetMTime() else []
        self.warnings, self.doubts, self._warned_at = list(told), [], self.GetMTime()
        upstream_error = "" if source is None else record(source, ERROR) or ""
        self.error = upstream_error
        pieces = self.GetOutputInformation(0).Get(Pipeline.UPDATE_NUMBER_OF_PIECES())
        with ranks.Team(pieces) as team:
            if not upstream_error:
                self._guarded(request, source, output)
            mine = self.warnings[len(told) :], self.display_info(output)
            self.error, reports = team.finish(self.error, mine)
            speaks = not ranks.number()
        self.warnings[len(told) :] = ranks.joint_warnings([own for own, _ in reports])
        self.shown = next(
            (shown for _, shown in reports if shown and not self.error), DisplayInfo()
        )
        if self.error:
            # Returning 0 would leave the filters after this one showing their old, safe-looking
            # fields. A mesh without arrays that carries the error clears them all.
            self.abandon(request)
            for port in range(self.GetNumberOfOutputPorts()):
                vtkDataObject.GetData(outputs, port).Initialize()
            if source is not None and output.GetClassName() == source.GetClassName():
                copy_mesh_into(output, source)
            set_record(output, ERROR, self.error)
        if speaks:
            self.report(self.warnings[len(told) :], "" if upstream_error else self.error)
        return 1

    def abandon(self, request: Any) -> None:
        """Drop whatever a failed execution has left half done."""

    def _guarded(self, request: Any, source: Any, output: Any) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = self._take_warning
            try:
                self.execute(request, source, output)
            except (InputError, ArgumentError) as error:
                self.error = str(error)
            except MemoryError:
                self.error = "Out of memory. Use fewer steps, or extract a part of the model first."
            except KeyboardInterrupt:
                self.error = INTERRUPTED
            except Exception:
                self.error = f"{FAULT}\n{traceback.format_exc()}"

    def _take_warning(
        self, message: Warning | str, category: type[Warning], *_: Any, **__: Any
    ) -> None:
        if category in (UserWarning, DoubtWarning):
            self.warn(message)
