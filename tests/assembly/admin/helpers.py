import lxml.html
from django.contrib.auth.models import Permission, User
from django.test import Client
from django.urls import reverse

from assembly.blueprints.stored import save_blueprint
from assembly.jobs import execute_job
from assembly.models import Job
from assembly.planning.showing import show_plan
from itembank.analysis.tracing import trace_leak
from tests.assembly.runs.helpers import spec


def client_of(name, *permissions, group=None):
    user = User.objects.create(username=name, is_staff=True)
    user.user_permissions.set(Permission.objects.filter(codename__in=permissions))
    user.groups.set([group] if group else [])
    client = Client()
    client.force_login(user)
    return client


def shown_plan(bank, text):
    """A plan whose name, attribute and value are all `text`."""
    plan = {"by": text, "max_exposure": 0.1, "before": 0.2, "after": 0.09, "slope": 0.5, "stimuli": 0}
    plan |= {"columns": [text, "b", "items", text * 2], "rows": [[text, "0.5", "3", text]]}
    return show_plan(bank=bank, name=text, plan=plan, after_item=0)


def traced(pool):
    return trace_leak(pool=pool, items=dict(pool.items.filter(form_count__gt=0).values_list("item", "code")[:6]))


def make_blueprint(bank, name="spring", **changes):
    return save_blueprint(name=name, bank=bank, spec=spec(**changes))


def url(name, *arguments):
    return reverse(f"admin:{name}", args=[getattr(argument, "pk", argument) for argument in arguments])


def tree(response):
    assert response.status_code == 200
    return lxml.html.fromstring(response.content.decode())


def text(response, path="//body"):
    """Of the elements at `path`, with spaces tidied."""
    return " ".join(" ".join(" ".join(element.itertext()) for element in tree(response).xpath(path)).split())


def filled(response, form_id):
    """What a browser would send for the form as it stands."""
    form = tree(response).get_element_by_id(form_id)
    return {name: value for name, value in form.form_values() if "__prefix__" not in name}


def do_jobs():
    for job in Job.objects.filter(state="queued").order_by("pk"):
        execute_job(job.pk)
