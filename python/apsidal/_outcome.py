"""What a test asserts."""

import os
from dataclasses import dataclass
from typing import Literal

Status = Literal["passed", "undecided", "failed"]


@dataclass(frozen=True, repr=False)
class Outcome:
    """It prints as the command's report, and is true only if it is `ok`."""

    status: Status
    text: str

    @property
    def ok(self) -> bool:
        """Whether all passed. If not, the report is printed under pytest, which would cut it short in an assertion."""
        if self.status != "passed" and "PYTEST_CURRENT_TEST" in os.environ:
            print(self.text)
        return self.status == "passed"

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return self.text.rstrip()
