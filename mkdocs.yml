site_name: tankpanel
site_dir: build/site
use_directory_urls: false
strict: true
theme:
  name: readthedocs
  highlightjs: false  # it would be loaded from another host
extra_css: [site.css]
plugins:
  - search:
      lang: [en, ru]
markdown_extensions:
  - pymdownx.superfences  # for the commands inside numbered steps
  - toc:
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Руководства:
      - guides/ru/index.md
      - guides/ru/first-hour.md
      - guides/ru/operator.md
      - guides/ru/card.md
      - guides/ru/installer.md
      - guides/ru/settings.md
      - guides/ru/metrologist.md
  - Guides:
      - guides/en/first-hour.md
      - guides/en/operator.md
      - guides/en/card.md
      - guides/en/installer.md
      - guides/en/settings.md
      - guides/en/metrologist.md
      - guides/glossary.md
  - Reference:
      - reference/readings.md
      - reference/transfers.md
      - reference/depot.md
      - reference/inventory.md
      - reference/papers.md
      - reference/overfill.md
      - reference/gauges.md
      - reference/tables.md
      - reference/commissioning.md
      - reference/access.md
      - reference/keeping-records.md
      - reference/metrology.md
      - reference/methods.md
      - reference/products.md
      - reference/uncertainty.md
      - reference/boards.md
      - reference/service.md
      - reference/first-power-up.md
      - reference/command-line.md
      - reference/modbus.md
      - reference/links.md
      - reference/fleet.md
      - reference/api.md
      - reference/storage.md
      - reference/measurements.md
  - Development:
      - development/architecture.md
      - development/contributing.md
