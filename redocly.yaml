extends:
  - recommended-strict
rules:
  no-invalid-schema-examples: error
  no-invalid-parameter-examples: error
  no-invalid-media-type-examples: error
  operation-description: error
  operation-tag-defined: error
  parameter-description: error
telemetry: off
