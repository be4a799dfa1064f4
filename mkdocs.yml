site_name: rinf-register
site_description: A Register of Infrastructure (RINF) for railways
strict: true

theme:
  name: material
  font: false # The theme would load its fonts from another host.
  icon:
    logo: material/train
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight
    - toc.follow

extra_css:
  - tables.css

plugins:
  - search:
      # Splits at punctuation, but keeps RINF_PUBLIC_URL and 1.1.1.1.2.5 whole.
      separator: '[\s\-,:;!?=\[\]{}()"`/]+|\.(?!\d)'

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true

validation:
  absolute_links: warn
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn

nav:
  - Overview: index.md
  - Glossary: glossary.md
  - Infrastructure managers:
      - Guide for managers: managers/index.md
      - managers/formats.md
      - managers/updates.md
      - managers/standing-updates.md
      - managers/structure.md
      - managers/restrictions.md
      - managers/sign-off.md
      - managers/findings.md
      - managers/requests.md
      - managers/etcs.md
      - managers/etcs-requirements.md
  - Railway undertakings:
      - Guide for undertakings: undertakings/index.md
      - undertakings/compatibility.md
      - undertakings/decisions.md
      - undertakings/fleet.md
      - undertakings/alerts.md
      - undertakings/sealed-exports.md
  - Data users:
      - data-users/index.md
      - data-users/python.md
      - data-users/search.md
      - data-users/rdf.md
      - data-users/shacl.md
  - Operators:
      - operators/index.md
      - operators/accounts.md
      - operators/database.md
      - operators/monitoring.md
      - operators/backups.md
      - operators/performance.md
  - Contributors:
      - contributors/index.md
      - contributors/architecture.md
  - Reference:
      - HTTP endpoints: reference/http.md
      - Commands: reference/commands.md
      - Settings: reference/settings.md
      - Parameters: reference/parameters.md
      - Validation rules: reference/rules.md
