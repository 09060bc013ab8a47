"""Between VTK datasets and NumPy."""

import json
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkStringArray

from ...inputs.results.model import Array

# Our reader's record: file, stress_unit, length_unit, stress; the step's kind, time and frequency.
MODEL = "fatigue_model"


def blocks(data: Any) -> list[Any]:
    """The dataset itself, or the leaves of a composite one; only those that have points."""
    if data is None:
        return []
    found = [data]
    if data.IsA("vtkCompositeDataSet"):
        found, leaf = [], data.NewIterator()
        while not leaf.IsDoneWithTraversal():
            found.append(leaf.GetCurrentDataObject())
            leaf.GoToNextItem()
    return [block for block in found if block.IsA("vtkDataSet") and block.GetNumberOfPoints()]


def block_names(data: Any) -> list[list[str]]:
    """For each block: its name, and those of the groups it is in."""
    parts = blocks(data)
    names: dict[int, list[str]] = {id(part): [] for part in parts}  # a dataset may have no hash
    if data.IsA("vtkDataObjectTree"):
        node = data.NewTreeIterator()
        node.VisitOnlyLeavesOff()
        node.InitTraversal()
        while not node.IsDoneWithTraversal():
            name = node.HasCurrentMetaData() and node.GetCurrentMetaData().Get(data.NAME())
            if name:
                for leaf in blocks(node.GetCurrentDataObject()):
                    names[id(leaf)].append(name)
            node.GoToNextItem()
    return [names[id(part)] for part in parts]


def copy_into(target: Any, source: Any) -> Any:
    """A shallow copy that can take new arrays without touching the source."""
    target.ShallowCopy(source)
    if source.IsA("vtkCompositeDataSet"):
        leaf = source.NewIterator()
        while not leaf.IsDoneWithTraversal():
            block = leaf.GetCurrentDataObject()
            target.SetDataSet(leaf, copy_into(block.NewInstance(), block))
            leaf.GoToNextItem()
    return target


def copy_mesh_into(target: Any, source: Any) -> None:
    """The points and the cells, with no arrays but those that mark ghosts."""
    for holder in (copy_into(target, source), *blocks(target)):
        holder.GetFieldData().Initialize()
    for part in blocks(target):
        for attributes in (part.GetPointData(), part.GetCellData()):
            ghosts = attributes.GetArray(attributes.GhostArrayName())
            attributes.Initialize()
            if ghosts:
                attributes.AddArray(ghosts)


def array_of(attributes: Any, name: str) -> Array | None:
    array = attributes.GetArray(name)
    return None if array is None else vtk_to_numpy(array)


def joined(parts: list[Any], name: str) -> Array:
    """A point array that all these blocks have, end to end."""
    arrays = [vtk_to_numpy(part.GetPointData().GetArray(name)) for part in parts]
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def array_names(attributes: Any) -> list[str | None]:
    return [attributes.GetArrayName(k) for k in range(attributes.GetNumberOfArrays())]


def add_array(attributes: Any, name: str, values: Array, components: tuple[str, ...] = ()) -> None:
    if values.dtype.kind == "U":
        array = vtkStringArray()
        for text in values.tolist():
            array.InsertNextValue(text)
    else:
        values = np.ascontiguousarray(values, values.dtype.newbyteorder("="))
        array = numpy_to_vtk(values.reshape(len(values), int(np.prod(values.shape[1:]))))
    array.SetName(name)
    for index, component in enumerate(components):
        array.SetComponentName(index, component)
    attributes.AddArray(array)


def fill_table(table: Any, columns: dict[str, Array]) -> None:
    table.Initialize()
    for name, values in columns.items():
        add_array(table.GetRowData(), name, np.asarray(values))


def set_record(data: Any, name: str, value: object) -> None:
    """Keep JSON in the field data of a dataset and of its blocks, where other filters pass it on.

    It is stored as bytes because meshio cannot open a file that holds a string array.
    """
    text = as_record(value)
    for holder in (data, *blocks(data)):
        add_array(holder.GetFieldData(), name, text)


def as_record(value: object) -> Array:
    return np.frombuffer(json.dumps(value).encode(), np.uint8).copy()


def field_array(data: Any, name: str) -> Array | None:
    """That of the dataset, or else of the first block that has it."""
    for holder in (data, *blocks(data)):
        array = array_of(holder.GetFieldData(), name)
        if array is not None:
            return array
    return None


def record(data: Any, name: str) -> Any:
    text = field_array(data, name)
    return None if text is None else json.loads(text.astype(np.uint8).tobytes())
