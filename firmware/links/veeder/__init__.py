"""The serial interface of a Veeder-Root TLS console, so that inventory software reads the panel."""
