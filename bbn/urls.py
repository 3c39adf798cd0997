from django.urls import path

from bbn import views
from bbn.editing import views as editing
from bbn.scenarios import views as scenarios

urlpatterns = [
    path("new/", scenarios.edit, name="new_scenario"),
    path("<int:pk>/edit/", scenarios.edit, name="edit_scenario"),
    path("<int:pk>/premise/", scenarios.premise, name="scenario_premise"),
    path("networks/", views.networks, name="networks"),
    # With no slash, so that a network may be called "new".
    path("networks/new", views.new, name="new_network"),
    path("networks/<str:name>/", views.network, name="network"),
    path("networks/<str:name>/check/", views.check, name="check_network"),
    path("networks/<str:name>/network.<slug:extension>", views.export, name="export_network"),
    path("networks/<str:name>/copy/", editing.copy, name="copy_network"),
    path("networks/<str:name>/edit/", editing.edit, name="edit_network"),
    path("networks/<str:name>/edit/node/", editing.node, name="node"),
    path("networks/<str:name>/edit/table/", editing.table, name="node_table"),
]
