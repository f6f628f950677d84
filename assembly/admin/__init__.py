from assembly.admin import blueprints, jobs, overview, pools, runs  # noqa: F401
