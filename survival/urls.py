from django.urls import path

from survival import views

urlpatterns = [
    path("fixes/", views.register, name="fixes"),
    path("fixes/<int:fault_pk>/", views.fix, name="fix"),
]
