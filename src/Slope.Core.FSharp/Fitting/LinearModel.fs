namespace Slope.Core.Fitting

open System
open System.Numerics
open Slope.Core
open Slope.Core.Inputs
open Slope.Core.Families

/// The interval of a feature in which a term has its own coefficient, and the term's slope outside it.
[<Struct>]
type internal TermLimit =
    {
        Lower: float
        Upper: float
        Slope: float
    }

/// Predicts new rows. It adds the terms one by one, in their order and with no fused multiply-add, so a row's
/// prediction has the same bits alone and among other rows, in any storage, and however the program was compiled.
/// `limits` has one entry for each term, or none if the model is linear everywhere.
[<Sealed>]
type internal LinearModel(distribution: Distribution, intercepts: float[], terms: Term[], limits: TermLimit[]) =
    /// Adds `Effect` of each of a term's values to the linear predictors from `first` on, a vector of rows at a time.
    let addEffects (index: int) (values: float[]) (linear: float[]) (first: int) : unit =
        let mean, coefficient = Vector terms[index].Mean, Vector terms[index].Coefficient

        let isLimited = limits.Length > 0

        let limit =
            if isLimited then
                limits[index]
            else
                Unchecked.defaultof<TermLimit>

        RowLanes.iter values.Length (fun row count ->
            let read = RowLanes.read values row count
            let x = Vector.ConditionalSelect(Vector.Equals<float>(read, read), read, mean)

            let effect =
                if isLimited then
                    let inside =
                        Vector.MinNative(Vector.MaxNative(x, Vector limit.Lower), Vector limit.Upper)

                    coefficient * inside + limit.Slope * (x - inside)
                else
                    coefficient * x

            RowLanes.write (RowLanes.read linear (first + row) count + effect) linear (first + row) count)

    /// What a term adds to the linear predictor. NaN is a missing value, which takes the mean of the fitted rows.
    member _.Effect(index: int, value: float) : float =
        let term = &terms[index]
        let x = if Double.IsNaN value then term.Mean else value

        if limits.Length = 0 then
            term.Coefficient * x
        else
            let inside = Math.Clamp(x, limits[index].Lower, limits[index].Upper)
            term.Coefficient * inside + limits[index].Slope * (x - inside)

    /// Writes the linear predictor of each output for one row, in which term i has the value row[places[i]].
    member this.LinearOfRow(row: ReadOnlySpan<float>, places: int[], offset: float, linear: Span<float>) : unit =
        ReadOnlySpan(intercepts).CopyTo linear

        for index in 0 .. terms.Length - 1 do
            let output = terms[index].Output
            linear[output] <- linear[output] + this.Effect(index, row[places[index]])

        linear[0] <- linear[0] + offset

    /// Turns one row's linear predictors into its means, and returns whether all are finite.
    member _.TryMeansOfRow(values: Span<float>) : bool =
        distribution.InverseLink values
        let mutable areFinite = true

        for value in values do
            areFinite <- areFinite && Double.IsFinite value

        areFinite

    /// The linear predictors of all rows, one output after another. `columnOf` finds a feature in the store.
    member this.Linear(store: IColumns, columnOf: Func<int, int>, offsets: float[] option) : float[] =
        let rows = store.Rows

        let linear =
            Array.init (rows * intercepts.Length) (fun cell -> intercepts[cell / rows])

        let values = Array.zeroCreate<float> rows

        for index in 0 .. terms.Length - 1 do
            let column, first = columnOf.Invoke terms[index].Feature, terms[index].Output * rows

            if store.StoredIn column < rows && this.Effect(index, 0.0) = 0.0 then
                let storedRows = store.StoredRows column
                let stored = store.Stored column

                for entry in 0 .. stored.Length - 1 do
                    let cell = first + storedRows[entry]
                    linear[cell] <- linear[cell] + this.Effect(index, stored[entry])
            else
                store.Read(column, 0, Span values)
                addEffects index values linear first

        offsets |> Option.fold (Array.map2 (+)) linear

    /// The means of the result of `Linear`, one array for each row.
    member this.Means(linear: float[], rowName: Func<int, string>) : Result<float[][], SlopeError> =
        let rows = linear.Length / intercepts.Length

        let means =
            Array.init rows (fun row -> Array.init intercepts.Length (fun output -> linear[output * rows + row]))

        means
        |> requireEach (fun row -> this.TryMeansOfRow(Span row)) "features" (rowName.Invoke >> LinearModel.Overflow)
        |> Result.map (fun () -> means)

    static member Overflow(row: string) : string =
        $"The prediction for {row} overflows: its features are far outside the model's range."
