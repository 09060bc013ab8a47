"""Keep a Python trace fit to be replayed. All of this does nothing unless one is being recorded."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMTrace

from ..panel import FACE


def _recorder() -> Any:
    return sys.modules.get("paraview.smtrace") if vtkSMTrace.GetActiveTracer() else None


@contextmanager
def untraced(*lines: str) -> Iterator[None]:
    """The trace gets these lines, which must do the same, in place of the single steps."""
    block = None
    if recorder := _recorder():
        with suppress(recorder.Untraceable):  # inside a step that is traced as a whole
            if lines:
                recorder._create_trace_item_internal("TraceText", ["\n".join(lines)])
        with suppress(recorder.Untraceable):
            block = recorder._create_trace_item_internal("BlockTraceItems")
    try:
        yield
    finally:
        del block  # it blocks for as long as it lives


def traced_name(source: Any) -> str:
    """The trace's variable for it."""
    if recorder := _recorder():
        with suppress(recorder.Untraceable):
            return str(recorder.Trace.get_accessor(recorder.sm._getPyProxy(source)))
    return ""


def leave_out_faces(source: Any, _: str) -> None:
    """At Apply a trace takes every property that has changed, and scripts have no faces."""
    recorder = _recorder()
    if recorder and recorder.Trace.has_accessor(proxy := recorder.sm._getPyProxy(source)):
        accessor = recorder.Trace.get_accessor(proxy)
        accessor.OrderedProperties = [
            helper
            for helper in accessor.OrderedProperties
            if not helper.get_object().GetXMLName().startswith(FACE)
        ]
