# Django takes these from here in preference to the settings.
DATE_FORMAT = "j M Y"
# A decision's time must say its zone.
DATETIME_FORMAT = "j M Y, H:i e"
