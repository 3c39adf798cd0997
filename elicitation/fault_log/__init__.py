"""Setting up what the experts will judge: environments, missions and faults."""
