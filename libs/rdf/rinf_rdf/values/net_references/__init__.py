"""Net references, in the terms of vocabulary 3.1, since 3.0 has none. Their nodes keep the submitted IRIs."""
