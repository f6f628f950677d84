# Every hook runs from the project's own environment, so it has the versions that pyproject.toml names.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: uv run --group lint ruff check --fix --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: uv run --group lint ruff format --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: import-linter
        name: import-linter
        entry: uv run --group lint lint-imports
        language: system
        files: ^(itembank/|assembly/|pyproject\.toml)
        pass_filenames: false
      - id: mypy
        name: mypy
        entry: uv run --group lint mypy
        language: system
        files: ^(itembank/|assembly/|manage\.py|pyproject\.toml)
        pass_filenames: false
