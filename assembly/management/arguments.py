"""The arguments by which commands name a blueprint and its bank."""

from argparse import ArgumentParser
from dataclasses import replace
from typing import Any

from assembly.blueprints.files import load_blueprint
from assembly.blueprints.spec import BlueprintSpec
from assembly.models import Blueprint
from itembank.errors import UserError
from itembank.management.base import bank_named
from itembank.models import Bank

OVERRIDES = ("max_overlap", "max_exposure")


def add_blueprint(parser: ArgumentParser, *, optional: bool = False, overrides: bool = False) -> None:
    add = parser.add_argument
    add("blueprint", nargs="?" if optional else None, help="A TOML file, or the name of a stored blueprint.")
    add("--bank", metavar="NAME", help="Default: a stored blueprint's own bank.")
    add("--constraints", metavar="FILE", help="Add the rules of a TestDesign constraints file.")
    if overrides:
        add("--max-overlap", type=int, metavar="K", help="Replaces the blueprint's overlap limit.")
        add("--max-exposure", type=float, metavar="R", help="Replaces the blueprint's exposure cap, such as 0.05.")


def blueprint_and_bank(options: dict[str, Any]) -> tuple[BlueprintSpec, Blueprint | None, Bank]:
    if options["blueprint"] is None:
        raise UserError("Name a blueprint: a TOML file, or a stored one.")
    spec, blueprint = load_blueprint(options["blueprint"], options["constraints"])
    spec = replace(spec, **{key: options[key] for key in OVERRIDES if options.get(key) is not None})
    if options["bank"] is not None:
        return spec, blueprint, bank_named(options["bank"])
    if blueprint is None:
        raise UserError("Name the bank with --bank.")
    return spec, blueprint, blueprint.bank
