"""Why a published price was what it was."""
