"""Why a run used slack: verdicts, what-ifs, and evidence that can be replayed."""
