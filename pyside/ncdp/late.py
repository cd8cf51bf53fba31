"""A function of a module that is imported only when it is called, usually in a worker."""

import importlib
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Late:
    module: str
    function: str = "start"

    def __call__(self, *arguments: Any) -> Any:
        return getattr(importlib.import_module(self.module), self.function)(*arguments)
