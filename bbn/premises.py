"""What a facilitator confirms before a network's revision of an environment can be trusted."""

import hashlib
import json
from dataclasses import dataclass

from bbn.inputs import Network


@dataclass(frozen=True)
class Premise:
    """That the experts judged `environment` for the network's reference conditions.

    `brief` is the environment's description, as the experts are given it.
    """

    network: Network
    environment: str
    brief: str

    @property
    def fingerprint(self) -> str:
        """A confirmation holds while this stays the same.

        It is stored, so any change to how it is made would void every confirmation.
        """
        confirmed = [
            self.network.name,
            sorted(self.network.reference),
            self.environment,
            self.brief.split(),
        ]
        return hashlib.sha256(json.dumps(confirmed).encode()).hexdigest()
