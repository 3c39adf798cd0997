from django.urls import path

from elicitation.workshops.pulse import pulse

# Outside the studies' own routes, which all check a role.
urlpatterns = [path("pulse/<str:signed>", pulse, name="pulse")]
