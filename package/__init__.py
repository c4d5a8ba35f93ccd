"""The installed package. Its subpackages are the folders beside this one in the repository."""

from . import firmware as firmware  # it forwards the import paths of earlier releases
