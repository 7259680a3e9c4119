"""What every format shares: text, YAML and JSON documents, CSV tables and sheets."""
