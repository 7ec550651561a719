"""Why a published price was what it was, as far as the published data can say."""
