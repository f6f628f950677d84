from assembly.admin import blueprints, overview, pools, runs  # noqa: F401
