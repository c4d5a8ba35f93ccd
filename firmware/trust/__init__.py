"""The stage between the channels and calc that questions each reading.

Each question is a small module. `checks` puts them to one tank, and `watch` carries what they
have found over a restart. A doubt's name is also its alarm, and its mark in a result and a record.
"""

# Each doubt, and the reading that it is about. The order is that of the Modbus bits: only append.
DOUBTS = (
    ("level_jump", "level_mm"),
    ("level_frozen", "level_mm"),
    ("water_jump", "water_level_mm"),
    ("water_at_level", "water_level_mm"),
    ("temp_outlier", "temp_c"),
    ("temp_jump", "temp_c"),
    ("temp_frozen", "temp_c"),
    ("pressure_frozen", "pressure_pa"),
    ("density_moved", "level_mm"),
    ("density_off_sample", "level_mm"),
    ("shared_gauge", "level_mm"),
    ("density_disagrees", "density_kgm3"),
    ("density_frozen", "density_kgm3"),
    ("vapour_frozen", "vapour_pressure_pa"),
    ("sample_jump", "density_kgm3"),
    ("level_not_rising", "level_mm"),
    ("inflow_unseen", "level_mm"),
    ("gauges_disagree", "level_mm"),
    ("switch_disagrees", "level_mm"),
)
NAMES = tuple(name for name, _ in DOUBTS)
