"""Daily mean temperatures from Open-Meteo, at the capitals of the provinces."""
