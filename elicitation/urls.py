from django.urls import path

from elicitation.experts import views as experts
from elicitation.fault_log import views as log
from elicitation.importing import views as importing
from elicitation.questionnaire import answering
from elicitation.questionnaire import views as questionnaire
from elicitation.review import views as review

urlpatterns = [
    path("log/", log.faults, name="faults"),
    path("log/new/", log.fault, name="new_fault"),
    path("log/<int:pk>/", log.fault, name="fault"),
    path("log/missions/", log.missions, name="missions"),
    path("log/missions/new/", log.mission, name="new_mission"),
    path("log/missions/<int:pk>/", log.mission, name="mission"),
    path("log/environments/", log.environments, name="environments"),
    path("log/environments/new/", log.environment, name="new_environment"),
    path("log/environments/<int:pk>/", log.environment, name="environment"),
    path("log/import/", importing.upload, {"holds": "log"}, name="import_log"),
    path("experts/import/", importing.upload, {"holds": "answers"}, name="import_answers"),
    path("imports/<int:pk>/", importing.preview, name="import_preview"),
    path("templates/<slug:name>.xlsx", importing.template, name="import_template"),
    path("experts/", experts.experts, name="experts"),
    path("experts/new/", experts.add, name="add_experts"),
    path("experts/progress/", experts.grid, name="progress"),
    path("experts/invite/", experts.invite, name="invite_all"),
    path("experts/remind/", experts.remind, name="remind_all"),
    path("experts/<int:pk>/", experts.edit, name="expert"),
    path("experts/<int:pk>/invite/", experts.invite, name="invite_expert"),
    path("experts/<int:pk>/remind/", experts.remind, name="remind_expert"),
    path("experts/<int:pk>/revoke/", experts.revoke, name="revoke_links"),
    path("experts/<int:pk>/questionnaire.xlsx", experts.workbook, name="expert_workbook"),
    path("experts/rounds/", experts.rounds, name="rounds"),
    path("experts/rounds/<int:number>/", experts.edit_round, name="round"),
    path("review/", review.odd_answers, name="review"),
    path("review/faults/", review.pools, name="review_pools"),
    path("review/faults/<int:pk>/", review.fault, name="review_fault"),
    path("review/experts/", review.groups, name="review_groups"),
    path("review/experts/<int:pk>/", review.expert, name="review_expert"),
    path("review/queries/", review.queries, name="review_queries"),
    path("review/queries/new/", review.send_query, name="send_query"),
    path("review/queries/details/<int:pk>/", review.reply, name="reply"),
    path("answer/", questionnaire.task_list, name="tasks"),
    path("answer/welcome/", questionnaire.welcome, name="welcome"),
    path("answer/training/", questionnaire.train, name="training"),
    path("answer/check/", questionnaire.check, name="check"),
    path("answer/questionnaire.xlsx", questionnaire.workbook, name="own_workbook"),
    path("answer/offline.js", questionnaire.offline_script, name="offline_script"),
    path("answer/upload/", importing.upload_own, name="upload_own"),
    path("answer/upload/<int:pk>/", importing.preview_own, name="own_preview"),
    path("answer/preview/", answering.preview, name="preview_answer"),
    path("answer/<slug:kind>/<int:pk>/", answering.task_page, name="task"),
    path("answer/<slug:kind>/<int:pk>/save/", answering.save, name="save_answer"),
    path("answer/<slug:kind>/<int:pk>/ask/", answering.ask, name="ask"),
]
