from django.urls import path

from elicitation.workshops.pulse import ROUTE, pulse

# Outside the studies' own routes, which all check a role.
urlpatterns = [path(ROUTE + "<str:signed>", pulse, name="pulse")]
