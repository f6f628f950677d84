from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assembly.blueprints.files import write_toml
from assembly.management.arguments import blueprint_given
from itembank.management import base


class Command(base.Command):
    help = "Writes a blueprint as TOML, which import_blueprint and every other command read again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("blueprint", help="The name of a stored blueprint, or a TOML file.")
        parser.add_argument("--constraints", metavar="FILE", help="Add the rules of a TestDesign constraints file.")
        parser.add_argument("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        text = write_toml(blueprint_given(options, self.note)[0])
        self.write_chunks([text.encode()], options["output"])
