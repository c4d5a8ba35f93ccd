"""Stands in for an ESP32's `network`. Wi-Fi cannot start once the display has its memory."""

import machine
from wlan import SimulatedWlan

STA_IF = 0
station = SimulatedWlan()


def WLAN(interface):
    if "display" in machine.events:
        raise OSError("WiFi Out of Memory")
    return station
