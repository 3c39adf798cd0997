# A decision's time must say its zone. Django takes these from here in preference to the settings.
DATE_FORMAT = "j M Y"
DATETIME_FORMAT = "j M Y, H:i e"
