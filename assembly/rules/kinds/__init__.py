"""One module for each kind of rule. Each is imported here, so a new one needs listing nowhere."""

import importlib
import pkgutil

for module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{module.name}")
