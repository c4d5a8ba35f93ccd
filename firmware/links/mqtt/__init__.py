"""The panel as an MQTT 3.1.1 publisher.

The client is our own: umqtt blocks until each acknowledgement, and mqtt_as owns the Wi-Fi.
"""
