"""A whole study, between the database and its snapshot."""

from dataclasses import asdict
from typing import Any

from django.db import transaction

from availability.storage import load_chain, load_trees, store_chain, store_tree
from bbn.built_in import is_built_in
from bbn.storage import load_scenarios, store_network, store_scenario, used_networks
from elicitation import loading, storing
from elicitation.omissions import load_omissions, omissions_in, store_omissions
from reports import models
from reports.snapshot import DETAILS, KeptFile, Options, Snapshot
from riskweb.models import Study, User
from riskweb.studies.actions import create_study
from riskweb.studies.history import at_one_instant, record
from survival.storage import load_campaigns, load_mitigations, store_campaign, store_mitigations


def kept_files(study: Study) -> tuple[KeptFile, ...]:
    rows = study.kept_files.all()
    return tuple(KeptFile(name=row.name, content=bytes(row.content)) for row in rows)


def take_snapshot(study: Study) -> Snapshot:
    """The study at one instant. Afterwards `study.revision` is that instant's."""
    with at_one_instant(study):
        scenarios = load_scenarios(study)
        elicitation = loading.load(study)
        details = {name: getattr(study, name) for name in DETAILS}
        return Snapshot(
            **vars(elicitation),
            **details,
            options=Options(**study.options),
            mitigations=load_mitigations(study),
            campaigns=load_campaigns(study),
            networks=used_networks(study, scenarios),
            scenarios=scenarios,
            trees=load_trees(study),
            chain=load_chain(study),
            kept=kept_files(study),
            omissions=load_omissions(study),
        )


def store_models(study: Study, snapshot: Snapshot) -> None:
    """The networks, scenarios, trees and chain, and the files that are kept unread."""
    for network in snapshot.networks:
        if not is_built_in(network):
            store_network(study, network)
    for scenario in snapshot.scenarios:
        store_scenario(study, scenario)
    for tree in snapshot.trees:
        store_tree(study, tree)
    store_chain(study, snapshot.chain)
    models.KeptFile.objects.bulk_create(
        models.KeptFile(study=study, name=kept.name, content=kept.content) for kept in snapshot.kept
    )


@transaction.atomic
def import_study(
    snapshot: Snapshot, actor: User | None, is_example: bool = False, **origin: Any
) -> Study:
    """Make a new study, with `actor` as its facilitator. `origin` goes into its history."""
    details = {name: getattr(snapshot, name) for name in DETAILS}
    study = create_study(actor, options=asdict(snapshot.options), is_example=is_example, **details)
    storing.store(study, actor, snapshot)
    store_mitigations(study, snapshot.mitigations)
    for campaign in snapshot.campaigns:
        store_campaign(study, campaign)
    store_models(study, snapshot)
    store_omissions(study, [*snapshot.omissions, *omissions_in(snapshot.notices, "The study,")])
    record(study, actor, "Imported the study's contents", **origin)
    return study
