"""The collector: from an MQTT broker into one database for many panels."""
