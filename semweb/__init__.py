"""The dashboard, its API and the `semweb` command. Its Python modules are private."""
