name: Update and publish

on:
  schedule:
    - cron: "23 5 * * 4"
  workflow_dispatch:
    inputs:
      force:
        description: Store the download even if the checks refuse it
        type: boolean
        default: false
      momo:
        description: Download MoMo too (about 720 MB). The variable MOMO = true does so every week
        type: boolean
        default: false
      temperature:
        description: Download temperatures too (Open-Meteo is free for non-commercial use only). The variable TEMPERATURE = true does so every week
        type: boolean
        default: false

permissions:
  contents: write

concurrency: snapshot

jobs:
  update:
    runs-on: ubuntu-latest
    timeout-minutes: 155
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
          cache: pip
      - run: pip install -r requirements.txt

      # The checks need the last snapshot to compare with, and a source that is down needs its figures.
      - name: Start from the last snapshot
        id: start
        run: |
          published=$(git ls-remote origin refs/heads/snapshots)
          if [ -n "$published" ]; then
            git fetch --depth=1 origin refs/heads/snapshots
            git archive --format=zip --output="$RUNNER_TEMP/last.zip" FETCH_HEAD
            python -m core import "$RUNNER_TEMP/last.zip"
          fi

      # If it fails, the run goes red, but the steps below still publish the tables that did arrive.
      # They never run without the last snapshot, since they would then publish less than it has.
      - name: Update
        timeout-minutes: 55
        run: python -m core update ${{ inputs.force && '--force' || '' }}

      # If it fails, the snapshot keeps the admissions that it had.
      - name: Update hospital admissions
        if: ${{ !cancelled() && steps.start.outcome == 'success' }}
        continue-on-error: true
        timeout-minutes: 5
        run: python -m core update --dataset respiratory

      # If it fails, the snapshot keeps the MoMo weeks that it had.
      - name: Update MoMo
        if: ${{ !cancelled() && steps.start.outcome == 'success' && (inputs.momo || vars.MOMO == 'true') }}
        continue-on-error: true
        timeout-minutes: 60
        run: python -m core update --dataset momo ${{ inputs.force && '--force' || '' }}

      # Only if asked for: Open-Meteo's free service is for non-commercial use.
      - name: Update temperatures
        if: ${{ !cancelled() && steps.start.outcome == 'success' && (inputs.temperature || vars.TEMPERATURE == 'true') }}
        continue-on-error: true
        timeout-minutes: 25
        run: python -m core update --dataset temperature ${{ inputs.force && '--force' || '' }}
        env:
          MORTALITY_WEATHER_KEY: ${{ secrets.MORTALITY_WEATHER_KEY }}

      - name: Publish
        if: ${{ !cancelled() && steps.start.outcome == 'success' }}
        run: python -m core snapshot publish
        env:
          MORTALITY_SNAPSHOT_REMOTE: https://x-access-token:${{ github.token }}@github.com/${{ github.repository }}.git
