"""What a facilitator confirms before a network's revision of an environment can be trusted."""

import hashlib
import json
from dataclasses import dataclass

from bbn.inputs import Network


@dataclass(frozen=True)
class Premise:
    """That the experts judged `environment`, as its `brief` describes it, for the network's reference conditions."""

    network: Network
    environment: str
    brief: str

    @property
    def fingerprint(self) -> str:
        """A confirmation holds while this stays the same. It is stored, so a new recipe would void them all."""
        confirmed = [
            self.network.name,
            sorted(self.network.reference),
            self.environment,
            self.brief.split(),
        ]
        return hashlib.sha256(json.dumps(confirmed).encode()).hexdigest()
