"""The standalone site's settings, with its data in a scratch folder."""

import atexit
import os
import shutil
import tempfile

_home = tempfile.mkdtemp(prefix="itembank-tests-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
os.environ["ITEMBANK_HOME"] = _home

from itembank.site.settings import *  # noqa: E402, F403

# A file, not memory, so that threads and child processes can share it.
if "sqlite" in DATABASES["default"]["ENGINE"]:  # noqa: F405
    DATABASES["default"]["TEST"] = {"NAME": os.path.join(_home, "test.sqlite3")}  # noqa: F405

ALLOWED_HOSTS = [*ALLOWED_HOSTS, "testserver"]  # noqa: F405
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise every test client lists all the static files anew.
WHITENOISE_AUTOREFRESH = True
