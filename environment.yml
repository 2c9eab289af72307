# The dependencies are in pyproject.toml, and their versions in requirements.lock.
name: imperfect-newsvendor
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .
