class OnlyDefaultIsMigrated:
    def allow_migrate(self, db, app_label, **hints):
        return db == "default"
