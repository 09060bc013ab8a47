"""Find the packages. setuptools cannot do so by itself where several folders make one package."""

from setuptools import find_namespace_packages, setup

FOLDERS = ("cli", "docs", "filters", "inputs", "job", "kernels", "plugin", "sample_models")

patterns = [*FOLDERS, *(f"{folder}.*" for folder in FOLDERS)]
found = find_namespace_packages(include=patterns, exclude=["*__pycache__*"])
setup(packages=["pvfatigue", *(f"pvfatigue.{name}" for name in found)])
