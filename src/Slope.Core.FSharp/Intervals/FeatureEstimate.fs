namespace Slope.Core.Simulation

open System
open Slope.Core

/// What one fit says of one coefficient, in the data's units. A constant column says nothing: its estimate is 0,
/// its interval is the whole line, and its p-value is 1. A level of a category has its contrast with the reference
/// level, whose own estimate and standard error are 0. For classes, counts and times, the coefficient is the logarithm of
/// an odds, rate or hazard ratio.
[<Struct>]
type FeatureEstimate =
    {
        /// The debiased coefficient, which is about normal around the true one.
        Estimate: float
        /// Its standard error.
        StandardError: float
        /// The lower end of its confidence interval.
        Lower: float
        /// The upper end of its confidence interval.
        Upper: float
        /// The two-sided p-value of a true coefficient of 0, with no correction for the number of features.
        PValue: float
    }

/// Estimates of every coefficient, with their intervals.
[<StructuredFormatDisplay("{Printed}")>]
type Inference =
    {
        /// An estimate for each feature.
        Features: FeatureEstimate[]
        /// τ, the effective noise in the response's units: √n times the typical standard error on a standardized column.
        Tau: float
        /// The expected false selections if every coefficient were zero, over the selections. On independent columns it is an
        /// upper estimate of the FDP. `LearnedSignal.rates` estimates the FDP itself, on any columns.
        EstimatedFdp: float
        /// The fit's degrees of freedom: its distinct nonzero magnitudes, and its kept columns.
        DegreesOfFreedom: int
        /// How far the columns are from independent.
        Correlation: ColumnCorrelation
    }

    /// The features of the least p-values, and whether the columns suit the method.
    member internal this.Describe(nameOf: Func<int, string>) : string =
        let row (column: int, feature: FeatureEstimate) : string[] =
            [|
                nameOf.Invoke column
                yield! Seq.map Summary.number [ feature.Estimate; feature.Lower; feature.Upper ]
                Summary.rough feature.PValue
            |]

        Summary.lines
            [
                $"tau {Summary.number this.Tau}, {this.DegreesOfFreedom} degrees of freedom, estimated FDP {Summary.rough this.EstimatedFdp}"
                yield!
                    Array.indexed this.Features
                    |> Array.sortBy (fun (_, feature) -> Double.IsNaN feature.PValue, feature.PValue)
                    |> Summary.firstRows [| "feature"; "estimate"; "lower"; "upper"; "p-value" |] row
                string this.Correlation
            ]

    member internal this.Printed: string =
        this.Describe(Func<int, string>(fun column -> $"column {column}"))

    /// A short summary.
    override this.ToString() : string = this.Printed
