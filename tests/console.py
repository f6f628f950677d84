"""The process behind `Console.run`: a line of code in, a line of result out."""

import json
import runpy
import sys
import tempfile
import traceback
from pathlib import Path

import django
from django.apps import apps

if __name__ == "__main__":
    django.setup()
    answers, sys.stdout = sys.stdout, sys.stderr
    models = {model.__name__: model for model in apps.get_models()}
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder) / "script.py"
        for line in sys.stdin:
            code, names = json.loads(line)
            script.write_text(code, encoding="utf-8")
            try:
                answer = [None, runpy.run_path(str(script), models | names).get("result")]
            except Exception:
                answer = [traceback.format_exc(), None]
            print(json.dumps(answer, default=str), file=answers, flush=True)
