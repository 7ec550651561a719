"""Why a run used slack: verdicts and what-ifs."""
