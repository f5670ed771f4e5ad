namespace Slope.Core

open System
open Slope.Core.Numerics
open Slope.Core.Inputs

/// Features and a response, with any row weights and offsets. The Data module builds it.
[<NoComparison; ReferenceEquality; StructuredFormatDisplay("{Printed}")>]
type Data =
    internal
        {
            X: Matrix
            Y: float[]
            /// The responses after the first, if several share the features.
            MoreResponses: float[][]
            /// Summary statistics that stand in for the response. X is then their panel, and Y is all zeros.
            Statistics: Marginals option
            RowWeights: float[] option
            RowOffsets: float[] option
            /// The columns that hold NaN, which a fit fills with the means of its own rows.
            Incomplete: int[]
            /// Each row's place in time, if the rows are a series.
            Times: float[] option
            /// Whether each row ended in an event, if the response is a time.
            Events: bool[] option
            /// The time at which each row comes under risk, if some rows enter late.
            Entries: float[] option
            /// The stratum of each row, from 0. Each has its own baseline hazard.
            Strata: int[] option
            /// The penalty factor of each column: the penalty sees the coefficient times this.
            Factors: float[] option
            /// The indicator columns of each categorical column.
            Categories: int[][]
            /// For a subset of the rows, such as a training fold: the number of linear predictors in a fit to all rows.
            /// The subset is fitted with as many, even if it lacks a class.
            WholeOutputs: int option
            /// Whether the response is known to hold class numbers, which a family for numeric responses must refuse.
            HasClasses: bool
            /// A column's name in a summary.
            Label: Func<int, string>
            /// The names that error messages use.
            ColumnName: Func<int, string>
            ClassName: Func<int, string>
            RowName: Func<int, string>
            /// The words that follow "no events" in a message, such as " in 'status'", or none.
            EventsName: string
        }

    /// The features.
    member this.Features: Matrix = this.X

    /// A copy of the response, or of the first of several.
    member this.Response: float[] = Array.copy this.Y

    member internal this.Printed: string =
        [
            "weights", this.RowWeights.IsSome
            "offsets", this.RowOffsets.IsSome
            Summary.counted this.MoreResponses.Length "more response", this.MoreResponses.Length > 0
            "in summary statistics", this.Statistics.IsSome
            "events", this.Events.IsSome
            "times of entry", this.Entries.IsSome
            "strata", this.Strata.IsSome
            "an order", this.Times.IsSome
            "penalty factors", this.Factors.IsSome
            "missing values", this.Incomplete.Length > 0
        ]
        |> List.filter snd
        |> List.fold (fun text (part, _) -> $"{text}, {part}") $"{this.X}, with a response"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Builds the data of a fit. For classes, the response is 0, 1, and so on.
[<RequireQualifiedAccess>]
module Data =
    /// The columns that hold NaN; an error for an infinity, and for NaN too unless it is allowed. `refuse` words that
    /// error from the cell's row, column and value.
    let internal incompleteColumns
        (refuse: Func<int, int, float, string>)
        (allowMissing: bool)
        (features: Matrix)
        : Result<int[], SlopeError> =
        let suspects =
            Array.init features.Columns id |> Array.filter (features.Store.IsFinite >> not)

        let check (column: int) : Result<unit, SlopeError> =
            if allowMissing && not (features.Store.HasInfinity column) then
                Ok()
            else
                let values = features.Column column

                values
                |> requireEach
                    (fun value -> Double.IsFinite value || (allowMissing && Double.IsNaN value))
                    "features"
                    (fun row -> refuse.Invoke(row, column, values[row]))

        suspects
        |> Seq.map check
        |> Seq.tryFind Result.isError
        |> Option.defaultValue (Ok())
        |> Result.map (fun () -> suspects)

    /// A copy of a finite value for each row.
    let internal perRow (argument: string) (rows: int) (values: float[]) : Result<float[], SlopeError> =
        result {
            do!
                require
                    (values.Length = rows)
                    argument
                    $"There are {rows} rows, but {values.Length} values of the {argument}."

            do!
                values
                |> requireEach Double.IsFinite argument (fun row ->
                    $"The {argument} must be finite, but row {row} (counted from 0) is {show values[row]}.")

            return Array.copy values
        }

    let private byNumber (index: int) : string = $"{index} (counted from 0)"

    let internal withColumnNames (names: Func<int, string>) (data: Data) : Data =
        { data with
            Label = names
            ColumnName = Func<int, string>(fun column -> $"'{names.Invoke column}'")
        }

    /// Sets how messages name a row, and the column of the events.
    let internal withRowNames (rowName: Func<int, string>) (eventsName: string) (data: Data) : Data =
        { data with
            RowName = rowName
            EventsName = eventsName
        }

    /// The same rows, with class numbers for their response.
    let internal withClasses (classes: float[]) (className: Func<int, string>) (data: Data) : Data =
        { data with
            Y = classes
            HasClasses = true
            ClassName = className
        }

    let private byPosition: Func<int, int, float, string> =
        Func<_, _, _, _>(fun row column value ->
            $"The features must be finite, but row {row}, column {column} (counted from 0) is {show value}.")

    let internal build
        (refuse: Func<int, int, float, string>)
        (allowMissing: bool)
        (features: Matrix)
        (response: float[])
        : Result<Data, SlopeError> =
        result {
            let! response = perRow "response" features.Rows response
            let! incomplete = incompleteColumns refuse allowMissing features.Compact

            return
                {
                    X = features.Compact
                    Y = response
                    MoreResponses = [||]
                    Statistics = None
                    RowWeights = None
                    RowOffsets = None
                    Incomplete = incomplete
                    Times = None
                    Events = None
                    Entries = None
                    Strata = None
                    Factors = None
                    Categories = [||]
                    WholeOutputs = None
                    HasClasses = false
                    Label = Func<int, string>(fun column -> $"column {column}")
                    ColumnName = Func<int, string> byNumber
                    ClassName = Func<int, string> byNumber
                    RowName = Func<int, string>(fun row -> $"row {byNumber row}")
                    EventsName = ""
                }
        }

    /// Data whose values are all finite.
    let create (features: Matrix) (response: float[]) : Result<Data, SlopeError> =
        build byPosition false features response

    /// Data in which NaN marks a missing feature. Each fit and each fold fills it with the mean of its own rows.
    let createWithMissing (features: Matrix) (response: float[]) : Result<Data, SlopeError> =
        build byPosition true features response

    /// Adds a further numeric response. A fit then has an output for each, and its penalty ranks each feature by the
    /// Euclidean norm of its coefficients.
    let addResponse (response: float[]) (data: Data) : Result<Data, SlopeError> =
        perRow "response" data.X.Rows response
        |> Result.map (fun values ->
            { data with
                MoreResponses = Array.append data.MoreResponses [| values |]
            })

    /// For a method that reads the response of each row.
    let internal requireRows (subject: string) (data: Data) : Result<unit, SlopeError> =
        require
            data.Statistics.IsNone
            "data"
            $"{subject} needs the study's own rows, and the panel of these summary statistics has others."

    let internal requireOneResponse (subject: string) (data: Data) : Result<unit, SlopeError> =
        require
            (data.MoreResponses.Length = 0)
            "response"
            $"{subject} is for one response, but there are {data.MoreResponses.Length + 1}. Take them one at a time."

    /// For a method that reads one response in each row.
    let internal requirePlainResponse (subject: string) (data: Data) : Result<unit, SlopeError> =
        requireRows subject data
        |> Result.bind (fun () -> requireOneResponse subject data)

    /// Weights the rows. A whole weight counts as that many copies of the row, and 0 as none.
    let withWeights (weights: float[]) (data: Data) : Result<Data, SlopeError> =
        result {
            let! weights = perRow "weights" data.X.Rows weights

            do!
                weights
                |> requireEach (fun weight -> weight >= 0.0) "weights" (fun row ->
                    $"The weights must not be negative, but row {row} (counted from 0) is {show weights[row]}.")

            let total = Array.sum weights

            do!
                require
                    (total > 0.0 && Double.IsFinite total)
                    "weights"
                    $"The weights must have a positive, finite sum, but it is {show total}."

            return { data with RowWeights = Some weights }
        }

    /// Adds a known term to each row's linear predictor, such as the logarithm of an exposure.
    let withOffsets (offsets: float[]) (data: Data) : Result<Data, SlopeError> =
        perRow "offsets" data.X.Rows offsets
        |> Result.map (fun offsets -> { data with RowOffsets = Some offsets })

    /// Makes the rows a series, in the order of these times. Tuning then predicts each fold from earlier rows only.
    let withOrder (times: float[]) (data: Data) : Result<Data, SlopeError> =
        perRow "order" data.X.Rows times
        |> Result.map (fun times -> { data with Times = Some times })

    /// For a Cox model, whose response is a time: whether each row had its event then, or was censored. Times that
    /// differ only by rounding become ties.
    let withEvents (events: bool[]) (data: Data) : Result<Data, SlopeError> =
        require (events.Length = data.X.Rows) "events" $"There are {data.X.Rows} rows, but {events.Length} events."
        |> Result.map (fun () ->
            { data with
                Y = TiedTimes.merge data.Y
                Events = Some(Array.copy events)
            })

    /// For a Cox model: the time at which each row comes under risk, which must be before its own time. A row counts in
    /// the risk sets of the events after that.
    let withEntries (entries: float[]) (data: Data) : Result<Data, SlopeError> =
        result {
            let! entries = perRow "entries" data.X.Rows entries

            let times, entries =
                Array.append data.Y entries |> TiedTimes.merge |> Array.splitAt data.X.Rows

            do!
                Array.zip entries times
                |> requireEach (fun (entry, time) -> entry < time) "entries" (fun row ->
                    $"A row must enter before its own time, but {data.RowName.Invoke row} enters at {show entries[row]} and ends at {show times[row]}.")

            return
                { data with
                    Y = times
                    Entries = Some entries
                }
        }

    /// For a Cox model: the stratum of each row, numbered from 0. Each stratum has its own baseline hazard.
    let withStrata (strata: int[]) (data: Data) : Result<Data, SlopeError> =
        result {
            do!
                require
                    (strata.Length = data.X.Rows)
                    "strata"
                    $"There are {data.X.Rows} rows, but {strata.Length} strata."

            do!
                strata
                |> requireEach (fun stratum -> stratum >= 0 && stratum < strata.Length) "strata" (fun row ->
                    $"Strata are numbered from 0, and are no more than the rows, but {data.RowName.Invoke row} has {strata[row]}.")

            return
                { data with
                    Strata = Some(Array.copy strata)
                }
        }

    /// Gives each column a penalty factor w, so that the penalty ranks and charges w·|b|. Any ridge stays on b itself.
    /// A factor of 0 keeps the column unpenalized. The factors are not rescaled.
    let withFactors (factors: float[]) (data: Data) : Result<Data, SlopeError> =
        result {
            do!
                require
                    (factors.Length = data.X.Columns)
                    "factors"
                    $"There are {data.X.Columns} features, but {factors.Length} penalty factors."

            do!
                factors
                |> requireEach
                    (fun factor -> factor = 0.0 || (factor >= 1e-30 && factor <= 1e30))
                    "factors"
                    (fun column ->
                        $"A penalty factor must be 0, or from 1e-30 to 1e30, but that of column {data.ColumnName.Invoke column} is {show factors[column]}.")

            return
                { data with
                    Factors = Some(Array.copy factors)
                }
        }

    let internal requireNoFactors (subject: string) (data: Data) : Result<unit, SlopeError> =
        require data.Factors.IsNone "factors" $"{subject} needs every feature penalized alike, so it takes no factors."

    let internal eventsOf (data: Data) : bool[] =
        data.Events |> Option.defaultWith (fun () -> Array.create data.X.Rows true)

    /// Marks each set of columns as the indicators of one categorical column. Inference then gives their contrasts,
    /// and selection tests them together.
    let withCategories (indicators: int[][]) (data: Data) : Result<Data, SlopeError> =
        let columns = Array.concat indicators

        result {
            do!
                columns
                |> requireEach (fun column -> column >= 0 && column < data.X.Columns) "categories" (fun index ->
                    $"Column {columns[index]} cannot be an indicator: the columns run from 0 to {data.X.Columns - 1}.")

            do!
                require
                    ((Array.distinct columns).Length = columns.Length)
                    "categories"
                    "A column can be the indicator of only one level."

            return
                { data with
                    Categories = Array.map Array.copy indicators
                }
        }

    let internal weightsOf (data: Data) : float[] =
        data.RowWeights |> Option.defaultWith (fun () -> Array.create data.X.Rows 1.0)

    let internal responseLessOffsets (data: Data) : float[] =
        data.RowOffsets |> Option.fold (Array.map2 (-)) data.Y

    let internal usedRows (weights: float[]) : int[] =
        Array.init weights.Length id |> Array.filter (fun row -> weights[row] > 0.0)

    /// The data with zeros in place of some columns, so that the others keep their numbers.
    let internal withoutColumns (dropped: int[]) (data: Data) : Data =
        if dropped.Length = 0 then
            data
        else
            let columns = Array.init data.X.Columns id

            for column in dropped do
                columns[column] <- -1

            { data with
                X = Matrix.pick columns data.X
                Incomplete = Array.except dropped data.Incomplete
            }

    /// Some rows of a vector that holds one output after another, in the same layout.
    let internal pickRows (rows: int[]) (data: Data) (values: float[]) : float[] =
        Array.init (values.Length / data.X.Rows * rows.Length) (fun cell ->
            values[cell / rows.Length * data.X.Rows + rows[cell % rows.Length]])

    /// A subset of the rows, made by giving the others a weight of zero, so that the matrix is not copied.
    let internal part (outputs: int) (isChosen: int -> bool) (data: Data) : Data =
        { data with
            WholeOutputs = Some outputs
            RowWeights =
                Some(
                    weightsOf data
                    |> Array.mapi (fun row weight -> if isChosen row then weight else 0.0)
                )
        }

    /// The sample size n. Whole weights are frequencies, so n is their sum. With other weights it is the number of rows
    /// whose weight is not zero. Summary statistics have their study's.
    let internal sampleSize (data: Data) : int =
        let weights = weightsOf data

        match data.Statistics with
        | Some statistics -> statistics.SampleSize
        | None when Array.forall Double.IsInteger weights -> int (min (Array.sum weights) (float Int32.MaxValue))
        | None -> weights |> Array.sumBy sign

    /// The matrix with each missing value replaced by its column's weighted mean, or by 0 if there is none.
    let internal filled (data: Data) : IColumns =
        let weights = weightsOf data

        let values = Array.zeroCreate<float> data.X.Rows

        let mean (column: int) : float =
            data.X.Store.Read(column, 0, Span values)

            let isKnown (row: int) : bool =
                weights[row] > 0.0 && not (Double.IsNaN values[row])

            match Seq.tryFind isKnown (seq { 0 .. values.Length - 1 }) with
            | None -> 0.0
            // Deviations from one value keep a constant column exactly constant.
            | Some row ->
                values[row]
                + Kernels.knownMean (ReadOnlySpan values) values[row] (ReadOnlySpan weights)

        if data.Incomplete.Length = 0 then
            data.X.Store
        else
            data.X.Store.Fill(data.Incomplete |> Array.map (fun column -> column, mean column))
