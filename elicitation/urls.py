from django.urls import path

from elicitation.calibration import views as calibration
from elicitation.experts import views as experts
from elicitation.fault_log import views as log
from elicitation.importing import undo_views
from elicitation.importing import views as importing
from elicitation.questionnaire import answering
from elicitation.questionnaire import views as questionnaire
from elicitation.review import panel_views, queue_views
from elicitation.review import views as review
from elicitation.workshops import agenda, console, phone

urlpatterns = [
    # The fault log
    path("log/new/", log.fault, name="new_fault"),
    path("log/<int:pk>/", log.fault, name="fault"),
    path("log/<int:pk>/archive/", log.archive, name="archive_fault"),
    path("log/missions/", log.missions, name="missions"),
    path("log/missions/new/", log.mission, name="new_mission"),
    path("log/missions/<int:pk>/", log.mission, name="mission"),
    path("log/environments/", log.environments, name="environments"),
    path("log/environments/new/", log.environment, name="new_environment"),
    path("log/environments/<int:pk>/", log.environment, name="environment"),
    # Imports
    path("log/import/", importing.upload, {"holds": "log"}, name="import_log"),
    path("experts/import/", importing.upload, {"holds": "answers"}, name="import_answers"),
    path("imports/<int:pk>/", importing.preview, name="import_preview"),
    path("imports/done/<int:pk>/undo/", undo_views.undo, name="undo_import"),
    path("templates/<slug:name>.xlsx", importing.template, name="import_template"),
    # The panel, its rounds and its calibration questions
    path("experts/", experts.experts, name="experts"),
    path("experts/new/", experts.add, name="add_experts"),
    path("experts/progress/", experts.grid, name="progress"),
    path("experts/invite/", experts.invite, name="invite_all"),
    path("experts/emails/retry/", experts.retry_emails, name="retry_emails"),
    path("experts/links/", experts.replace_links, name="replace_links"),
    path("experts/remind/", experts.remind, name="remind_all"),
    path("experts/<int:pk>/", experts.edit, name="expert"),
    path("experts/<int:pk>/invite/", experts.invite, name="invite_expert"),
    path("experts/<int:pk>/remind/", experts.remind, name="remind_expert"),
    path("experts/<int:pk>/revoke/", experts.revoke, name="revoke_links"),
    path("experts/<int:pk>/erase/", experts.erase, name="erase_expert"),
    path("experts/<int:pk>/questionnaire.xlsx", experts.workbook, name="expert_workbook"),
    path("experts/rounds/", experts.rounds, name="rounds"),
    path("experts/rounds/<int:number>/", experts.edit_round, name="round"),
    path("experts/calibration/", calibration.questions, name="calibration"),
    path("experts/calibration/new/", calibration.question, name="new_question"),
    path("experts/calibration/<int:pk>/", calibration.question, name="question"),
    # Workshops
    path("workshops/", agenda.workshops, name="workshops"),
    path("workshops/<int:pk>/", agenda.workshop, name="workshop"),
    path("workshops/<int:pk>/items/<int:item_pk>/", agenda.change_item, name="agenda_item"),
    path("workshops/<int:pk>/attendance/", agenda.attend, name="attend"),
    path("workshops/<int:pk>/record/", agenda.request_record, name="request_record"),
    path("workshops/<int:pk>/record.pdf", agenda.record, name="workshop_record"),
    path("workshops/<int:pk>/console/", console.console, name="console"),
    path("workshops/<int:pk>/console/live", console.console_live, name="console_live"),
    path("workshops/<int:pk>/console/curve/", console.curve, name="console_curve"),
    path("workshops/<int:pk>/projector/", console.projector, name="projector"),
    path("workshops/<int:pk>/projector/live", console.projector_live, name="projector_live"),
    # Reviewing the answers
    path("review/", review.odd_answers, name="review"),
    path("review/settle/", queue_views.settle, name="settle_answers"),
    path("review/panel/", panel_views.know_panel, name="review_panel"),
    path("review/faults/", review.pools, name="review_pools"),
    path("review/faults/<int:pk>/", review.fault, name="review_fault"),
    path("review/experts/", review.groups, name="review_groups"),
    path("review/experts/<int:pk>/", review.expert, name="review_expert"),
    path("review/queries/", review.queries, name="review_queries"),
    path("review/queries/new/", review.send_query, name="send_query"),
    path("review/queries/details/<int:pk>/", review.reply, name="reply"),
    # The experts' own pages
    path("answer/", questionnaire.task_list, name="tasks"),
    path("answer/welcome/", questionnaire.welcome, name="welcome"),
    path("answer/training/", questionnaire.train, name="training"),
    path("answer/check/", questionnaire.check, name="check"),
    path("answer/questionnaire.xlsx", questionnaire.workbook, name="own_workbook"),
    path("answer/offline.js", questionnaire.offline_script, name="offline_script"),
    path("answer/upload/", importing.upload_own, name="upload_own"),
    path("answer/upload/<int:pk>/", importing.preview_own, name="own_preview"),
    path("answer/preview/", answering.preview, name="preview_answer"),
    path("answer/calibration/", calibration.calibrate, name="calibrate"),
    path("answer/workshops/<int:pk>/", phone.phone, name="phone"),
    path("answer/workshops/<int:pk>/live", phone.live, name="phone_live"),
    path("answer/workshops/<int:pk>/items/<int:item_pk>/save/", phone.save, name="save_estimate"),
    path("answer/<slug:kind>/<int:pk>/", answering.task_page, name="task"),
    path("answer/<slug:kind>/<int:pk>/save/", answering.save, name="save_answer"),
    path("answer/<slug:kind>/<int:pk>/ask/", answering.ask, name="ask"),
]
