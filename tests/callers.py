"""Clients of the API, and a small exam for them to call on."""

import base64
import io
from types import SimpleNamespace

from django.contrib.auth.models import Group, Permission, User
from django.test import Client
from PIL import Image as Pillow

from assembly.blueprints.spec import BlueprintSpec
from assembly.blueprints.stored import save_blueprint
from assembly.runs import create_run
from itembank.models import DeliveryToken, Image, Pool, Stimulus
from itembank.pools.delivery.tokens import issue_token
from tests.factories import make_bank, make_pool

FORMS = [[2, 0, 1], [3, 5, 4], [0, 6, 3], [7, 1, 4], [5, 2, 7]]


class Api(Client):
    """Takes paths below /api/v1/, and sends JSON."""

    def generic(self, method, path, *arguments, **options):
        return super().generic(
            method, path if path.startswith(("/", "http")) else f"/api/v1/{path}", *arguments, **options
        )

    def post(self, path, data="", content_type="application/json", **options):
        return super().post(path, data, content_type, **options)

    def put(self, path, data="", content_type="application/json", **options):
        return super().put(path, data, content_type, **options)


def secret_for(*pools, **fields):
    token = DeliveryToken(name="test centre", **fields)
    return issue_token(token=token, pools=pools)


def with_token(*pools, **fields):
    return Api(headers={"Authorization": f"Bearer {secret_for(*pools, **fields)}"})


def as_user(*permissions, group=None, **fields):
    """Permissions go by their code names."""
    user = User.objects.create_user(f"user{User.objects.count()}", password="secret", **{"is_staff": True} | fields)
    user.user_permissions.set(Permission.objects.filter(codename__in=permissions))
    user.groups.set(Group.objects.filter(name=group))
    return with_password(user.username, "secret")


def with_password(name, password):
    return Api(headers={"Authorization": f"Basic {base64.b64encode(f'{name}:{password}'.encode()).decode()}"})


def make_image(bank, name):
    Pillow.new("RGB", (len(name), 1)).save(data := io.BytesIO(), "PNG")
    return Image.objects.create(bank=bank, name=name, content_type="image/png", data=data.getvalue())


def make_exam():
    """A published pool of `FORMS`. The first item of form 1 has a formula, an image and a stimulus."""
    bank = make_bank(items=9)
    stimulus = Stimulus.objects.create(bank=bank, code="S1", title="Tides", text="The tide *rises*. ![map](map.png)")
    bank.items.filter(code="I003").update(stem="Solve $x^2 = 4$. ![plot](plot.png)", stimulus=stimulus)
    images = {name: make_image(bank, name) for name in ("plot.png", "map.png", "unused.png")}
    pool = make_pool(bank, FORMS, status=Pool.Status.PUBLISHED)
    pool.items.filter(code="I003").update(stimulus_code="S1")
    blueprint = save_blueprint(name="plan", bank=bank, spec=BlueprintSpec(length=3, max_overlap=1))
    return SimpleNamespace(
        bank=bank,
        pool=pool,
        item=bank.items.get(code="I003"),
        stimulus=stimulus,
        image=images["plot.png"],
        images=images,
        blueprint=blueprint,
        run=create_run(blueprint=blueprint, pool_name="queued", forms=2),
    )
