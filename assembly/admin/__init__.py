from assembly.admin import blocking_leak, blueprints, jobs, overview, pool_actions, pool_panels, runs, writing_plans  # noqa: F401
