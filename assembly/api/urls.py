from django.urls import path

from assembly.api import blueprints, runs

ROUTES = [
    path("blueprints/", blueprints.Blueprints.as_view(), name="blueprints"),
    path("blueprints/<int:blueprint>/", blueprints.OneBlueprint.as_view(), name="blueprint"),
    path("runs/", runs.Runs.as_view(), name="runs"),
    path("runs/<int:run>/", runs.OneRun.as_view(), name="run"),
    path("runs/<int:run>/stop/", runs.StopRun.as_view(), name="run-stop"),
    path("runs/<int:run>/cancel/", runs.CancelRun.as_view(), name="run-cancel"),
    path("runs/<int:run>/resume/", runs.ResumeRun.as_view(), name="run-resume"),
]
