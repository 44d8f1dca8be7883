name: Live check of the sources

on:
  # Two days before the update, so that a provider's change shows before a user meets it.
  schedule:
    - cron: "41 5 * * 2"
  workflow_dispatch:
    inputs:
      weather:
        description: Try Open-Meteo too, whose free service is for non-commercial use only
        type: boolean
        default: false

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
          cache: pip
      - run: pip install -r requirements.txt
      - run: >-
          python -m scripts.live_check
          ${{ github.event_name == 'schedule' && '--skip-large' || '' }}
          ${{ inputs.weather && '--weather' || '' }}
        env:
          MORTALITY_WEATHER_KEY: ${{ secrets.MORTALITY_WEATHER_KEY }}
