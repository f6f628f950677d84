"""The routes of the bank, to which `assembly` adds its own."""

from collections.abc import Sequence

from django.urls import URLPattern, URLResolver, include, path

from itembank.api import about, assignments, banks, forms, pools, reservations, results, scores, withdrawal

ROUTES = [
    path("pools/<int:pool>/assignments/", assignments.Assignments.as_view(), name="assignments"),
    path("pools/<int:pool>/assignments/batch/", assignments.Roster.as_view(), name="assignment-batch"),
    path("pools/<int:pool>/assignments/void/", assignments.VoidAssignment.as_view(), name="assignment-void"),
    path("pools/<int:pool>/usage/", assignments.Usage.as_view(), name="usage"),
    path("pools/<int:pool>/scores/", scores.Scores.as_view(), name="scores"),
    path("pools/<int:pool>/responses/", results.Responses.as_view(), name="responses"),
    path("pools/<int:pool>/results/", results.Results.as_view(), name="results"),
    path("pools/", pools.Pools.as_view(), name="pools"),
    path("pools/<int:pool>/", pools.OnePool.as_view(), name="pool"),
    path("pools/<int:pool>/report/", pools.PoolReport.as_view(), name="pool-report"),
    path("pools/<int:pool>/publish/", pools.PublishPool.as_view(), name="pool-publish"),
    path("pools/<int:pool>/close/", pools.ClosePool.as_view(), name="pool-close"),
    path("pools/<int:pool>/retire/", pools.RetirePool.as_view(), name="pool-retire"),
    path("pools/<int:pool>/export/", pools.ExportPool.as_view(), name="pool-export"),
    path("pools/<int:pool>/forms/", forms.Forms.as_view(), name="forms"),
    path("pools/<int:pool>/forms/<int:number>/", forms.OneForm.as_view(), name="form"),
    path("pools/<int:pool>/forms/<int:number>/table/", scores.FormTable.as_view(), name="form-table"),
    path("pools/<int:pool>/forms/<int:number>/export/", forms.ExportForm.as_view(), name="form-export"),
    path("pools/<int:pool>/items/<int:item>/images/<int:image>/", forms.PoolImage.as_view(), name="pool-image"),
    path("pools/<int:pool>/forms/<int:number>/withdraw/", withdrawal.WithdrawForm.as_view(), name="form-withdraw"),
    path("pools/<int:pool>/forms/<int:number>/restore/", withdrawal.RestoreForm.as_view(), name="form-restore"),
    path("pools/<int:pool>/items/<int:item>/block/", withdrawal.BlockItem.as_view(), name="item-block"),
    path("pools/<int:pool>/items/<int:item>/restore/", withdrawal.RestoreItem.as_view(), name="item-restore"),
    path("pools/<int:pool>/reservations/", reservations.Reservations.as_view(), name="reservations"),
    path(
        "pools/<int:pool>/reservations/<int:reservation>/release/",
        reservations.ReleaseReservation.as_view(),
        name="reservation-release",
    ),
    path("banks/", banks.Banks.as_view(), name="banks"),
    path("banks/<int:bank>/", banks.OneBank.as_view(), name="bank"),
    path("items/", banks.Items.as_view(), name="items"),
    path("items/<int:item>/", banks.OneItem.as_view(), name="item"),
    path("items/<int:item>/retire/", banks.RetireItem.as_view(), name="item-retire"),
    path("stimuli/", banks.Stimuli.as_view(), name="stimuli"),
    path("stimuli/<int:stimulus>/", banks.OneStimulus.as_view(), name="stimulus"),
    path("images/", banks.Images.as_view(), name="images"),
    path("images/<int:image>/", banks.OneImage.as_view(), name="image"),
]


def api_urls(more_routes: Sequence[URLPattern] = ()) -> list[URLPattern | URLResolver]:
    routes = [*ROUTES, *more_routes]
    # These three are handed the very list that they join, so that they describe themselves too.
    routes += [
        path("", about.Index.as_view(routes=routes), name="index"),
        path("schema/", about.Schema.as_view(routes=routes), name="schema"),
        path("docs/", about.Docs.as_view(routes=routes), name="docs"),
    ]
    return [path("api/v1/", include((routes, "itembank-api")))]
