"""What a design says about the parts to be ordered for it."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class PartChoice:
    """The duty of one element's part, and the part itself once it is chosen."""

    material: str = ""


@dataclass(frozen=True, kw_only=True)
class TitleBlock:
    company: str = ""
    project: str = ""
    part_number: str = ""
    revision: str = ""
    date: str = ""
