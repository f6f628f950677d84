"""The arguments by which commands name a blueprint and its bank."""

from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from assembly.blueprints.cut_score import following
from assembly.blueprints.files import load_blueprint
from assembly.blueprints.limits import check_length
from assembly.blueprints.spec import BlueprintSpec
from assembly.blueprints.testdesign import add_constraints
from assembly.models import Blueprint
from assembly.rules.fields import naming
from itembank.errors import UserError
from itembank.importing.files.limits import read_bytes
from itembank.management.base import bank_named
from itembank.models import Bank

OVERRIDES = ("length", "max_overlap", "max_exposure", "pass_mark")


def add_blueprint(parser: ArgumentParser, *, optional: bool = False, overrides: bool = False) -> None:
    add = parser.add_argument
    add("blueprint", nargs="?" if optional else None, help="A TOML file, or the name of a stored blueprint.")
    add("--bank", metavar="NAME", help="Default: a stored blueprint's own bank.")
    add("--constraints", metavar="FILE", help="Add the rules of a TestDesign constraints file.")
    if overrides:
        add("--max-overlap", type=int, metavar="K", help="Replaces the blueprint's overlap limit.")
        add("--max-exposure", type=float, metavar="R", help="Replaces the blueprint's exposure cap, such as 0.05.")


def blueprint_given(options: dict[str, Any], note: Callable[[str], None]) -> tuple[BlueprintSpec, Blueprint | None]:
    """With the command's overrides and constraints, and the stored blueprint if it was one."""
    if options["blueprint"] is None:
        raise UserError("Name a blueprint: a TOML file, or a stored one.")
    spec, blueprint = load_blueprint(options["blueprint"])
    return with_options(spec, options, note), blueprint


def with_options(spec: BlueprintSpec, options: dict[str, Any], note: Callable[[str], None]) -> BlueprintSpec:
    if options.get("length") is not None:
        check_length(options["length"])
    spec = replace(spec, objective=following(spec.objective, spec.pass_mark, options.get("pass_mark")))
    spec = replace(spec, **{key: options[key] for key in OVERRIDES if options.get(key) is not None})
    if options["constraints"] is None:
        return spec
    with naming(str(options["constraints"])):
        return add_constraints(spec, read_bytes(options["constraints"]), note)


def blueprint_and_bank(
    options: dict[str, Any], note: Callable[[str], None]
) -> tuple[BlueprintSpec, Blueprint | None, Bank]:
    spec, blueprint = blueprint_given(options, note)
    if options["bank"] is not None:
        return spec, blueprint, bank_named(options["bank"])
    if blueprint is None:
        raise UserError("Name the bank with --bank.")
    return spec, blueprint, blueprint.bank
