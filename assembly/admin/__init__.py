from assembly.admin import blueprints, jobs, overview, pool_actions, pool_panels, runs  # noqa: F401
