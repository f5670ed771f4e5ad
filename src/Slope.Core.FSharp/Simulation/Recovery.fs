namespace Slope.Core.Simulation

open Slope.Core

/// How well an estimate recovers known coefficients.
type Recovery =
    {
        /// The share of the nonzero coefficients that are selected, or 0 if there are none.
        Tpp: float
        /// The share of the selected coefficients that are truly zero, or 0 if none are selected.
        Fdp: float
        /// The mean squared error per coefficient.
        Mse: float
    }

/// Compares estimates with the truth.
[<RequireQualifiedAccess>]
module Recovery =
    let internal checkThreshold (threshold: float) : Result<unit, SlopeError> =
        requireNonNegative "threshold" "The threshold" threshold

    let internal checkCoefficients (argument: string) (features: int) (values: float[]) : Result<unit, SlopeError> =
        result {
            do!
                require
                    (features >= 1 && values.Length = features)
                    argument
                    $"There are {features} features, but {values.Length} coefficients in the {argument}."

            return!
                values
                |> requireEach (fun value -> abs value <= 1e150) argument (fun index ->
                    $"The coefficients must be at most 1e150 in size, but number {index} (counted from 0) of the {argument} is {show values[index]}.")
        }

    /// As `measure`, for arguments that are known to be valid.
    let internal compare (threshold: float) (truth: float[]) (estimate: float[]) : Recovery =
        let mutable signals, selected, hits = 0.0, 0.0, 0.0

        for j in 0 .. truth.Length - 1 do
            let isSignal = if truth[j] <> 0.0 then 1.0 else 0.0
            signals <- signals + isSignal

            if abs estimate[j] > threshold then
                selected <- selected + 1.0
                hits <- hits + isSignal

        {
            Tpp = hits / max 1.0 signals
            Fdp = (selected - hits) / max 1.0 selected
            Mse = MathNet.Numerics.Distance.MSE(truth, estimate)
        }

    /// As `compare` with no threshold, for many truths that are given by their nonzero coefficients. Each takes only the
    /// time of those.
    let internal compareEach (truths: (int[] * float[])[]) (estimate: float[]) : Recovery[] =
        let selected =
            estimate |> Array.sumBy (fun value -> if value <> 0.0 then 1.0 else 0.0)

        let squares = Numerics.Vectors.dot estimate estimate

        truths
        |> Array.map (fun (indices, values) ->
            let found = Array.map (Array.get estimate) indices
            let hits = found |> Array.sumBy (fun value -> if value <> 0.0 then 1.0 else 0.0)

            let distance =
                squares + Numerics.Vectors.dot values (Numerics.Vectors.plus -2.0 found values)

            {
                Tpp = hits / max 1.0 (float indices.Length)
                Fdp = (selected - hits) / max 1.0 selected
                Mse = max 0.0 distance / float estimate.Length
            })

    /// An estimate counts as selected if its size is above the threshold ξ. 0 gives the usual TPP and FDP.
    let measure (threshold: float) (truth: float[]) (estimate: float[]) : Result<Recovery, SlopeError> =
        result {
            do! checkThreshold threshold
            do! checkCoefficients "truth" estimate.Length truth
            do! checkCoefficients "estimate" truth.Length estimate
            return compare threshold truth estimate
        }

/// A quantity over independent runs.
[<StructuredFormatDisplay("{Printed}")>]
type Measured =
    {
        /// Its value in each run.
        Values: float[]
    }

    /// The mean of the runs.
    member this.Mean: float = Array.average this.Values

    /// The standard deviation between runs. One run has none.
    member this.StandardDeviation: float option =
        if this.Values.Length < 2 then
            None
        else
            Some(MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation this.Values)

    /// The standard error of the mean. One run has none.
    member this.StandardError: float option =
        this.StandardDeviation
        |> Option.map (fun deviation -> deviation / sqrt (float this.Values.Length))

    /// Whether the mean is more than two standard errors above a level.
    member internal this.IsClearlyAbove(level: float) : bool =
        this.Mean - 2.0 * Option.defaultValue 0.0 this.StandardError > level

    member internal this.Briefly: string =
        match this.StandardError with
        | Some error -> Summary.withError this.Mean error
        | None -> Summary.firstFew (Seq.map Summary.number this.Values)

    member internal this.Printed: string =
        $"""{this.Briefly} over {Summary.counted this.Values.Length "run"}"""

    /// A short summary.
    override this.ToString() : string = this.Printed
