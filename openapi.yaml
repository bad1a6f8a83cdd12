openapi: 3.1.0
info:
  title: Rankline
  version: 0.1.0
  description: >-
    Named, sorted, columnar datasets in memory. The same writes and the same request give the same answer in every
    release.


    The examples run as they stand on a server started with `--demo`. Those that write change its sample datasets.
  license:
    name: MIT
    identifier: MIT
servers:
  - url: /
tags:
  - name: Datasets
    description: Create, describe, list and drop.
  - name: Reads
    description: Each takes its parameters as a query string (GET) or as a JSON object (POST), and answers from one version.
  - name: Writes
    description: Each applies whole or not at all, is kept before it is answered, and adds 1 to the version.
  - name: Operations
    description: For those who run the service.
paths:
  /v1/datasets:
    get:
      operationId: listDatasets
      tags:
        - Datasets
      summary: List the datasets
      description: All that this process serves, by name.
      security:
        - token: []
        - {}
      parameters: []
      responses:
        "200":
          description: The datasets.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/DatasetList"
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}:
    get:
      operationId: describeDataset
      tags:
        - Datasets
      summary: Describe a dataset
      description: Its definition, size and version.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    put:
      operationId: createDataset
      tags:
        - Datasets
      summary: Create a dataset
      description: "Safe to repeat: an equal definition changes nothing, and another is refused with 409. An optional member
        that is left out is not compared."
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-scratch
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: Idempotency-Key
          in: header
          description: Repeating a write with its key applies nothing and returns the first answer.
          schema:
            type: string
            maxLength: 255
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Definition"
            example:
              columns:
                - name: player
                  type: string
                - name: score
                  type: int64
                  nullable: true
              sortBy:
                - -score
              uniqueBy:
                - player
      responses:
        "200":
          description: It existed with this definition.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
            Idempotent-Replayed:
              description: "`true` if it repeats the answer to an `Idempotency-Key`."
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        "201":
          description: It was created.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
            Idempotent-Replayed:
              description: "`true` if it repeats the answer to an `Idempotency-Key`."
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "403":
          description: The token may only read.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 403
                title: Forbidden
                code: forbidden
                detail: This token may only read; use a write token.
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "409":
          description: The dataset has another definition, or an id is taken. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 409
                title: Conflict
                code: duplicate_id
                detail: The id "ada" is taken; pass onConflict=replace or ignore to allow that.
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    patch:
      operationId: changeDataset
      tags:
        - Datasets
      summary: Change a dataset's definition
      description: One write, during which reads go on. A changed value is its spelling in an answer, read as the new type; if
        one does not fit, nothing changes. Cursors stay valid unless the order changes.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: Idempotency-Key
          in: header
          description: Repeating a write with its key applies nothing and returns the first answer.
          schema:
            type: string
            maxLength: 255
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Redefinition"
            example:
              change:
                - name: size
                  type: int64
      responses:
        "200":
          description: The dataset as it is now.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
            Idempotent-Replayed:
              description: "`true` if it repeats the answer to an `Idempotency-Key`."
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "403":
          description: The token may only read.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 403
                title: Forbidden
                code: forbidden
                detail: This token may only read; use a write token.
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "409":
          description: The dataset has another definition, or an id is taken. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 409
                title: Conflict
                code: duplicate_id
                detail: The id "ada" is taken; pass onConflict=replace or ignore to allow that.
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    delete:
      operationId: dropDataset
      tags:
        - Datasets
      summary: Drop a dataset
      description: Removes its rows and definition. The name's version goes on from where it was.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-scratch
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: Idempotency-Key
          in: header
          description: Repeating a write with its key applies nothing and returns the first answer.
          schema:
            type: string
            maxLength: 255
      responses:
        "204":
          description: It was dropped.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
            Idempotent-Replayed:
              description: "`true` if it repeats the answer to an `Idempotency-Key`."
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "403":
          description: The token may only read.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 403
                title: Forbidden
                code: forbidden
                detail: This token may only read; use a write token.
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "409":
          description: The dataset has another definition, or an id is taken. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 409
                title: Conflict
                code: duplicate_id
                detail: The id "ada" is taken; pass onConflict=replace or ignore to allow that.
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/rows:
    post:
      operationId: insertRows
      tags:
        - Writes
      summary: Insert rows
      description: Each row goes to its place in the order, as if they came one at a time. The body may be gzipped.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-scratch
        - name: ties
          in: query
          description: Whether a row goes after the rows with its key, the default, or before them.
          schema:
            enum:
              - last
              - first
            type: string
        - name: onConflict
          in: query
          description: What to do with a row whose id is taken. `error` by default. `update` changes the columns in `add` and `set`.
          schema:
            enum:
              - error
              - replace
              - ignore
              - update
            type: string
          example: replace
        - name: add
          in: query
          description: "With `update`: numeric columns to add to. Null on either side leaves the other."
          schema:
            type: array
            items:
              type: string
        - name: set
          in: query
          description: "With `update`: columns to overwrite."
          schema:
            type: array
            items:
              type: string
        - name: ifGreater
          in: query
          description: "With `replace` or `update`: change a row only if the value given in this column is greater than its own,
            or its own is null."
          schema:
            type: string
        - name: ifLess
          in: query
          description: As `ifGreater`, for a lesser value.
          schema:
            type: string
        - name: positions
          in: query
          description: Whether to answer where the rows stand. True by default for JSON bodies only.
          schema:
            type: boolean
        - name: returning
          in: query
          description: Answer, for each row given, the row as it stands after the whole write.
          schema:
            type: boolean
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: sortBy
          in: query
          description: Creates the dataset from the body if it does not exist; must agree with it if it does.
          schema:
            type: array
            items:
              type: string
          example:
            - -score
        - name: uniqueBy
          in: query
          description: "With `sortBy`: the columns that identify a row."
          schema:
            type: array
            items:
              type: string
          example:
            - player
        - name: type
          in: query
          description: "With `sortBy`: a column's type in place of the inferred one, as `price:decimal(10,2)`."
          schema:
            type: array
            items:
              type: string
        - name: lenient
          in: query
          description: Take every known spelling of numbers, times, addresses and missing values, in any format and in inference.
          schema:
            type: boolean
        - name: "null"
          in: query
          description: More spellings of null, in any column. In CSV, a text cell in quotes is never null.
          schema:
            type: array
            items:
              type: string
        - name: omit
          in: query
          description: Columns of the body to leave out.
          schema:
            type: array
            items:
              type: string
        - name: columns
          in: query
          description: The names, for a file with no header or JSON rows that are lists. With `headerRow` they replace the header's.
          schema:
            type: array
            items:
              type: string
        - name: headerRow
          in: query
          description: The header's line, from 1. With 0 there is none, and cells are in the order of the dataset's columns.
          schema:
            type: integer
            minimum: 0
        - name: firstLine
          in: query
          description: "CSV and NDJSON: the first line that holds a row, from 1."
          schema:
            type: integer
            minimum: 1
        - name: lastLine
          in: query
          description: "CSV and NDJSON: the last line that holds a row. A negative one leaves out that many at the end."
          schema:
            type: integer
        - name: path
          in: query
          description: "JSON: the member that holds the rows, such as `result.items`."
          schema:
            type: string
        - name: delimiter
          in: query
          description: "CSV: the character between cells, where the file does not settle it."
          schema:
            type: string
        - name: decimalMark
          in: query
          description: The decimal mark, where the file does not settle it.
          schema:
            enum:
              - .
              - ","
            type: string
        - name: dateOrder
          in: query
          description: Whether the day or the month comes first, where the file does not settle it.
          schema:
            enum:
              - dmy
              - mdy
            type: string
        - name: firstYear
          in: query
          description: The start of the hundred years that years of two digits fall in, such as 1950.
          schema:
            type: integer
            minimum: 0
        - name: timeFormat
          in: query
          description: A date or timestamp column and its `strptime` pattern, as `day:%d.%m.%Y`, or `day:excel` for a
            spreadsheet's days.
          schema:
            type: array
            items:
              type: string
        - name: timeZone
          in: query
          description: The IANA name of the zone of times that have no offset. UTC by default.
          schema:
            type: string
        - name: ambiguousTime
          in: query
          description: Which instant a local time means that a change of clocks repeats or skips.
          schema:
            enum:
              - earlier
              - later
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: Idempotency-Key
          in: header
          description: Repeating a write with its key applies nothing and returns the first answer.
          schema:
            type: string
            maxLength: 255
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Rows"
            example:
              - player: lin
                score: 70
          application/x-ndjson:
            schema:
              type: string
          text/csv:
            schema:
              type: string
          text/tab-separated-values:
            schema:
              type: string
          application/vnd.apache.arrow.stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: The rows were written.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
            Idempotent-Replayed:
              description: "`true` if it repeats the answer to an `Idempotency-Key`."
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Inserted"
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "403":
          description: The token may only read.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 403
                title: Forbidden
                code: forbidden
                detail: This token may only read; use a write token.
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "409":
          description: The dataset has another definition, or an id is taken. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 409
                title: Conflict
                code: duplicate_id
                detail: The id "ada" is taken; pass onConflict=replace or ignore to allow that.
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    put:
      operationId: replaceRows
      tags:
        - Writes
      summary: Replace all rows
      description: "In one step: readers see the old rows or the new, never a mix. The body may be gzipped."
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-scratch
        - name: ties
          in: query
          description: Whether a row goes after the rows with its key, the default, or before them.
          schema:
            enum:
              - last
              - first
            type: string
        - name: onConflict
          in: query
          description: What to do with a row whose id is taken. `error` by default. `update` changes the columns in `add` and `set`.
          schema:
            enum:
              - error
              - replace
              - ignore
              - update
            type: string
        - name: add
          in: query
          description: "With `update`: numeric columns to add to. Null on either side leaves the other."
          schema:
            type: array
            items:
              type: string
        - name: set
          in: query
          description: "With `update`: columns to overwrite."
          schema:
            type: array
            items:
              type: string
        - name: ifGreater
          in: query
          description: "With `replace` or `update`: change a row only if the value given in this column is greater than its own,
            or its own is null."
          schema:
            type: string
        - name: ifLess
          in: query
          description: As `ifGreater`, for a lesser value.
          schema:
            type: string
        - name: positions
          in: query
          description: Whether to answer where the rows stand. True by default for JSON bodies only.
          schema:
            type: boolean
        - name: returning
          in: query
          description: Answer, for each row given, the row as it stands after the whole write.
          schema:
            type: boolean
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: sortBy
          in: query
          description: Creates the dataset from the body if it does not exist; must agree with it if it does.
          schema:
            type: array
            items:
              type: string
          example:
            - -score
        - name: uniqueBy
          in: query
          description: "With `sortBy`: the columns that identify a row."
          schema:
            type: array
            items:
              type: string
          example:
            - player
        - name: type
          in: query
          description: "With `sortBy`: a column's type in place of the inferred one, as `price:decimal(10,2)`."
          schema:
            type: array
            items:
              type: string
        - name: lenient
          in: query
          description: Take every known spelling of numbers, times, addresses and missing values, in any format and in inference.
          schema:
            type: boolean
        - name: "null"
          in: query
          description: More spellings of null, in any column. In CSV, a text cell in quotes is never null.
          schema:
            type: array
            items:
              type: string
        - name: omit
          in: query
          description: Columns of the body to leave out.
          schema:
            type: array
            items:
              type: string
        - name: columns
          in: query
          description: The names, for a file with no header or JSON rows that are lists. With `headerRow` they replace the header's.
          schema:
            type: array
            items:
              type: string
        - name: headerRow
          in: query
          description: The header's line, from 1. With 0 there is none, and cells are in the order of the dataset's columns.
          schema:
            type: integer
            minimum: 0
        - name: firstLine
          in: query
          description: "CSV and NDJSON: the first line that holds a row, from 1."
          schema:
            type: integer
            minimum: 1
        - name: lastLine
          in: query
          description: "CSV and NDJSON: the last line that holds a row. A negative one leaves out that many at the end."
          schema:
            type: integer
        - name: path
          in: query
          description: "JSON: the member that holds the rows, such as `result.items`."
          schema:
            type: string
        - name: delimiter
          in: query
          description: "CSV: the character between cells, where the file does not settle it."
          schema:
            type: string
        - name: decimalMark
          in: query
          description: The decimal mark, where the file does not settle it.
          schema:
            enum:
              - .
              - ","
            type: string
        - name: dateOrder
          in: query
          description: Whether the day or the month comes first, where the file does not settle it.
          schema:
            enum:
              - dmy
              - mdy
            type: string
        - name: firstYear
          in: query
          description: The start of the hundred years that years of two digits fall in, such as 1950.
          schema:
            type: integer
            minimum: 0
        - name: timeFormat
          in: query
          description: A date or timestamp column and its `strptime` pattern, as `day:%d.%m.%Y`, or `day:excel` for a
            spreadsheet's days.
          schema:
            type: array
            items:
              type: string
        - name: timeZone
          in: query
          description: The IANA name of the zone of times that have no offset. UTC by default.
          schema:
            type: string
        - name: ambiguousTime
          in: query
          description: Which instant a local time means that a change of clocks repeats or skips.
          schema:
            enum:
              - earlier
              - later
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: Idempotency-Key
          in: header
          description: Repeating a write with its key applies nothing and returns the first answer.
          schema:
            type: string
            maxLength: 255
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Rows"
            example:
              - player: ada
                score: 80
              - player: kit
                score: 95
          application/x-ndjson:
            schema:
              type: string
          text/csv:
            schema:
              type: string
          text/tab-separated-values:
            schema:
              type: string
          application/vnd.apache.arrow.stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: The rows were written.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
            Idempotent-Replayed:
              description: "`true` if it repeats the answer to an `Idempotency-Key`."
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Inserted"
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "403":
          description: The token may only read.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 403
                title: Forbidden
                code: forbidden
                detail: This token may only read; use a write token.
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "409":
          description: The dataset has another definition, or an id is taken. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 409
                title: Conflict
                code: duplicate_id
                detail: The id "ada" is taken; pass onConflict=replace or ignore to allow that.
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    patch:
      operationId: patchRow
      tags:
        - Writes
      summary: Change rows
      description: By id or by selection; only the first can change an id. A row keeps its place if its sort key is unchanged;
        otherwise it arrives anew, after its equals.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-leaderboard
        - name: id
          in: query
          description: The row's values of the `uniqueBy` columns, in their order.
          schema:
            type: array
            items:
              type: string
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: reverse
          in: query
          description: Go from the last row of the selection to the first.
          schema:
            type: boolean
        - name: skip
          in: query
          description: Pass over this many rows first. Without `where`, it costs the same however many they are.
          schema:
            type: integer
            minimum: 0
        - name: limit
          in: query
          description: The most rows to take. No limit by default.
          schema:
            type: integer
            minimum: 0
        - name: all
          in: query
          description: Needed to take every row, so that a forgotten parameter cannot.
          schema:
            type: boolean
        - name: returning
          in: query
          description: Answer the rows too.
          schema:
            type: boolean
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: Idempotency-Key
          in: header
          description: Repeating a write with its key applies nothing and returns the first answer.
          schema:
            type: string
            maxLength: 255
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                id:
                  description: The row's values of the `uniqueBy` columns, in their order.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                if:
                  type: object
                  additionalProperties: true
                  description: "With `id`: the write is refused with 412 unless the row is there with these values."
                key:
                  description: Keep the rows whose leading sort columns equal these values.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                gt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
                gte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `gt`, or equal.
                lt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
                lte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `lt`, or equal.
                startsWith:
                  type: string
                  description: Keep the rows whose `on` column, a text one, starts with this.
                start:
                  type: integer
                  description: Keep the rows from this position of the dataset on.
                  minimum: 0
                end:
                  type: integer
                  description: Keep the rows before this position of the dataset.
                  minimum: 0
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                on:
                  type: string
                  description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
                    With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
                head:
                  type: integer
                  description: Keep the first rows of each run. `-n` keeps all but the last n.
                tail:
                  type: integer
                  description: Keep the last rows of each run. `-n` keeps all but the first n.
                reverse:
                  type: boolean
                  description: Go from the last row of the selection to the first.
                skip:
                  type: integer
                  description: Pass over this many rows first. Without `where`, it costs the same however many they are.
                  minimum: 0
                limit:
                  type: integer
                  description: The most rows to take. No limit by default.
                  minimum: 0
                all:
                  type: boolean
                  description: Needed to take every row, so that a forgotten parameter cannot.
                returning:
                  type: boolean
                  description: Answer the rows too.
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                set:
                  type: object
                  additionalProperties: true
                  description: New values by column.
                add:
                  type: object
                  additionalProperties: true
                  description: Amounts to add to numeric columns. An overflow is refused.
              additionalProperties: false
            example:
              id: player-42
              add:
                score: 10
      responses:
        "200":
          description: By id, the row as it is now. By selection, how many were changed.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
            Idempotent-Replayed:
              description: "`true` if it repeats the answer to an `Idempotency-Key`."
              schema:
                type: string
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: "#/components/schemas/Patched"
                  - $ref: "#/components/schemas/Updated"
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "403":
          description: The token may only read.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 403
                title: Forbidden
                code: forbidden
                detail: This token may only read; use a write token.
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "409":
          description: The dataset has another definition, or an id is taken. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 409
                title: Conflict
                code: duplicate_id
                detail: The id "ada" is taken; pass onConflict=replace or ignore to allow that.
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    delete:
      operationId: deleteRows
      tags:
        - Writes
      summary: Delete rows
      description: By id, by a list of ids or by selection. `limit=1&returning=true` pops the first row; `skip=100` keeps the
        first hundred.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: id
          in: query
          description: The row's values of the `uniqueBy` columns, in their order.
          schema:
            type: array
            items:
              type: string
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: reverse
          in: query
          description: Go from the last row of the selection to the first.
          schema:
            type: boolean
        - name: skip
          in: query
          description: Pass over this many rows first. Without `where`, it costs the same however many they are.
          schema:
            type: integer
            minimum: 0
        - name: limit
          in: query
          description: The most rows to take. No limit by default.
          schema:
            type: integer
            minimum: 0
        - name: all
          in: query
          description: Needed to take every row, so that a forgotten parameter cannot.
          schema:
            type: boolean
        - name: returning
          in: query
          description: Answer the rows too.
          schema:
            type: boolean
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: Idempotency-Key
          in: header
          description: Repeating a write with its key applies nothing and returns the first answer.
          schema:
            type: string
            maxLength: 255
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                id:
                  description: The row's values of the `uniqueBy` columns, in their order.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                if:
                  type: object
                  additionalProperties: true
                  description: "With `id`: the write is refused with 412 unless the row is there with these values."
                key:
                  description: Keep the rows whose leading sort columns equal these values.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                gt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
                gte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `gt`, or equal.
                lt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
                lte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `lt`, or equal.
                startsWith:
                  type: string
                  description: Keep the rows whose `on` column, a text one, starts with this.
                start:
                  type: integer
                  description: Keep the rows from this position of the dataset on.
                  minimum: 0
                end:
                  type: integer
                  description: Keep the rows before this position of the dataset.
                  minimum: 0
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                on:
                  type: string
                  description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
                    With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
                head:
                  type: integer
                  description: Keep the first rows of each run. `-n` keeps all but the last n.
                tail:
                  type: integer
                  description: Keep the last rows of each run. `-n` keeps all but the first n.
                reverse:
                  type: boolean
                  description: Go from the last row of the selection to the first.
                skip:
                  type: integer
                  description: Pass over this many rows first. Without `where`, it costs the same however many they are.
                  minimum: 0
                limit:
                  type: integer
                  description: The most rows to take. No limit by default.
                  minimum: 0
                all:
                  type: boolean
                  description: Needed to take every row, so that a forgotten parameter cannot.
                returning:
                  type: boolean
                  description: Answer the rows too.
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                ids:
                  title: Keys
                  type: array
                  items:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - type: array
                        items:
                          type:
                            - string
                            - number
                            - boolean
                            - "null"
                  description: A batch in place of `id`. Each id is a value, or a list of values if `uniqueBy` has several columns.
              additionalProperties: false
            example:
              key: ECHO
              on: time
              lt: 2024-01-02
      responses:
        "200":
          description: The rows were deleted.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
            Idempotent-Replayed:
              description: "`true` if it repeats the answer to an `Idempotency-Key`."
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Deleted"
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "403":
          description: The token may only read.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 403
                title: Forbidden
                code: forbidden
                detail: This token may only read; use a write token.
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "409":
          description: The dataset has another definition, or an id is taken. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 409
                title: Conflict
                code: duplicate_id
                detail: The id "ada" is taken; pass onConflict=replace or ignore to allow that.
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/search:
    get:
      operationId: search
      tags:
        - Reads
      summary: Find a key's bounds
      description: The rows with the key stand at `[lower, upper)`. When there are none, both are where one would go.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: key
          in: query
          description: Values for the first one or more sort columns.
          schema:
            type: array
            items:
              type: string
          example:
            - BOLT
        - name: side
          in: query
          description: "For a batch: answer only this bound."
          schema:
            enum:
              - lower
              - upper
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Bounds"
              example:
                version: 1
                found: true
                lower: 10000
                upper: 20000
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: searchByPost
      tags:
        - Reads
      summary: Find a key's bounds, with a body
      description: The rows with the key stand at `[lower, upper)`. When there are none, both are where one would go.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: key
          in: query
          description: Values for the first one or more sort columns.
          schema:
            type: array
            items:
              type: string
        - name: side
          in: query
          description: "For a batch: answer only this bound."
          schema:
            enum:
              - lower
              - upper
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                key:
                  description: Values for the first one or more sort columns.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                keys:
                  title: Keys
                  type: array
                  items:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - type: array
                        items:
                          type:
                            - string
                            - number
                            - boolean
                            - "null"
                  description: A batch in place of `key`. Each key is a value or a list of values; answers keep their order.
                side:
                  enum:
                    - lower
                    - upper
                  type: string
                  description: "For a batch: answer only this bound."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
              additionalProperties: false
            example:
              keys:
                - BOLT
                - - ACME
                  - 2024-03-01
          application/vnd.apache.arrow.stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: "#/components/schemas/Bounds"
                  - $ref: "#/components/schemas/BatchBounds"
              example:
                version: 1
                lower:
                  - 10000
                  - 5778
                upper:
                  - 20000
                  - 5778
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/range:
    get:
      operationId: range
      tags:
        - Reads
      summary: Read a run of rows
      description: A page of the rows that the selection keeps. The k-th row is `skip=k&limit=1`.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
          example:
            - ACME
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
          example: 2024-03-01
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: reverse
          in: query
          description: Go from the last row of the selection to the first.
          schema:
            type: boolean
        - name: skip
          in: query
          description: Pass over this many rows first. Without `where`, it costs the same however many they are.
          schema:
            type: integer
            minimum: 0
        - name: limit
          in: query
          description: "The most to return: 100 by default, and 0 to only count."
          schema:
            type: integer
            minimum: 0
          example: 2
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
              example:
                version: 1
                count: 4222
                start: 5778
                end: 10000
                position: 5778
                rows:
                  - symbol: ACME
                    time: 2024-03-01T00:16:57Z
                    price: 234.89
                    size: 300
                  - symbol: ACME
                    time: 2024-03-01T00:30:57Z
                    price: 235.09
                    size: 10
                next: WzU3ODAsIkFDTUUiLCIyMDI0LTAzLTAxVDAwOjMwOjU3WiJd
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: rangeByPost
      tags:
        - Reads
      summary: Read a run of rows, with a body
      description: A page of the rows that the selection keeps. The k-th row is `skip=k&limit=1`.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: reverse
          in: query
          description: Go from the last row of the selection to the first.
          schema:
            type: boolean
        - name: skip
          in: query
          description: Pass over this many rows first. Without `where`, it costs the same however many they are.
          schema:
            type: integer
            minimum: 0
        - name: limit
          in: query
          description: "The most to return: 100 by default, and 0 to only count."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                key:
                  description: Keep the rows whose leading sort columns equal these values.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                gt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
                gte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `gt`, or equal.
                lt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
                lte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `lt`, or equal.
                startsWith:
                  type: string
                  description: Keep the rows whose `on` column, a text one, starts with this.
                start:
                  type: integer
                  description: Keep the rows from this position of the dataset on.
                  minimum: 0
                end:
                  type: integer
                  description: Keep the rows before this position of the dataset.
                  minimum: 0
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                on:
                  type: string
                  description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
                    With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
                head:
                  type: integer
                  description: Keep the first rows of each run. `-n` keeps all but the last n.
                tail:
                  type: integer
                  description: Keep the last rows of each run. `-n` keeps all but the first n.
                reverse:
                  type: boolean
                  description: Go from the last row of the selection to the first.
                skip:
                  type: integer
                  description: Pass over this many rows first. Without `where`, it costs the same however many they are.
                  minimum: 0
                limit:
                  type: integer
                  description: "The most to return: 100 by default, and 0 to only count."
                  minimum: 0
                cursor:
                  type: string
                  description: "`next` from the page before. The other parameters stay the same."
                select:
                  description: The columns to return, in this order. All by default.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                layout:
                  enum:
                    - rows
                    - columns
                  type: string
                  description: "`columns` answers a list for each column in place of an object for each row."
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
              additionalProperties: false
            example:
              key:
                - ACME
              gte: 2024-03-01
              limit: 2
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
              example:
                version: 1
                count: 4222
                start: 5778
                end: 10000
                position: 5778
                rows:
                  - symbol: ACME
                    time: 2024-03-01T00:16:57Z
                    price: 234.89
                    size: 300
                  - symbol: ACME
                    time: 2024-03-01T00:30:57Z
                    price: 235.09
                    size: 10
                next: WzU3ODAsIkFDTUUiLCIyMDI0LTAzLTAxVDAwOjMwOjU3WiJd
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/shift:
    get:
      operationId: shift
      tags:
        - Reads
      summary: Read rows beside earlier or later values
      description: A range with lagged or led columns. Give one of `offset`, `lead`, `lag` and `ago`; a positive `offset` leads.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: column
          in: query
          required: true
          description: The columns to shift. Each adds a value to every row.
          schema:
            type: array
            items:
              type: string
          example:
            - price
        - name: offset
          in: query
          description: Take the value this many rows later in stored order, or earlier if negative.
          schema:
            type: integer
        - name: lead
          in: query
          description: Take the value this many rows later.
          schema:
            type: integer
            minimum: 0
        - name: lag
          in: query
          description: Take the value this many rows earlier.
          schema:
            type: integer
            minimum: 0
          example: 1
        - name: ago
          in: query
          description: Take the value from the last row whose `on` value is at least this far below, such as `24h`.
          schema:
            type: string
        - name: tolerance
          in: query
          description: How much further back than `ago` that row may be.
          schema:
            type: string
        - name: groupBy
          in: query
          description: The first one or more sort columns. Rows equal in them are a group.
          schema:
            type: array
            items:
              type: string
        - name: edge
          in: query
          description: Whether a row sees only the selection, the default, or the rows around it too.
          schema:
            enum:
              - window
              - dataset
            type: string
        - name: default
          in: query
          description: Stands in where there is no row to take a value from. Null by default.
          schema:
            type: string
        - name: ignoreNulls
          in: query
          description: Count only the rows where the column is not null.
          schema:
            type: boolean
        - name: suffix
          in: query
          description: Added to a column's name to name its shifted value. `_shifted` by default.
          schema:
            type: string
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
          example:
            - ACME
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
          example: 2
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: reverse
          in: query
          description: Go from the last row of the selection to the first.
          schema:
            type: boolean
        - name: skip
          in: query
          description: Pass over this many rows first. Without `where`, it costs the same however many they are.
          schema:
            type: integer
            minimum: 0
        - name: limit
          in: query
          description: "The most to return: 100 by default, and 0 to only count."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
          example:
            - time
            - price
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
              example:
                version: 1
                count: 2
                start: 0
                end: 2
                position: 0
                rows:
                  - time: 2024-01-01T00:14:03Z
                    price: 193.08
                    price_shifted: null
                  - time: 2024-01-01T00:19:12Z
                    price: 192.7
                    price_shifted: 193.08
                next: null
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: shiftByPost
      tags:
        - Reads
      summary: Read rows beside earlier or later values, with a body
      description: A range with lagged or led columns. Give one of `offset`, `lead`, `lag` and `ago`; a positive `offset` leads.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: column
          in: query
          description: The columns to shift. Each adds a value to every row.
          schema:
            type: array
            items:
              type: string
        - name: offset
          in: query
          description: Take the value this many rows later in stored order, or earlier if negative.
          schema:
            type: integer
        - name: lead
          in: query
          description: Take the value this many rows later.
          schema:
            type: integer
            minimum: 0
        - name: lag
          in: query
          description: Take the value this many rows earlier.
          schema:
            type: integer
            minimum: 0
        - name: ago
          in: query
          description: Take the value from the last row whose `on` value is at least this far below, such as `24h`.
          schema:
            type: string
        - name: tolerance
          in: query
          description: How much further back than `ago` that row may be.
          schema:
            type: string
        - name: groupBy
          in: query
          description: The first one or more sort columns. Rows equal in them are a group.
          schema:
            type: array
            items:
              type: string
        - name: edge
          in: query
          description: Whether a row sees only the selection, the default, or the rows around it too.
          schema:
            enum:
              - window
              - dataset
            type: string
        - name: default
          in: query
          description: Stands in where there is no row to take a value from. Null by default.
          schema:
            type: string
        - name: ignoreNulls
          in: query
          description: Count only the rows where the column is not null.
          schema:
            type: boolean
        - name: suffix
          in: query
          description: Added to a column's name to name its shifted value. `_shifted` by default.
          schema:
            type: string
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: reverse
          in: query
          description: Go from the last row of the selection to the first.
          schema:
            type: boolean
        - name: skip
          in: query
          description: Pass over this many rows first. Without `where`, it costs the same however many they are.
          schema:
            type: integer
            minimum: 0
        - name: limit
          in: query
          description: "The most to return: 100 by default, and 0 to only count."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              required:
                - column
              properties:
                column:
                  description: The columns to shift. Each adds a value to every row.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                offset:
                  type: integer
                  description: Take the value this many rows later in stored order, or earlier if negative.
                lead:
                  type: integer
                  description: Take the value this many rows later.
                  minimum: 0
                lag:
                  type: integer
                  description: Take the value this many rows earlier.
                  minimum: 0
                ago:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Take the value from the last row whose `on` value is at least this far below, such as `24h`.
                tolerance:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: How much further back than `ago` that row may be.
                groupBy:
                  description: The first one or more sort columns. Rows equal in them are a group.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                edge:
                  enum:
                    - window
                    - dataset
                  type: string
                  description: Whether a row sees only the selection, the default, or the rows around it too.
                default:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                    - array
                    - object
                  description: Stands in where there is no row to take a value from. Null by default.
                ignoreNulls:
                  type: boolean
                  description: Count only the rows where the column is not null.
                suffix:
                  type: string
                  description: Added to a column's name to name its shifted value. `_shifted` by default.
                key:
                  description: Keep the rows whose leading sort columns equal these values.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                gt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
                gte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `gt`, or equal.
                lt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
                lte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `lt`, or equal.
                startsWith:
                  type: string
                  description: Keep the rows whose `on` column, a text one, starts with this.
                start:
                  type: integer
                  description: Keep the rows from this position of the dataset on.
                  minimum: 0
                end:
                  type: integer
                  description: Keep the rows before this position of the dataset.
                  minimum: 0
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                on:
                  type: string
                  description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
                    With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
                head:
                  type: integer
                  description: Keep the first rows of each run. `-n` keeps all but the last n.
                tail:
                  type: integer
                  description: Keep the last rows of each run. `-n` keeps all but the first n.
                reverse:
                  type: boolean
                  description: Go from the last row of the selection to the first.
                skip:
                  type: integer
                  description: Pass over this many rows first. Without `where`, it costs the same however many they are.
                  minimum: 0
                limit:
                  type: integer
                  description: "The most to return: 100 by default, and 0 to only count."
                  minimum: 0
                cursor:
                  type: string
                  description: "`next` from the page before. The other parameters stay the same."
                select:
                  description: The columns to return, in this order. All by default.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                layout:
                  enum:
                    - rows
                    - columns
                  type: string
                  description: "`columns` answers a list for each column in place of an object for each row."
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
              additionalProperties: false
            example:
              key:
                - ACME
              end: 2
              select:
                - time
                - price
              column:
                - price
              lag: 1
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
              example:
                version: 1
                count: 2
                start: 0
                end: 2
                position: 0
                rows:
                  - time: 2024-01-01T00:14:03Z
                    price: 193.08
                    price_shifted: null
                  - time: 2024-01-01T00:19:12Z
                    price: 192.7
                    price_shifted: 193.08
                next: null
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/rolling:
    get:
      operationId: rolling
      tags:
        - Reads
      summary: Read rows with moving or running totals
      description: A range with measures over a window that ends at each row. With neither `size` nor `span`, the window
        starts where the group does.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: count
          in: query
          description: Count the values that are not null. Each column named adds `<column>_count`.
          schema:
            type: array
            items:
              type: string
        - name: sum
          in: query
          description: Add up the values exactly. A sum of floats is rounded once, so it depends on no order. Each column named
            adds `<column>_sum`.
          schema:
            type: array
            items:
              type: string
        - name: mean
          in: query
          description: Divide the exact sum by the count, and round that once to a float64. Each column named adds `<column>_mean`.
          schema:
            type: array
            items:
              type: string
          example:
            - price
        - name: min
          in: query
          description: Find the least value. Each column named adds `<column>_min`.
          schema:
            type: array
            items:
              type: string
        - name: max
          in: query
          description: Find the greatest value. NaN is greater than all others. Each column named adds `<column>_max`.
          schema:
            type: array
            items:
              type: string
        - name: first
          in: query
          description: Find the first value in stored order that is not null. Each column named adds `<column>_first`.
          schema:
            type: array
            items:
              type: string
        - name: last
          in: query
          description: Find the last value in stored order that is not null. Each column named adds `<column>_last`.
          schema:
            type: array
            items:
              type: string
        - name: size
          in: query
          description: The window is this row and those before it, so many in all.
          schema:
            type: integer
            minimum: 1
        - name: span
          in: query
          description: The window is the rows whose `on` value is less than this far below that of this row, such as `1h`.
          schema:
            type: string
          example: 1h
        - name: groupBy
          in: query
          description: The first one or more sort columns. Rows equal in them are a group.
          schema:
            type: array
            items:
              type: string
        - name: edge
          in: query
          description: Whether a row sees only the selection, the default, or the rows around it too.
          schema:
            enum:
              - window
              - dataset
            type: string
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
          example:
            - ACME
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
          example: 2
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: reverse
          in: query
          description: Go from the last row of the selection to the first.
          schema:
            type: boolean
        - name: skip
          in: query
          description: Pass over this many rows first. Without `where`, it costs the same however many they are.
          schema:
            type: integer
            minimum: 0
        - name: limit
          in: query
          description: "The most to return: 100 by default, and 0 to only count."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
          example:
            - time
            - price
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
              example:
                version: 1
                count: 2
                start: 0
                end: 2
                position: 0
                rows:
                  - time: 2024-01-01T00:14:03Z
                    price: 193.08
                    price_mean: 193.08
                  - time: 2024-01-01T00:19:12Z
                    price: 192.7
                    price_mean: 192.89
                next: null
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: rollingByPost
      tags:
        - Reads
      summary: Read rows with moving or running totals, with a body
      description: A range with measures over a window that ends at each row. With neither `size` nor `span`, the window
        starts where the group does.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: count
          in: query
          description: Count the values that are not null. Each column named adds `<column>_count`.
          schema:
            type: array
            items:
              type: string
        - name: sum
          in: query
          description: Add up the values exactly. A sum of floats is rounded once, so it depends on no order. Each column named
            adds `<column>_sum`.
          schema:
            type: array
            items:
              type: string
        - name: mean
          in: query
          description: Divide the exact sum by the count, and round that once to a float64. Each column named adds `<column>_mean`.
          schema:
            type: array
            items:
              type: string
        - name: min
          in: query
          description: Find the least value. Each column named adds `<column>_min`.
          schema:
            type: array
            items:
              type: string
        - name: max
          in: query
          description: Find the greatest value. NaN is greater than all others. Each column named adds `<column>_max`.
          schema:
            type: array
            items:
              type: string
        - name: first
          in: query
          description: Find the first value in stored order that is not null. Each column named adds `<column>_first`.
          schema:
            type: array
            items:
              type: string
        - name: last
          in: query
          description: Find the last value in stored order that is not null. Each column named adds `<column>_last`.
          schema:
            type: array
            items:
              type: string
        - name: size
          in: query
          description: The window is this row and those before it, so many in all.
          schema:
            type: integer
            minimum: 1
        - name: span
          in: query
          description: The window is the rows whose `on` value is less than this far below that of this row, such as `1h`.
          schema:
            type: string
        - name: groupBy
          in: query
          description: The first one or more sort columns. Rows equal in them are a group.
          schema:
            type: array
            items:
              type: string
        - name: edge
          in: query
          description: Whether a row sees only the selection, the default, or the rows around it too.
          schema:
            enum:
              - window
              - dataset
            type: string
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: reverse
          in: query
          description: Go from the last row of the selection to the first.
          schema:
            type: boolean
        - name: skip
          in: query
          description: Pass over this many rows first. Without `where`, it costs the same however many they are.
          schema:
            type: integer
            minimum: 0
        - name: limit
          in: query
          description: "The most to return: 100 by default, and 0 to only count."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                count:
                  description: Count the values that are not null. Each column named adds `<column>_count`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                sum:
                  description: Add up the values exactly. A sum of floats is rounded once, so it depends on no order. Each column named
                    adds `<column>_sum`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                mean:
                  description: Divide the exact sum by the count, and round that once to a float64. Each column named adds
                    `<column>_mean`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                min:
                  description: Find the least value. Each column named adds `<column>_min`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                max:
                  description: Find the greatest value. NaN is greater than all others. Each column named adds `<column>_max`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                first:
                  description: Find the first value in stored order that is not null. Each column named adds `<column>_first`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                last:
                  description: Find the last value in stored order that is not null. Each column named adds `<column>_last`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                size:
                  type: integer
                  description: The window is this row and those before it, so many in all.
                  minimum: 1
                span:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: The window is the rows whose `on` value is less than this far below that of this row, such as `1h`.
                groupBy:
                  description: The first one or more sort columns. Rows equal in them are a group.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                edge:
                  enum:
                    - window
                    - dataset
                  type: string
                  description: Whether a row sees only the selection, the default, or the rows around it too.
                key:
                  description: Keep the rows whose leading sort columns equal these values.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                gt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
                gte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `gt`, or equal.
                lt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
                lte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `lt`, or equal.
                startsWith:
                  type: string
                  description: Keep the rows whose `on` column, a text one, starts with this.
                start:
                  type: integer
                  description: Keep the rows from this position of the dataset on.
                  minimum: 0
                end:
                  type: integer
                  description: Keep the rows before this position of the dataset.
                  minimum: 0
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                on:
                  type: string
                  description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
                    With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
                head:
                  type: integer
                  description: Keep the first rows of each run. `-n` keeps all but the last n.
                tail:
                  type: integer
                  description: Keep the last rows of each run. `-n` keeps all but the first n.
                reverse:
                  type: boolean
                  description: Go from the last row of the selection to the first.
                skip:
                  type: integer
                  description: Pass over this many rows first. Without `where`, it costs the same however many they are.
                  minimum: 0
                limit:
                  type: integer
                  description: "The most to return: 100 by default, and 0 to only count."
                  minimum: 0
                cursor:
                  type: string
                  description: "`next` from the page before. The other parameters stay the same."
                select:
                  description: The columns to return, in this order. All by default.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                layout:
                  enum:
                    - rows
                    - columns
                  type: string
                  description: "`columns` answers a list for each column in place of an object for each row."
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
              additionalProperties: false
            example:
              key:
                - ACME
              end: 2
              select:
                - time
                - price
              span: 1h
              mean:
                - price
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
              example:
                version: 1
                count: 2
                start: 0
                end: 2
                position: 0
                rows:
                  - time: 2024-01-01T00:14:03Z
                    price: 193.08
                    price_mean: 193.08
                  - time: 2024-01-01T00:19:12Z
                    price: 192.7
                    price_mean: 192.89
                next: null
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/aggregate:
    get:
      operationId: aggregate
      tags:
        - Reads
      summary: Total a selection, or its groups or buckets
      description: Each row of the answer has `count` and the measures asked for, and costs time logarithmic in the dataset;
        with `merge`, for each group that shares it. `sortBy` works out every row to find the first. Nulls are passed
        over.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: count
          in: query
          description: Count the values that are not null. Each column named adds `<column>_count`.
          schema:
            type: array
            items:
              type: string
        - name: sum
          in: query
          description: Add up the values exactly. A sum of floats is rounded once, so it depends on no order. Each column named
            adds `<column>_sum`.
          schema:
            type: array
            items:
              type: string
          example:
            - size
        - name: mean
          in: query
          description: Divide the exact sum by the count, and round that once to a float64. Each column named adds `<column>_mean`.
          schema:
            type: array
            items:
              type: string
        - name: min
          in: query
          description: Find the least value. Each column named adds `<column>_min`.
          schema:
            type: array
            items:
              type: string
          example:
            - price
        - name: max
          in: query
          description: Find the greatest value. NaN is greater than all others. Each column named adds `<column>_max`.
          schema:
            type: array
            items:
              type: string
          example:
            - price
        - name: first
          in: query
          description: Find the first value in stored order that is not null. Each column named adds `<column>_first`.
          schema:
            type: array
            items:
              type: string
          example:
            - price
        - name: last
          in: query
          description: Find the last value in stored order that is not null. Each column named adds `<column>_last`.
          schema:
            type: array
            items:
              type: string
          example:
            - price
        - name: groupBy
          in: query
          description: The first one or more sort columns. Rows equal in them are a group.
          schema:
            type: array
            items:
              type: string
        - name: every
          in: query
          description: "The width of buckets of the `on` column: a number, a duration such as `15m`, or whole `w`, `mo` or `y`."
          schema:
            type: string
          example: 1d
        - name: origin
          in: query
          description: Where one bucket starts. By default 0 or 1970-01-01, and for weeks a Monday.
          schema:
            type: string
        - name: timeZone
          in: query
          description: An IANA name. Buckets of whole `d`, `w`, `mo` or `y` then start at its local midnights.
          schema:
            type: string
        - name: fill
          in: query
          description: Answer empty buckets too, between the bounds or else between the least and greatest value of a group.
          schema:
            type: boolean
        - name: merge
          in: query
          description: Let the groups that `key` and `groupBy` leave open before `on` share their buckets.
          schema:
            type: boolean
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
          example:
            - ACME
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
          example: 2024-03-01
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
          example: 2024-03-02
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: sortBy
          in: query
          description: Sort the answer by these of its columns, each with `-` in front to descend. It needs `limit`, and has no
            next page.
          schema:
            type: array
            items:
              type: string
        - name: reverse
          in: query
          description: Go from the last group or bucket to the first.
          schema:
            type: boolean
        - name: limit
          in: query
          description: "The most groups or buckets to return: 100 by default."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Totals"
              example:
                version: 1
                rows:
                  - time: 2024-03-01T00:00:00Z
                    count: 100
                    size_sum: 12150
                    price_min: 234.25
                    price_max: 245.7
                    price_first: 234.89
                    price_last: 239.49
                next: null
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: aggregateByPost
      tags:
        - Reads
      summary: Total a selection, or its groups or buckets, with a body
      description: Each row of the answer has `count` and the measures asked for, and costs time logarithmic in the dataset;
        with `merge`, for each group that shares it. `sortBy` works out every row to find the first. Nulls are passed
        over.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: count
          in: query
          description: Count the values that are not null. Each column named adds `<column>_count`.
          schema:
            type: array
            items:
              type: string
        - name: sum
          in: query
          description: Add up the values exactly. A sum of floats is rounded once, so it depends on no order. Each column named
            adds `<column>_sum`.
          schema:
            type: array
            items:
              type: string
        - name: mean
          in: query
          description: Divide the exact sum by the count, and round that once to a float64. Each column named adds `<column>_mean`.
          schema:
            type: array
            items:
              type: string
        - name: min
          in: query
          description: Find the least value. Each column named adds `<column>_min`.
          schema:
            type: array
            items:
              type: string
        - name: max
          in: query
          description: Find the greatest value. NaN is greater than all others. Each column named adds `<column>_max`.
          schema:
            type: array
            items:
              type: string
        - name: first
          in: query
          description: Find the first value in stored order that is not null. Each column named adds `<column>_first`.
          schema:
            type: array
            items:
              type: string
        - name: last
          in: query
          description: Find the last value in stored order that is not null. Each column named adds `<column>_last`.
          schema:
            type: array
            items:
              type: string
        - name: groupBy
          in: query
          description: The first one or more sort columns. Rows equal in them are a group.
          schema:
            type: array
            items:
              type: string
        - name: every
          in: query
          description: "The width of buckets of the `on` column: a number, a duration such as `15m`, or whole `w`, `mo` or `y`."
          schema:
            type: string
        - name: origin
          in: query
          description: Where one bucket starts. By default 0 or 1970-01-01, and for weeks a Monday.
          schema:
            type: string
        - name: timeZone
          in: query
          description: An IANA name. Buckets of whole `d`, `w`, `mo` or `y` then start at its local midnights.
          schema:
            type: string
        - name: fill
          in: query
          description: Answer empty buckets too, between the bounds or else between the least and greatest value of a group.
          schema:
            type: boolean
        - name: merge
          in: query
          description: Let the groups that `key` and `groupBy` leave open before `on` share their buckets.
          schema:
            type: boolean
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: sortBy
          in: query
          description: Sort the answer by these of its columns, each with `-` in front to descend. It needs `limit`, and has no
            next page.
          schema:
            type: array
            items:
              type: string
        - name: reverse
          in: query
          description: Go from the last group or bucket to the first.
          schema:
            type: boolean
        - name: limit
          in: query
          description: "The most groups or buckets to return: 100 by default."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                count:
                  description: Count the values that are not null. Each column named adds `<column>_count`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                sum:
                  description: Add up the values exactly. A sum of floats is rounded once, so it depends on no order. Each column named
                    adds `<column>_sum`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                mean:
                  description: Divide the exact sum by the count, and round that once to a float64. Each column named adds
                    `<column>_mean`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                min:
                  description: Find the least value. Each column named adds `<column>_min`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                max:
                  description: Find the greatest value. NaN is greater than all others. Each column named adds `<column>_max`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                first:
                  description: Find the first value in stored order that is not null. Each column named adds `<column>_first`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                last:
                  description: Find the last value in stored order that is not null. Each column named adds `<column>_last`.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                groupBy:
                  description: The first one or more sort columns. Rows equal in them are a group.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                every:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: "The width of buckets of the `on` column: a number, a duration such as `15m`, or whole `w`, `mo` or `y`."
                origin:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Where one bucket starts. By default 0 or 1970-01-01, and for weeks a Monday.
                timeZone:
                  type: string
                  description: An IANA name. Buckets of whole `d`, `w`, `mo` or `y` then start at its local midnights.
                fill:
                  type: boolean
                  description: Answer empty buckets too, between the bounds or else between the least and greatest value of a group.
                merge:
                  type: boolean
                  description: Let the groups that `key` and `groupBy` leave open before `on` share their buckets.
                key:
                  description: Keep the rows whose leading sort columns equal these values.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                gt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
                gte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `gt`, or equal.
                lt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
                lte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `lt`, or equal.
                startsWith:
                  type: string
                  description: Keep the rows whose `on` column, a text one, starts with this.
                start:
                  type: integer
                  description: Keep the rows from this position of the dataset on.
                  minimum: 0
                end:
                  type: integer
                  description: Keep the rows before this position of the dataset.
                  minimum: 0
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                on:
                  type: string
                  description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
                    With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
                head:
                  type: integer
                  description: Keep the first rows of each run. `-n` keeps all but the last n.
                tail:
                  type: integer
                  description: Keep the last rows of each run. `-n` keeps all but the first n.
                sortBy:
                  description: Sort the answer by these of its columns, each with `-` in front to descend. It needs `limit`, and has no
                    next page.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                reverse:
                  type: boolean
                  description: Go from the last group or bucket to the first.
                limit:
                  type: integer
                  description: "The most groups or buckets to return: 100 by default."
                  minimum: 0
                cursor:
                  type: string
                  description: "`next` from the page before. The other parameters stay the same."
                layout:
                  enum:
                    - rows
                    - columns
                  type: string
                  description: "`columns` answers a list for each column in place of an object for each row."
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
              additionalProperties: false
            example:
              key:
                - ACME
              gte: 2024-03-01
              lt: 2024-03-02
              every: 1d
              sum:
                - size
              min:
                - price
              max:
                - price
              first:
                - price
              last:
                - price
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Totals"
              example:
                version: 1
                rows:
                  - time: 2024-03-01T00:00:00Z
                    count: 100
                    size_sum: 12150
                    price_min: 234.25
                    price_max: 245.7
                    price_first: 234.89
                    price_last: 239.49
                next: null
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/asof:
    get:
      operationId: asof
      tags:
        - Reads
      summary: Find the row in force
      description: The key's last value is the point asked about, and any before it must be equal. In a `cidr` column it finds
        the longest prefix.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: key
          in: query
          description: Values for the first one or more sort columns.
          schema:
            type: array
            items:
              type: string
          example:
            - ACME
            - 2024-03-01T10:00:00Z
        - name: direction
          in: query
          description: "By value: at or below the point (the default), at or above, or the closer."
          schema:
            enum:
              - backward
              - forward
              - nearest
            type: string
        - name: exact
          in: query
          description: Whether a value equal to the point counts. True by default.
          schema:
            type: boolean
        - name: tolerance
          in: query
          description: "The greatest distance allowed: a number, or for dates and times a duration such as `15m`."
          schema:
            type: string
          example: 1h
        - name: through
          in: query
          description: A column that holds the last point of each row's interval. Null there is open-ended.
          schema:
            type: string
        - name: until
          in: query
          description: A column that holds the first point past each row's interval. Null there is open-ended.
          schema:
            type: string
        - name: nested
          in: query
          description: "With `through` or `until`: find the innermost of all intervals that hold the point. Without it, only the
            one that starts last is tried."
          schema:
            type: boolean
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Match"
              example:
                version: 1
                position: 5823
                row:
                  symbol: ACME
                  time: 2024-03-01T09:58:20Z
                  price: 243.32
                  size: 80
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: asofByPost
      tags:
        - Reads
      summary: Find the row in force, with a body
      description: The key's last value is the point asked about, and any before it must be equal. In a `cidr` column it finds
        the longest prefix.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-networks
        - name: key
          in: query
          description: Values for the first one or more sort columns.
          schema:
            type: array
            items:
              type: string
        - name: direction
          in: query
          description: "By value: at or below the point (the default), at or above, or the closer."
          schema:
            enum:
              - backward
              - forward
              - nearest
            type: string
        - name: exact
          in: query
          description: Whether a value equal to the point counts. True by default.
          schema:
            type: boolean
        - name: tolerance
          in: query
          description: "The greatest distance allowed: a number, or for dates and times a duration such as `15m`."
          schema:
            type: string
        - name: through
          in: query
          description: A column that holds the last point of each row's interval. Null there is open-ended.
          schema:
            type: string
        - name: until
          in: query
          description: A column that holds the first point past each row's interval. Null there is open-ended.
          schema:
            type: string
        - name: nested
          in: query
          description: "With `through` or `until`: find the innermost of all intervals that hold the point. Without it, only the
            one that starts last is tried."
          schema:
            type: boolean
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                key:
                  description: Values for the first one or more sort columns.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                keys:
                  title: Keys
                  type: array
                  items:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - type: array
                        items:
                          type:
                            - string
                            - number
                            - boolean
                            - "null"
                  description: A batch in place of `key`. Each key is a value or a list of values; answers keep their order.
                direction:
                  enum:
                    - backward
                    - forward
                    - nearest
                  type: string
                  description: "By value: at or below the point (the default), at or above, or the closer."
                exact:
                  type: boolean
                  description: Whether a value equal to the point counts. True by default.
                tolerance:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: "The greatest distance allowed: a number, or for dates and times a duration such as `15m`."
                through:
                  type: string
                  description: A column that holds the last point of each row's interval. Null there is open-ended.
                until:
                  type: string
                  description: A column that holds the first point past each row's interval. Null there is open-ended.
                nested:
                  type: boolean
                  description: "With `through` or `until`: find the innermost of all intervals that hold the point. Without it, only the
                    one that starts last is tried."
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                select:
                  description: The columns to return, in this order. All by default.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                layout:
                  enum:
                    - rows
                    - columns
                  type: string
                  description: "`columns` answers a list for each column in place of an object for each row."
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
              additionalProperties: false
            example:
              keys:
                - 10.1.2.200
                - 10.1.3.4
                - 192.0.2.1
          application/vnd.apache.arrow.stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: "#/components/schemas/Match"
                  - $ref: "#/components/schemas/BatchMatches"
              example:
                version: 1
                positions:
                  - 262
                  - 258
                  - null
                rows:
                  - network: 10.1.2.128/25
                    site: lab
                  - network: 10.1.0.0/16
                    site: east
                  - null
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/overlaps:
    get:
      operationId: overlaps
      tags:
        - Reads
      summary: Find all intervals that hold a point or meet a stretch
      description: In stored order. Each row found, and with `on` each group, costs logarithmic time, however many intervals
        have ended.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-prices
        - name: key
          in: query
          description: Values for the sort columns before the one where the intervals start.
          schema:
            type: array
            items:
              type: string
          example:
            - coffee
        - name: on
          in: query
          description: The sort column where the intervals start; by default the next after `key`. A later one looks in every
            group of those before it.
          schema:
            type: string
        - name: at
          in: query
          description: Find the intervals that hold this point, or the networks that hold this address or network.
          schema:
            type: string
          example: 2024-07-10
        - name: from
          in: query
          description: Find the intervals that share a point with the stretch from here on.
          schema:
            type: string
        - name: to
          in: query
          description: Where that stretch ends; the point itself is not in it.
          schema:
            type: string
        - name: through
          in: query
          description: A column that holds the last point of each row's interval. Null there is open-ended.
          schema:
            type: string
        - name: until
          in: query
          description: A column that holds the first point past each row's interval. Null there is open-ended.
          schema:
            type: string
          example: until
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: limit
          in: query
          description: "The most rows to return: 100 by default."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
          example:
            - price
            - offer
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Overlaps"
              example:
                version: 1
                positions:
                  - 14
                  - 20
                  - 22
                rows:
                  - price: "12.00"
                    offer: list
                  - price: "10.80"
                    offer: season
                  - price: "9.00"
                    offer: week
                next: null
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: overlapsByPost
      tags:
        - Reads
      summary: Find all intervals that hold a point or meet a stretch, with a body
      description: In stored order. Each row found, and with `on` each group, costs logarithmic time, however many intervals
        have ended.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-prices
        - name: key
          in: query
          description: Values for the sort columns before the one where the intervals start.
          schema:
            type: array
            items:
              type: string
        - name: on
          in: query
          description: The sort column where the intervals start; by default the next after `key`. A later one looks in every
            group of those before it.
          schema:
            type: string
        - name: at
          in: query
          description: Find the intervals that hold this point, or the networks that hold this address or network.
          schema:
            type: string
        - name: from
          in: query
          description: Find the intervals that share a point with the stretch from here on.
          schema:
            type: string
        - name: to
          in: query
          description: Where that stretch ends; the point itself is not in it.
          schema:
            type: string
        - name: through
          in: query
          description: A column that holds the last point of each row's interval. Null there is open-ended.
          schema:
            type: string
        - name: until
          in: query
          description: A column that holds the first point past each row's interval. Null there is open-ended.
          schema:
            type: string
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: limit
          in: query
          description: "The most rows to return: 100 by default."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                key:
                  description: Values for the sort columns before the one where the intervals start.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                on:
                  type: string
                  description: The sort column where the intervals start; by default the next after `key`. A later one looks in every
                    group of those before it.
                at:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Find the intervals that hold this point, or the networks that hold this address or network.
                from:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Find the intervals that share a point with the stretch from here on.
                to:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Where that stretch ends; the point itself is not in it.
                through:
                  type: string
                  description: A column that holds the last point of each row's interval. Null there is open-ended.
                until:
                  type: string
                  description: A column that holds the first point past each row's interval. Null there is open-ended.
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                limit:
                  type: integer
                  description: "The most rows to return: 100 by default."
                  minimum: 0
                cursor:
                  type: string
                  description: "`next` from the page before. The other parameters stay the same."
                select:
                  description: The columns to return, in this order. All by default.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                layout:
                  enum:
                    - rows
                    - columns
                  type: string
                  description: "`columns` answers a list for each column in place of an object for each row."
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
              additionalProperties: false
            example:
              key:
                - coffee
              at: 2024-07-10
              until: until
              select:
                - price
                - offer
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Overlaps"
              example:
                version: 1
                positions:
                  - 14
                  - 20
                  - 22
                rows:
                  - price: "12.00"
                    offer: list
                  - price: "10.80"
                    offer: season
                  - price: "9.00"
                    offer: week
                next: null
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/groups:
    get:
      operationId: groups
      tags:
        - Reads
      summary: List runs of equal keys
      description: Groups are by the whole sort key unless `groupBy` says otherwise, and are clipped to the selection.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
          example: BOLT
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: groupBy
          in: query
          description: The first one or more sort columns. Rows equal in them are a group.
          schema:
            type: array
            items:
              type: string
          example:
            - symbol
        - name: minCount
          in: query
          description: Leave out smaller groups. 2 lists the duplicates.
          schema:
            type: integer
            minimum: 0
        - name: limit
          in: query
          description: "The most to return: 100 by default, and 0 to only count."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Groups"
              example:
                version: 1
                groups:
                  - key:
                      - ACME
                    start: 0
                    count: 10000
                  - key:
                      - BOLT
                    start: 10000
                    count: 10000
                next: null
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: groupsByPost
      tags:
        - Reads
      summary: List runs of equal keys, with a body
      description: Groups are by the whole sort key unless `groupBy` says otherwise, and are clipped to the selection.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-quotes
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: groupBy
          in: query
          description: The first one or more sort columns. Rows equal in them are a group.
          schema:
            type: array
            items:
              type: string
        - name: minCount
          in: query
          description: Leave out smaller groups. 2 lists the duplicates.
          schema:
            type: integer
            minimum: 0
        - name: limit
          in: query
          description: "The most to return: 100 by default, and 0 to only count."
          schema:
            type: integer
            minimum: 0
        - name: cursor
          in: query
          description: "`next` from the page before. The other parameters stay the same."
          schema:
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                key:
                  description: Keep the rows whose leading sort columns equal these values.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                gt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
                gte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `gt`, or equal.
                lt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
                lte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `lt`, or equal.
                startsWith:
                  type: string
                  description: Keep the rows whose `on` column, a text one, starts with this.
                start:
                  type: integer
                  description: Keep the rows from this position of the dataset on.
                  minimum: 0
                end:
                  type: integer
                  description: Keep the rows before this position of the dataset.
                  minimum: 0
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                groupBy:
                  description: The first one or more sort columns. Rows equal in them are a group.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                minCount:
                  type: integer
                  description: Leave out smaller groups. 2 lists the duplicates.
                  minimum: 0
                limit:
                  type: integer
                  description: "The most to return: 100 by default, and 0 to only count."
                  minimum: 0
                cursor:
                  type: string
                  description: "`next` from the page before. The other parameters stay the same."
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
              additionalProperties: false
            example:
              groupBy:
                - symbol
              lte: BOLT
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Groups"
              example:
                version: 1
                groups:
                  - key:
                      - ACME
                    start: 0
                    count: 10000
                  - key:
                      - BOLT
                    start: 10000
                    count: 10000
                next: null
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/rank:
    get:
      operationId: rank
      tags:
        - Reads
      summary: Find a row and its rank by id
      description: Rows with equal sort keys share a rank. The dataset needs `uniqueBy`. Only `ids` is answered in Arrow.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-leaderboard
        - name: id
          in: query
          required: true
          description: The row's values of the `uniqueBy` columns, in their order.
          schema:
            type: array
            items:
              type: string
          example:
            - player-7
        - name: groupBy
          in: query
          description: The first one or more sort columns. Rows equal in them are a group.
          schema:
            type: array
            items:
              type: string
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: around
          in: query
          description: How many neighbours to return on each side. None by default.
          schema:
            type: integer
            minimum: 0
          example: 1
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Rank"
              example:
                version: 1
                position: 591
                rank: 592
                count: 10000
                row:
                  player: player-7
                  score: 3373
                before:
                  - player: player-567
                    score: 3374
                after:
                  - player: player-1626
                    score: 3373
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: rankByPost
      tags:
        - Reads
      summary: Find a row and its rank by id, with a body
      description: Rows with equal sort keys share a rank. The dataset needs `uniqueBy`. Only `ids` is answered in Arrow.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-leaderboard
        - name: id
          in: query
          description: The row's values of the `uniqueBy` columns, in their order.
          schema:
            type: array
            items:
              type: string
        - name: groupBy
          in: query
          description: The first one or more sort columns. Rows equal in them are a group.
          schema:
            type: array
            items:
              type: string
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: around
          in: query
          description: How many neighbours to return on each side. None by default.
          schema:
            type: integer
            minimum: 0
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: layout
          in: query
          description: "`columns` answers a list for each column in place of an object for each row."
          schema:
            enum:
              - rows
              - columns
            type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                id:
                  description: The row's values of the `uniqueBy` columns, in their order.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                ids:
                  title: Keys
                  type: array
                  items:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - type: array
                        items:
                          type:
                            - string
                            - number
                            - boolean
                            - "null"
                  description: A batch in place of `id`. Each id is a value, or a list of values if `uniqueBy` has several columns.
                groupBy:
                  description: The first one or more sort columns. Rows equal in them are a group.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                around:
                  type: integer
                  description: How many neighbours to return on each side. None by default.
                  minimum: 0
                select:
                  description: The columns to return, in this order. All by default.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                layout:
                  enum:
                    - rows
                    - columns
                  type: string
                  description: "`columns` answers a list for each column in place of an object for each row."
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
              additionalProperties: false
            example:
              id:
                - player-7
              around: 1
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: "#/components/schemas/Rank"
                  - $ref: "#/components/schemas/BatchRanks"
              example:
                version: 1
                position: 591
                rank: 592
                count: 10000
                row:
                  player: player-7
                  score: 3373
                before:
                  - player: player-567
                    score: 3374
                after:
                  - player: player-1626
                    score: 3373
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/export:
    get:
      operationId: exportRows
      tags:
        - Reads
      summary: Stream a selection of any size
      description: "From one version, while writes go on. `Accept-Encoding: gzip` compresses it."
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-prices
        - name: format
          in: query
          description: Overrides `Accept`. NDJSON by default.
          schema:
            enum:
              - ndjson
              - csv
              - arrow
            type: string
          example: csv
        - name: escapeFormulas
          in: query
          description: "CSV: put `'` before text that a spreadsheet would run as a formula. True by default."
          schema:
            type: boolean
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
          example:
            - tea
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/x-ndjson:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: exportRowsByPost
      tags:
        - Reads
      summary: Stream a selection of any size, with a body
      description: "From one version, while writes go on. `Accept-Encoding: gzip` compresses it."
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-prices
        - name: format
          in: query
          description: Overrides `Accept`. NDJSON by default.
          schema:
            enum:
              - ndjson
              - csv
              - arrow
            type: string
        - name: escapeFormulas
          in: query
          description: "CSV: put `'` before text that a spreadsheet would run as a formula. True by default."
          schema:
            type: boolean
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: epoch
          in: query
          description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
          schema:
            enum:
              - s
              - ms
              - us
              - ns
            type: string
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                format:
                  enum:
                    - ndjson
                    - csv
                    - arrow
                  type: string
                  description: Overrides `Accept`. NDJSON by default.
                escapeFormulas:
                  type: boolean
                  description: "CSV: put `'` before text that a spreadsheet would run as a formula. True by default."
                key:
                  description: Keep the rows whose leading sort columns equal these values.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                gt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
                gte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `gt`, or equal.
                lt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
                lte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `lt`, or equal.
                startsWith:
                  type: string
                  description: Keep the rows whose `on` column, a text one, starts with this.
                start:
                  type: integer
                  description: Keep the rows from this position of the dataset on.
                  minimum: 0
                end:
                  type: integer
                  description: Keep the rows before this position of the dataset.
                  minimum: 0
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                on:
                  type: string
                  description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
                    With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
                head:
                  type: integer
                  description: Keep the first rows of each run. `-n` keeps all but the last n.
                tail:
                  type: integer
                  description: Keep the last rows of each run. `-n` keeps all but the first n.
                select:
                  description: The columns to return, in this order. All by default.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
                epoch:
                  enum:
                    - s
                    - ms
                    - us
                    - ns
                  type: string
                  description: Timestamps may be given as numbers of this unit since 1970, and are answered as such, except in Arrow.
              additionalProperties: false
            example:
              key:
                - tea
              format: csv
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/x-ndjson:
              schema:
                type: string
            text/csv:
              schema:
                type: string
            application/vnd.apache.arrow.stream:
              schema:
                type: string
                format: binary
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /v1/datasets/{name}/digest:
    get:
      operationId: digest
      tags:
        - Reads
      summary: Hash a selection
      description: The SHA-256 of its NDJSON export, which is the same on every release and replica.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-prices
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
          example:
            - tea
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Digest"
              example:
                version: 1
                count: 14
                sha256: 089f139f2c4790e810472e4d58e4d94646acb23da1e5ea8fce5d4da7c3a9da49
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
    post:
      operationId: digestByPost
      tags:
        - Reads
      summary: Hash a selection, with a body
      description: The SHA-256 of its NDJSON export, which is the same on every release and replica.
      security:
        - token: []
        - {}
      parameters:
        - name: name
          in: path
          required: true
          description: The dataset's name, which is case-sensitive.
          schema:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$
          example: demo-prices
        - name: key
          in: query
          description: Keep the rows whose leading sort columns equal these values.
          schema:
            type: array
            items:
              type: string
        - name: gt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
          schema:
            type: string
        - name: gte
          in: query
          description: As `gt`, or equal.
          schema:
            type: string
        - name: lt
          in: query
          description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
          schema:
            type: string
        - name: lte
          in: query
          description: As `lt`, or equal.
          schema:
            type: string
        - name: startsWith
          in: query
          description: Keep the rows whose `on` column, a text one, starts with this.
          schema:
            type: string
        - name: start
          in: query
          description: Keep the rows from this position of the dataset on.
          schema:
            type: integer
            minimum: 0
        - name: end
          in: query
          description: Keep the rows before this position of the dataset.
          schema:
            type: integer
            minimum: 0
        - name: where
          in: query
          description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
            In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`, `lte`,
            `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At most 256
            tests, and 100000 values in their lists.
          schema:
            type: array
            items:
              type: string
        - name: order
          in: query
          description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
          schema:
            type: string
        - name: on
          in: query
          description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
            With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
          schema:
            type: string
        - name: head
          in: query
          description: Keep the first rows of each run. `-n` keeps all but the last n.
          schema:
            type: integer
        - name: tail
          in: query
          description: Keep the last rows of each run. `-n` keeps all but the first n.
          schema:
            type: integer
        - name: select
          in: query
          description: The columns to return, in this order. All by default.
          schema:
            type: array
            items:
              type: string
        - name: int64
          in: query
          description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
          schema:
            enum:
              - number
              - string
            type: string
        - name: minVersion
          in: query
          description: Wait briefly for the dataset to reach this version; then answer 503.
          schema:
            type: integer
            minimum: 0
        - name: If-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 412 unless the dataset is at it.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: A version in quotes, such as `"7"`. Answers 304 if the dataset is still at it.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                key:
                  description: Keep the rows whose leading sort columns equal these values.
                  anyOf:
                    - type: array
                      items:
                        type:
                          - string
                          - number
                          - boolean
                          - "null"
                    - type:
                        - string
                        - number
                        - boolean
                        - "null"
                gt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is greater than this.
                gte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `gt`, or equal.
                lt:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: Keep the rows whose `on` column, by default the sort column after those in `key`, is less than this.
                lte:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
                  description: As `lt`, or equal.
                startsWith:
                  type: string
                  description: Keep the rows whose `on` column, a text one, starts with this.
                start:
                  type: integer
                  description: Keep the rows from this position of the dataset on.
                  minimum: 0
                end:
                  type: integer
                  description: Keep the rows before this position of the dataset.
                  minimum: 0
                where:
                  title: Tests
                  type: object
                  additionalProperties:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                          - "null"
                      - $ref: "#/components/schemas/ColumnTests"
                  description: Act as though the dataset held only the rows that pass all these tests; positions stay those of all rows.
                    In a query, repeat `column:test:value`, with the tests `eq`, `ne`, `in`, `notIn`, `gt`, `gte`, `lt`,
                    `lte`, `startsWith`, `isNull`. In JSON, give each column an object of tests, or a value for `eq`. At
                    most 256 tests, and 100000 values in their lists.
                order:
                  type: string
                  description: One of the dataset's `orders`. The request is answered as if that were its `sortBy`.
                on:
                  type: string
                  description: The sort column that `gt`, `gte`, `lt`, `lte` and `startsWith` apply to; by default the next after `key`.
                    With `sortBy` symbol, time, `on=time` makes one run of rows for each symbol.
                head:
                  type: integer
                  description: Keep the first rows of each run. `-n` keeps all but the last n.
                tail:
                  type: integer
                  description: Keep the last rows of each run. `-n` keeps all but the first n.
                select:
                  description: The columns to return, in this order. All by default.
                  anyOf:
                    - type: array
                      items:
                        type: string
                    - type: string
                int64:
                  enum:
                    - number
                    - string
                  type: string
                  description: "`string` quotes int64 and uint64 values, for parsers that round past 2^53."
                minVersion:
                  type: integer
                  description: Wait briefly for the dataset to reach this version; then answer 503.
                  minimum: 0
              additionalProperties: false
            example:
              key:
                - tea
      responses:
        "200":
          description: The answer, from one version of the dataset.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Digest"
              example:
                version: 1
                count: 14
                sha256: 089f139f2c4790e810472e4d58e4d94646acb23da1e5ea8fce5d4da7c3a9da49
        "304":
          description: The dataset is still at the version in `If-None-Match`.
          headers:
            ETag:
              description: The dataset's version, in quotes.
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "404":
          description: The dataset, or the row with this id, does not exist.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 404
                title: Not Found
                code: dataset_not_found
                detail: There is no dataset "quotes".
        "412":
          description: The dataset is not at the version in `If-Match`, or the row is not as `if` says. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 412
                title: Precondition Failed
                code: version_mismatch
                detail: If-Match asks for version 7, but the dataset is at version 9.
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /healthz:
    get:
      operationId: health
      tags:
        - Operations
      summary: Is the process alive?
      description: Answers 200 as soon as the port is open.
      security: []
      parameters: []
      responses:
        "200":
          description: All is well.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Health"
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /readyz:
    get:
      operationId: ready
      tags:
        - Operations
      summary: Is it ready for traffic?
      description: Answers 503 until the data is recovered, and from when a stop begins.
      security: []
      parameters: []
      responses:
        "200":
          description: All is well.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Health"
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /metrics:
    get:
      operationId: metrics
      tags:
        - Operations
      summary: Metrics
      description: Requests, latency, datasets, memory and syncs, for Prometheus.
      security:
        - token: []
        - {}
      parameters: []
      responses:
        "200":
          description: All is well.
          content:
            text/plain:
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "401":
          description: The token is missing or unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 401
                title: Unauthorized
                code: unauthorized
                detail: 'This route needs the header "Authorization: Bearer TOKEN".'
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
  /openapi.yaml:
    get:
      operationId: openapi
      tags:
        - Operations
      summary: This document
      description: Generated from the routes.
      security: []
      parameters: []
      responses:
        "200":
          description: All is well.
          content:
            application/yaml:
              schema:
                type: string
        "400":
          description: The request is malformed, or a value in it does not fit. Nothing changed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 400
                title: Bad Request
                code: invalid_request
                detail: '"limt" is not a parameter of this route.'
        "503":
          description: The service cannot answer for now. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 503
                title: Service Unavailable
                code: unavailable
                detail: The service is catching up with its log.
        default:
          description: Another refusal, such as 413 past a size limit or 507 when memory or disk is full.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
              example:
                status: 413
                title: Payload Too Large
                code: too_large
                detail: The URL and headers are over the limit of 64 KiB; POST the parameters as JSON.
components:
  schemas:
    Definition:
      type: object
      required:
        - columns
        - sortBy
      properties:
        columns:
          type: array
          items:
            type: object
            required:
              - name
              - type
            properties:
              name:
                type: string
              type:
                type: string
                description: "`bool`, `int8` to `int64`, `uint8` to `uint64`, `float32`, `float64`, `decimal(p,s)`, `string`,
                  `category`, `date`, `timestamp(s|ms|us|ns)`, `ip`, `cidr` or `json`."
              nullable:
                type: boolean
            additionalProperties: false
          description: 1 to 1024 columns.
        sortBy:
          type: array
          items:
            type: string
          description: 1 to 8 columns. A leading `-` makes one descending, and a leading `+` ascending.
        uniqueBy:
          type:
            - array
            - "null"
          items:
            type: string
          description: Columns, not nullable, whose values are a row's id.
        orders:
          type:
            - object
            - "null"
          additionalProperties:
            type:
              - array
              - string
              - "null"
            items:
              type: string
          description: Up to 8 more orders of the same rows, named as datasets are, each written as `sortBy` is. Answered only
            when set. A PATCH adds or replaces those that it names, and removes those that are null; null in place of
            the object removes all.
        keepKeys:
          type:
            - integer
            - "null"
          minimum: 10000
          maximum: 5000000
          description: How many idempotency keys are remembered, in place of 10000. Answered only when set; null in a PATCH
            removes it.
      additionalProperties: false
      examples:
        - columns:
            - name: symbol
              type: category
              nullable: false
            - name: time
              type: timestamp(us)
              nullable: false
            - name: price
              type: float64
              nullable: true
          sortBy:
            - symbol
            - time
    Redefinition:
      type: object
      properties:
        rename:
          type: object
          additionalProperties:
            type: string
          description: New names by old. The later steps use the new ones.
        drop:
          type: array
          items:
            type: string
          description: Columns to remove.
        change:
          type: array
          items:
            type: object
            required:
              - name
            properties:
              name:
                type: string
              type:
                type: string
                description: "`bool`, `int8` to `int64`, `uint8` to `uint64`, `float32`, `float64`, `decimal(p,s)`, `string`,
                  `category`, `date`, `timestamp(s|ms|us|ns)`, `ip`, `cidr` or `json`."
              nullable:
                type: boolean
            additionalProperties: false
          description: What is left out stays as it is.
        add:
          type: array
          items:
            type: object
            required:
              - name
              - type
            properties:
              name:
                type: string
              type:
                type: string
                description: "`bool`, `int8` to `int64`, `uint8` to `uint64`, `float32`, `float64`, `decimal(p,s)`, `string`,
                  `category`, `date`, `timestamp(s|ms|us|ns)`, `ip`, `cidr` or `json`."
              nullable:
                type: boolean
              default:
                type:
                  - string
                  - number
                  - boolean
                  - "null"
                  - array
                  - object
                description: For the rows that are there now; null if left out.
            additionalProperties: false
          description: Columns to put at the end.
        sortBy:
          type: array
          items:
            type: string
          description: 1 to 8 columns. A leading `-` makes one descending, and a leading `+` ascending.
        uniqueBy:
          type:
            - array
            - "null"
          items:
            type: string
          description: Columns, not nullable, whose values are a row's id.
        orders:
          type:
            - object
            - "null"
          additionalProperties:
            type:
              - array
              - string
              - "null"
            items:
              type: string
          description: Up to 8 more orders of the same rows, named as datasets are, each written as `sortBy` is. Answered only
            when set. A PATCH adds or replaces those that it names, and removes those that are null; null in place of
            the object removes all.
        keepKeys:
          type:
            - integer
            - "null"
          minimum: 10000
          maximum: 5000000
          description: How many idempotency keys are remembered, in place of 10000. Answered only when set; null in a PATCH
            removes it.
      additionalProperties: false
      examples:
        - rename:
            price: bid
          add:
            - name: venue
              type: category
              default: XNYS
    Dataset:
      type: object
      required:
        - name
        - columns
        - sortBy
        - uniqueBy
        - count
        - version
        - memoryBytes
      properties:
        name:
          type: string
        columns:
          type: array
          items:
            type: object
            required:
              - name
              - type
              - nullable
            properties:
              name:
                type: string
              type:
                type: string
              nullable:
                type: boolean
            additionalProperties: false
        sortBy:
          type: array
          items:
            type: string
          description: 1 to 8 columns. A leading `-` makes one descending, and a leading `+` ascending.
        uniqueBy:
          type:
            - array
            - "null"
          items:
            type: string
          description: Columns, not nullable, whose values are a row's id.
        orders:
          type:
            - object
            - "null"
          additionalProperties:
            type:
              - array
              - string
              - "null"
            items:
              type: string
          description: Up to 8 more orders of the same rows, named as datasets are, each written as `sortBy` is. Answered only
            when set. A PATCH adds or replaces those that it names, and removes those that are null; null in place of
            the object removes all.
        keepKeys:
          type:
            - integer
            - "null"
          minimum: 10000
          maximum: 5000000
          description: How many idempotency keys are remembered, in place of 10000. Answered only when set; null in a PATCH
            removes it.
        count:
          type: integer
          minimum: 0
          description: Rows held.
        version:
          type: integer
          minimum: 0
          description: Rises by 1 with each write, and never restarts for a name.
        memoryBytes:
          type: integer
          minimum: 0
          description: Memory held. The one figure that may differ between releases and replicas.
      additionalProperties: false
      examples:
        - name: quotes
          columns:
            - name: symbol
              type: category
              nullable: false
            - name: time
              type: timestamp(us)
              nullable: false
            - name: price
              type: float64
              nullable: true
          sortBy:
            - symbol
            - time
          uniqueBy: null
          count: 3
          version: 2
          memoryBytes: 1800
    DatasetList:
      type: object
      required:
        - datasets
      properties:
        datasets:
          type: array
          items:
            $ref: "#/components/schemas/Dataset"
      additionalProperties: false
      examples:
        - datasets:
            - name: quotes
              columns:
                - name: symbol
                  type: category
                  nullable: false
                - name: time
                  type: timestamp(us)
                  nullable: false
                - name: price
                  type: float64
                  nullable: true
              sortBy:
                - symbol
                - time
              uniqueBy: null
              count: 3
              version: 2
              memoryBytes: 1800
    Rows:
      anyOf:
        - type: array
          items:
            type: object
            additionalProperties: true
            description: Values by column name.
        - type: object
          required:
            - rows
          properties:
            rows:
              type: array
              items:
                type: object
                additionalProperties: true
                description: Values by column name.
          additionalProperties: false
        - type: object
          required:
            - columns
          properties:
            columns:
              type: object
              additionalProperties: true
          additionalProperties: false
        - type: array
          items:
            type: array
            items: {}
          description: With `columns` or `headerRow`.
        - type: object
          additionalProperties: true
          description: With `path`, which names the member with the rows.
      examples:
        - - symbol: ACME
            time: 2024-03-01T09:30:00.000000Z
            price: 101.5
    Bounds:
      type: object
      required:
        - version
        - found
        - lower
        - upper
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        found:
          type: boolean
          description: Whether any row has the key.
        lower:
          type: integer
          minimum: 0
          description: The first position that is not before the key.
        upper:
          type: integer
          minimum: 0
          description: The first position that is after the key.
      additionalProperties: false
      examples:
        - version: 2
          found: true
          lower: 1
          upper: 3
    BatchBounds:
      type: object
      required:
        - version
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        lower:
          type: array
          items:
            type: integer
            minimum: 0
          description: For each key.
        upper:
          type: array
          items:
            type: integer
            minimum: 0
          description: For each key.
      additionalProperties: false
      examples:
        - version: 2
          lower:
            - 1
            - 3
          upper:
            - 3
            - 3
    Page:
      type: object
      required:
        - version
        - count
        - start
        - end
        - position
        - next
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        count:
          type:
            - integer
            - "null"
          description: Rows in the whole selection. Across groups or with `where` it is null, unless `limit` is 0.
        start:
          type:
            - integer
            - "null"
          description: The position where the selection starts. Null across groups or with `where`.
        end:
          type:
            - integer
            - "null"
          description: The position just past its end. Null across groups or with `where`.
        position:
          type:
            - integer
            - "null"
          description: The position of the first row returned.
        rows:
          type: array
          items:
            type: object
            additionalProperties: true
            description: Values by column name.
        columns:
          type: object
          additionalProperties:
            type: array
            items: {}
          description: "In place of `rows` with `layout=columns`: a list of values by column name."
        next:
          type:
            - string
            - "null"
          description: The `cursor` for the next page, or null on the last.
        warnings:
          type: array
          items:
            type: string
          description: Only if a bound seems meant for another column than it applies to.
      additionalProperties: false
      examples:
        - version: 2
          count: 1
          start: 2
          end: 3
          position: 2
          rows:
            - symbol: ACME
              time: 2024-03-01T09:30:00.000000Z
              price: 101.5
          next: null
    Totals:
      type: object
      required:
        - version
        - next
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        rows:
          type: array
          items:
            type: object
            additionalProperties: true
            description: Values by column name.
        columns:
          type: object
          additionalProperties:
            type: array
            items: {}
          description: "In place of `rows` with `layout=columns`: a list of values by column name."
        next:
          type:
            - string
            - "null"
          description: The `cursor` for the next page, or null on the last.
        zoneRules:
          type: string
          description: "With `timeZone`: the IANA release of the rules used."
        warnings:
          type: array
          items:
            type: string
          description: Only if a bound seems meant for another column than it applies to.
      additionalProperties: false
      examples:
        - version: 2
          rows:
            - symbol: ACME
              time: 2024-03-01T09:00:00.000000Z
              count: 3
              price_max: 101.5
          next: null
    Match:
      type: object
      required:
        - version
        - position
        - row
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        position:
          type:
            - integer
            - "null"
          description: Null when no row is in force.
        row:
          anyOf:
            - type: object
              additionalProperties: true
              description: Values by column name.
            - type: "null"
      additionalProperties: false
      examples:
        - version: 2
          position: 2
          row:
            symbol: ACME
            time: 2024-03-01T09:30:00.000000Z
            price: 101.5
    BatchMatches:
      type: object
      required:
        - version
        - positions
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        positions:
          type: array
          items:
            type:
              - integer
              - "null"
            description: For each key.
        rows:
          type: array
          items:
            anyOf:
              - type: object
                additionalProperties: true
                description: Values by column name.
              - type: "null"
        columns:
          type: object
          additionalProperties:
            type: array
            items: {}
          description: "In place of `rows` with `layout=columns`: a list of values by column name."
      additionalProperties: false
      examples:
        - version: 2
          positions:
            - 2
            - null
          rows:
            - symbol: ACME
              time: 2024-03-01T09:30:00.000000Z
              price: 101.5
            - null
    Overlaps:
      type: object
      required:
        - version
        - positions
        - next
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        positions:
          type: array
          items:
            type: integer
            minimum: 0
          description: For each row.
        rows:
          type: array
          items:
            type: object
            additionalProperties: true
            description: Values by column name.
        columns:
          type: object
          additionalProperties:
            type: array
            items: {}
          description: "In place of `rows` with `layout=columns`: a list of values by column name."
        next:
          type:
            - string
            - "null"
          description: The `cursor` for the next page, or null on the last.
      additionalProperties: false
      examples:
        - version: 2
          positions:
            - 0
          rows:
            - product: coffee
              from: 2024-01-01
              until: null
              price: "12.00"
          next: null
    Groups:
      type: object
      required:
        - version
        - groups
        - next
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        groups:
          type: array
          items:
            type: object
            required:
              - key
              - start
              - count
            properties:
              key:
                type: array
                items: {}
              start:
                type: integer
                minimum: 0
                description: Its first position.
              count:
                type: integer
                minimum: 0
                description: Its rows.
            additionalProperties: false
        next:
          type:
            - string
            - "null"
          description: The `cursor` for the next page, or null on the last.
        warnings:
          type: array
          items:
            type: string
          description: Only if a bound seems meant for another column than it applies to.
      additionalProperties: false
      examples:
        - version: 2
          groups:
            - key:
                - ACME
              start: 0
              count: 3
          next: null
    Digest:
      type: object
      required:
        - version
        - count
        - sha256
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        count:
          type: integer
          minimum: 0
          description: Rows hashed.
        sha256:
          type: string
          pattern: ^[0-9a-f]{64}$
        warnings:
          type: array
          items:
            type: string
          description: Only if a bound seems meant for another column than it applies to.
      additionalProperties: false
      examples:
        - version: 1
          count: 0
          sha256: e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855
    Rank:
      type: object
      required:
        - version
        - position
        - rank
        - count
        - row
        - before
        - after
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        position:
          type: integer
          minimum: 0
          description: The row's position in the dataset.
        rank:
          type: integer
          minimum: 0
          description: 1 plus the rows of its group with an earlier key.
        count:
          type: integer
          minimum: 0
          description: Rows in its group.
        row:
          type: object
          additionalProperties: true
          description: Values by column name.
        before:
          type: array
          items:
            type: object
            additionalProperties: true
            description: Values by column name.
        after:
          type: array
          items:
            type: object
            additionalProperties: true
            description: Values by column name.
      additionalProperties: false
      examples:
        - version: 5
          position: 1
          rank: 2
          count: 2
          row:
            player: ada
            score: 80
          before:
            - player: kit
              score: 95
          after: []
    BatchRanks:
      type: object
      required:
        - version
        - positions
        - ranks
        - counts
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        positions:
          type: array
          items:
            type:
              - integer
              - "null"
            description: For each id, or null if no row has it.
        ranks:
          type: array
          items:
            type:
              - integer
              - "null"
            description: 1 plus the rows of its group with an earlier key.
        counts:
          type: array
          items:
            type:
              - integer
              - "null"
            description: Rows in its group.
        rows:
          type: array
          items:
            anyOf:
              - type: object
                additionalProperties: true
                description: Values by column name.
              - type: "null"
        columns:
          type: object
          additionalProperties:
            type: array
            items: {}
          description: "In place of `rows` with `layout=columns`: a list of values by column name."
      additionalProperties: false
      examples:
        - version: 5
          positions:
            - 1
            - null
          ranks:
            - 2
            - null
          counts:
            - 2
            - null
          rows:
            - player: ada
              score: 80
            - null
    Inserted:
      type: object
      required:
        - version
        - inserted
        - replaced
        - ignored
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        inserted:
          type: integer
          minimum: 0
          description: Rows added.
        replaced:
          type: integer
          minimum: 0
          description: Rows that replaced or updated the one with their id.
        ignored:
          type: integer
          minimum: 0
          description: Rows left out because their id was taken.
        positions:
          type: array
          items:
            type: integer
            minimum: 0
          description: Where each of the request's rows stands after the whole write.
        rows:
          type: array
          items:
            type: object
            additionalProperties: true
            description: Values by column name.
        warnings:
          type: array
          items:
            type: string
          description: What was guessed about the file, if anything.
      additionalProperties: false
      examples:
        - version: 2
          inserted: 1
          replaced: 0
          ignored: 0
          positions:
            - 2
    Patched:
      type: object
      required:
        - version
        - position
        - row
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        position:
          type: integer
          minimum: 0
          description: Where the row stands now.
        row:
          type: object
          additionalProperties: true
          description: Values by column name.
      additionalProperties: false
      examples:
        - version: 5
          position: 1
          row:
            player: ada
            score: 80
    Updated:
      type: object
      required:
        - version
        - updated
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        updated:
          type: integer
          minimum: 0
          description: Rows changed.
        rows:
          type: array
          items:
            type: object
            additionalProperties: true
            description: Values by column name.
        warnings:
          type: array
          items:
            type: string
          description: Only if a bound seems meant for another column than it applies to.
      additionalProperties: false
      examples:
        - version: 3
          updated: 1
    Deleted:
      type: object
      required:
        - version
        - deleted
      properties:
        version:
          type: integer
          minimum: 0
          description: The version of the dataset that the answer is from.
        deleted:
          type: integer
          minimum: 0
          description: Rows removed.
        rows:
          type: array
          items:
            type: object
            additionalProperties: true
            description: Values by column name.
        warnings:
          type: array
          items:
            type: string
          description: Only if a bound seems meant for another column than it applies to.
      additionalProperties: false
      examples:
        - version: 3
          deleted: 1
    Health:
      type: object
      required:
        - status
      properties:
        status:
          type: string
          const: ok
        writesStopped:
          type: string
          description: Why writes are refused for now, if they are.
        lag:
          type: object
          additionalProperties:
            type: integer
          description: "On a replica: by dataset, the log records not yet applied."
      additionalProperties: false
      examples:
        - status: ok
    Problem:
      type: object
      required:
        - status
        - title
        - code
        - detail
      properties:
        status:
          type: integer
        title:
          type: string
        code:
          enum:
            - invalid_request
            - invalid_value
            - ambiguous_input
            - unauthorized
            - forbidden
            - dataset_not_found
            - row_not_found
            - route_not_found
            - request_timeout
            - definition_conflict
            - duplicate_id
            - answer_forgotten
            - version_mismatch
            - condition_failed
            - too_large
            - unsupported_media_type
            - dataset_not_held
            - idempotency_key_reused
            - internal_error
            - unavailable
            - out_of_space
          type: string
          description: Stable; match on this.
        detail:
          type: string
          description: What was given and what would be accepted. Its wording may change.
        column:
          type: string
        row:
          type: integer
          minimum: 0
          description: From 0.
        line:
          type: integer
          minimum: 1
          description: From 1, in text files.
      additionalProperties: false
      examples:
        - status: 404
          title: Not Found
          code: dataset_not_found
          detail: There is no dataset "quotes".
    ColumnTests:
      type: object
      minProperties: 1
      additionalProperties: false
      properties:
        eq:
          type:
            - string
            - number
            - boolean
            - "null"
          description: Passes the values that tie with this one, or nulls.
        ne:
          type:
            - string
            - number
            - boolean
            - "null"
          description: Passes the rows that `eq` does not, so nulls too.
        in:
          description: Passes the values that tie with one of these. An empty list passes nothing.
          anyOf:
            - type: array
              items:
                type:
                  - string
                  - number
                  - boolean
                  - "null"
            - type:
                - string
                - number
                - boolean
        notIn:
          description: Passes the rows that `in` does not, so nulls too.
          anyOf:
            - type: array
              items:
                type:
                  - string
                  - number
                  - boolean
                  - "null"
            - type:
                - string
                - number
                - boolean
        gt:
          type:
            - string
            - number
            - boolean
            - "null"
          description: Passes greater values, and never a null. NaN is the greatest float.
        gte:
          type:
            - string
            - number
            - boolean
            - "null"
          description: As `gt`, or equal.
        lt:
          type:
            - string
            - number
            - boolean
            - "null"
          description: Passes lesser values, and never a null.
        lte:
          type:
            - string
            - number
            - boolean
            - "null"
          description: As `lt`, or equal.
        startsWith:
          type: string
          description: Passes the texts that start with this.
        isNull:
          type: boolean
          description: Passes nulls, or the rest. It is the only test for a `json` column.
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: Needed once the service has tokens.
